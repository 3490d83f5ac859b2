#include "channel.h"

#include "../../base/fd.h"

namespace ttysig {

void report(ReportType type, int32_t a, int32_t b, int32_t c, int32_t d) {
  const Header header = {static_cast<int32_t>(type), 0, a, b, c, d};
  writeAll(kChannel, &header, sizeof header);
}

}  // namespace ttysig
