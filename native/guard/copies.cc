// How the copies of ttysig in one process agree on the one that leads, whichever threads load them.
#include <dlfcn.h>

#include <atomic>
#include <cstring>

#include "../base/bind.h"
#include "handler_owner.h"
#include "libraries.h"

// Every release exports this, and the one in the addon that was loaded first counts. It is null, or
// the leading package's folder. Its name and meaning must never change.
extern "C" {
__attribute__((visibility("default"))) std::atomic<const char*> ttysig_leader_1;
}

namespace ttysig {
namespace {

using Slot = std::atomic<const char*>;

// Null unless the library is an addon of ttysig's.
Slot* slotOf(const Library& library) {
  if (library.path.find(".node") == std::string::npos) return nullptr;
  void* const handle = dlopen(library.path.c_str(), RTLD_LAZY | RTLD_LOCAL | RTLD_NOLOAD);
  void* const slot = handle ? dlsym(handle, "ttysig_leader_1") : nullptr;
  // Ours stay open, or Node would unload one with its last worker (~Environment).
  if (handle && !slot) dlclose(handle);
  return static_cast<Slot*>(slot);
}

Slot& firstSlot() {
  for (const Library& library : libraries()) {
    if (Slot* const slot = slotOf(library)) return *slot;
  }
  return ttysig_leader_1;
}

// Whether any copy of ttysig has a guard. Those of every release handle SIGCONT.
bool hasGuards() { return slotOf(libraryOf(codeOf(actionOf(SIGCONT)))); }

// Offers the package in `folder` as the leader, and returns the folder of the one that is.
std::string electLeader(const std::string& folder) {
  static Slot& slot = firstSlot();
  const char* leader = nullptr;
  char* const offer = strdup(folder.c_str());
  if (!offer || slot.compare_exchange_strong(leader, offer)) return folder;
  free(offer);
  return leader;
}

const Exports exports = {CALL(electLeader), CALL(hasGuards)};

}  // namespace
}  // namespace ttysig
