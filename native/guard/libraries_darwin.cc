#ifdef __APPLE__

#include <mach-o/dyld.h>
#include <mach-o/getsect.h>

#include "libraries.h"

namespace ttysig {

std::vector<Library> libraries() {
  std::vector<Library> all;
  for (uint32_t index = 0; index < _dyld_image_count(); index++) {
    const auto* header = reinterpret_cast<const mach_header_64*>(_dyld_get_image_header(index));
    const char* path = _dyld_get_image_name(index);
    if (!header || !path) continue;
    unsigned long size = 0;
    const auto start = reinterpret_cast<uintptr_t>(getsegmentdata(header, "__TEXT", &size));
    all.push_back({path, start, start + size});
  }
  return all;
}

}  // namespace ttysig

#endif
