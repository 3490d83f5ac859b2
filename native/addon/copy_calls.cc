// How the copies of ttysig in one process agree on the one that leads, whichever threads load them.
#include <dlfcn.h>

#include <atomic>
#include <cstring>
#include <vector>

#ifdef __APPLE__
#include <mach-o/dyld.h>
#else
#include <link.h>
#endif

#include "bind.h"

// Every release exports this, and the one in the addon that was loaded first counts. It is null, or
// the leading package's folder. Its name and meaning must never change.
extern "C" {
__attribute__((visibility("default"))) std::atomic<const char*> ttysig_leader_1;
}

namespace ttysig {
namespace {

// The paths of the loaded libraries, the oldest first.
std::vector<std::string> libraries() {
  std::vector<std::string> paths;
#ifdef __APPLE__
  for (uint32_t index = 0; index < _dyld_image_count(); index++) {
    if (const char* path = _dyld_get_image_name(index)) paths.push_back(path);
  }
#else
  dl_iterate_phdr(
      [](dl_phdr_info* info, size_t, void* list) {
        if (info->dlpi_name) static_cast<decltype(paths)*>(list)->push_back(info->dlpi_name);
        return 0;
      },
      &paths);
#endif
  return paths;
}

std::atomic<const char*>& firstSlot() {
  for (const std::string& path : libraries()) {
    if (path.find(".node") == std::string::npos) continue;
    void* const library = dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL | RTLD_NOLOAD);
    if (!library) continue;
    // It stays open, or Node would unload it with the last worker that uses it.
    if (void* const slot = dlsym(library, "ttysig_leader_1")) {
      return *static_cast<std::atomic<const char*>*>(slot);
    }
    dlclose(library);
  }
  return ttysig_leader_1;
}

// Offers the package in `folder` as the leader, and returns the folder of the one that is.
std::string electLeader(const std::string& folder) {
  static std::atomic<const char*>& slot = firstSlot();
  const char* leader = nullptr;
  char* const offer = strdup(folder.c_str());
  if (!offer || slot.compare_exchange_strong(leader, offer)) return folder;
  free(offer);
  return leader;
}

}  // namespace

void exposeCopyCalls(Napi::Object exports) { expose<electLeader>(exports, "electLeader"); }

}  // namespace ttysig
