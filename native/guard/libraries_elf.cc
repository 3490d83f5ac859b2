#ifndef __APPLE__

#include <link.h>

#include "libraries.h"

namespace ttysig {

std::vector<Library> libraries() {
  std::vector<Library> all;
  const auto add = [](dl_phdr_info* info, size_t, void* list) {
    Library library{info->dlpi_name ? info->dlpi_name : ""};
    // They come in the order of their addresses: elf(5), under PT_LOAD.
    for (int at = 0; at < info->dlpi_phnum; at++) {
      const auto& segment = info->dlpi_phdr[at];
      if (segment.p_type != PT_LOAD) continue;
      if (library.end == 0) library.start = info->dlpi_addr + segment.p_vaddr;
      library.end = info->dlpi_addr + segment.p_vaddr + segment.p_memsz;
    }
    static_cast<decltype(all)*>(list)->push_back(library);
    return 0;
  };
  dl_iterate_phdr(add, &all);
  return all;
}

}  // namespace ttysig

#endif
