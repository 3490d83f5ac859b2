// The side channel to the test process. lib/testing/harness/protocol.ts is the other half, and
// lib/base/enums.ts says what each frame carries.
#pragma once

#include "../../base/fd.h"
#include "../../base/origin.h"

namespace ttysig {

// The descriptors that the supervisor starts with.
constexpr int kChannel = 0;
constexpr int kMaster = 1;
constexpr int kSlave = 2;

// A frame is this header, in the machine's byte order, then `size` bytes of payload.
struct Header {
  int32_t type;
  uint32_t size;
  int32_t a, b, c, d;
};

// A failure to send is not reported: the next read of the channel finds it closed.
inline void report(ReportType type, int32_t a = 0, int32_t b = 0, int32_t c = 0, int32_t d = 0) {
  const Header header = {static_cast<int32_t>(type), 0, a, b, c, d};
  writeAll(kChannel, &header, sizeof header);
}

}  // namespace ttysig
