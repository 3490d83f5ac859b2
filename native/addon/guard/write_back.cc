// On macOS, dup2 waits for every thread that is blocked reading the old descriptor, which may be
// for ever. The descriptor is out of use from the start of that wait.
#include "write_back.h"

#include <poll.h>

#include "../../common/clock.h"
#include "../../common/fd.h"
#include "../../common/platform.h"
#include "../../common/signals.h"
#include "../device.h"

namespace ttysig {
namespace {

// How long we wait for the thread that cuts stdin off to begin, in ms.
constexpr int kPatience = 3000;

// The two ends of the link that wakes that thread.
int stdinBell = -1;
int stdinEar = -1;

void replaceByNull(int fd) {
  const Fd null(open("/dev/null", O_RDWR | O_CLOEXEC));
  if (null) dup2(null.get(), fd);
}

void* cutOffStdinWhenRung(void*) {
  for (char ring; readAll(stdinEar, &ring, 1);) replaceByNull(STDIN_FILENO);
  return nullptr;
}

}  // namespace

void prepareWriteBacks() {
  Fd bell, ear;
  if (!kDarwin || !openPair(bell, ear)) return;
  stdinEar = ear.release();
  // The thread inherits the mask, and so never runs a handler.
  const ScopedMask blocked(SIG_BLOCK, allSignals());
  pthread_t thread;
  if (pthread_create(&thread, nullptr, cutOffStdinWhenRung, nullptr) == 0) {
    stdinBell = bell.release();
  }
}

void cutOff(int fd) {
  // libuv's own descriptor is non-blocking, so no one can be blocked reading it.
  if (isReadBySelect(fd) || (kDarwin && fd > STDERR_FILENO && isBlocking(fd))) return;
  if (fd != STDIN_FILENO || stdinBell == -1 || !isatty(fd)) return replaceByNull(fd);
  send(stdinBell, "", 1, MSG_NOSIGNAL);
  for (const Deadline deadline(kPatience); deadline.left() > 0 && isatty(fd);) poll(nullptr, 0, 1);
}

}  // namespace ttysig
