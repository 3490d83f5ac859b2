// zig has this function in its stub of libSystem, but not Apple's header of this name.
#pragma once

#include <mach-o/loader.h>

extern "C" uint8_t* getsegmentdata(const mach_header_64* header, const char* segment,
                                   unsigned long* size);
