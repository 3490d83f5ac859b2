#include "exit_reset.h"

#include <pthread.h>

#include "../base/clock.h"
#include "../termios/device.h"
#include "../termios/system_call.h"

namespace ttysig {
namespace {

// How long we wait for the redirect thread's dup2 to begin, and then to end, in ms.
constexpr int kTimeout = 3000;
constexpr int kTimeoutWithReader = 20;

void replaceByNull(int fd) {
  const Fd null(open("/dev/null", O_RDWR | O_CLOEXEC));
  if (null) dup2(null.get(), fd);
}

void* replaceInThread(void* fd) {
  replaceByNull(static_cast<int>(reinterpret_cast<intptr_t>(fd)));
  return nullptr;
}

}  // namespace

void runRedirectThread(int readEnd) {
  for (intptr_t fd; readAll(readEnd, &fd, sizeof fd);) {
    pthread_t thread;
    if (pthread_create(&thread, nullptr, replaceInThread, reinterpret_cast<void*>(fd)) == 0) {
      pthread_detach(thread);
    }
  }
}

void redirectToNull(int wakeup, int fd) {
  if (isReadBySelect(fd)) return;
  // No one is blocked reading a terminal that has hung up.
  if (wakeup == -1 || !isatty(fd)) return replaceByNull(fd);
  const intptr_t number = fd;
  if (!writeAll(wakeup, &number, sizeof number)) return;
  pollUntil(kTimeout, [&] { return !isatty(fd); });
  pollUntil(kTimeoutWithReader, [&] { return isOpen(fd); });
}

}  // namespace ttysig
