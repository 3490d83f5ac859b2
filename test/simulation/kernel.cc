// Makes Linux answer our binaries as macOS or a BSD would, where that differs in a way that the
// linker's --wrap can reach. `npm run test:simulated` links it in.
#include <asm/ioctls.h>
#include <asm/termbits.h>
#include <pthread.h>
#include <signal.h>
#include <sys/single_threaded.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include <atomic>
#include <cerrno>

#define WRAP(Result, name, ...)                 \
  extern "C" Result __real_##name(__VA_ARGS__); \
  extern "C" Result __wrap_##name(__VA_ARGS__)

namespace {

using Handler = void (*)(int, siginfo_t*, void*);
Handler onChild;

// A stop that a thread has raised while it blocks it. A SIGCONT to another thread leaves it there.
std::atomic<int> heldStop;
pthread_t holder;

bool holdsStop() { return heldStop && pthread_equal(holder, pthread_self()); }

// A continue sends no SIGCHLD. Linux may have merged a later one into it.
void filterChild(int signal, siginfo_t* info, void* context) {
  siginfo_t other = {};
  const int saved = errno;
  waitid(P_ALL, 0, &other, WEXITED | WSTOPPED | WNOHANG | WNOWAIT);
  errno = saved;
  if (info->si_code != CLD_CONTINUED || other.si_pid) onChild(signal, info, context);
}

// A hung-up terminal gives FreeBSD's errno, and what is no terminal gives macOS's.
int foreignError(int fd, int error) {
  struct stat file;
  if (error == EIO) return ENXIO;
  if (error != ENOTTY || fstat(fd, &file) == -1) return error;
  return S_ISSOCK(file.st_mode) ? EOPNOTSUPP : S_ISCHR(file.st_mode) ? ENODEV : error;
}

}  // namespace

WRAP(long, syscall, long number, long fd, long request, void* data, long d, long e, long f) {
  termios2 old, wanted;
  const bool sets = number == SYS_ioctl && (request == TCSETS2 || request == TCSETSW2);
  if (sets && __real_syscall(number, fd, TCGETS2, &old, 0, 0, 0) == 0) {
    // PENDIN comes on with ICANON, and stays until that goes off.
    wanted = *static_cast<termios2*>(data);
    if (wanted.c_lflag & ICANON)
      wanted.c_lflag |= old.c_lflag & ICANON ? old.c_lflag & PENDIN : PENDIN;
    data = &wanted;
  }
  const long result = __real_syscall(number, fd, request, data, d, e, f);
  if (result == -1 && number == SYS_ioctl) errno = foreignError(static_cast<int>(fd), errno);
  return result;
}

// To macOS, a terminal that has hung up is none.
WRAP(int, isatty, int fd) {
  const int result = __real_isatty(fd);
  if (!result && errno == EIO) errno = ENOTTY;
  return result;
}

// A continue does not wake it.
WRAP(pid_t, waitpid, pid_t pid, int* status, int flags) {
  return __real_waitpid(pid, status, flags & WNOHANG ? flags : flags & ~WCONTINUED);
}

WRAP(int, sigaction, int signal, const struct sigaction* action, struct sigaction* old) {
  if (action && action->sa_handler == SIG_IGN && signal == heldStop) heldStop = 0;
  if (!action || signal != SIGCHLD || !(action->sa_flags & SA_SIGINFO)) {
    return __real_sigaction(signal, action, old);
  }
  struct sigaction filtered = *action;
  onChild = action->sa_sigaction;
  filtered.sa_sigaction = filterChild;
  return __real_sigaction(signal, &filtered, old);
}

WRAP(int, raise, int signal) {
  sigset_t blocked;
  sigprocmask(SIG_BLOCK, nullptr, &blocked);
  const bool stops = signal == SIGTSTP || signal == SIGTTIN || signal == SIGTTOU;
  if (!stops || __libc_single_threaded || !sigismember(&blocked, signal))
    return __real_raise(signal);
  holder = pthread_self();
  heldStop = signal;
  return 0;
}

WRAP(int, sigpending, sigset_t* set) {
  const int result = __real_sigpending(set);
  if (holdsStop()) sigaddset(set, heldStop);
  return result;
}

WRAP(int, pthread_sigmask, int how, const sigset_t* set, sigset_t* old) {
  if (how == SIG_UNBLOCK && holdsStop() && sigismember(set, heldStop)) {
    __real_raise(heldStop.exchange(0));
  }
  return __real_pthread_sigmask(how, set, old);
}
