// The program that `ttysig probe` observes. It makes the system calls that it is told to, among
// them those that Node cannot. Commands come over a socket, never the terminal, one line each:
// "verb number number text". The answer is "result hex-bytes", with a failure as a negative errno.
// lib/cli/probe/helper.ts is the other half.
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <termios.h>

#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "../base/enums.h"
#include "../base/fd.h"
#include "../base/signals.h"

namespace ttysig {
namespace {

struct Command {
  char verb[16];
  int a, b;
  char text[128];
};

const char* socketPath;
int control = -1;
volatile sig_atomic_t caught[kSignalLimit];
unsigned char input[256];
int inputSize;

void answer(int result) {
  char line[16 + 2 * sizeof input];
  int size = snprintf(line, sizeof line, "%d ", result);
  for (int at = 0; at < inputSize; at++) size += snprintf(line + size, 3, "%02x", input[at]);
  inputSize = 0;
  line[size++] = '\n';
  if (!writeAll(control, line, size)) _exit(1);
}

void connectToProbe() {
  sockaddr_un address = {};
  address.sun_family = AF_UNIX;
  snprintf(address.sun_path, sizeof address.sun_path, "%s", socketPath);
  control = socket(AF_UNIX, SOCK_STREAM, 0);
  if (connect(control, reinterpret_cast<sockaddr*>(&address), sizeof address) == -1) {
    perror("ttysig-probe-helper: connect");
    _exit(1);
  }
}

int writeSettings(tcflag_t switchOn) {
  termios settings;
  if (tcgetattr(STDERR_FILENO, &settings) == -1) return -errno;
  settings.c_lflag |= switchOn;
  return orErrno(tcsetattr(STDERR_FILENO, TCSANOW, &settings));
}

void count(int signal, siginfo_t*, void*) { caught[signal] = caught[signal] + 1; }

void announce(int, siginfo_t*, void*) { writeAll(STDERR_FILENO, "handled", 7); }

void echoAndStop(int number, siginfo_t*, void*) {
  writeSettings(ECHO);
  signal(number, SIG_DFL);
  raise(number);
}

int handle(const Command& command) {
  const auto reaction = static_cast<Reaction>(command.b);
  if (reaction == Reaction::kIgnore) return signal(command.a, SIG_IGN) == SIG_ERR ? -errno : 0;
  return orErrno(handleSignal(command.a, reaction == Reaction::kCount      ? count
                                         : reaction == Reaction::kAnnounce ? announce
                                                                           : echoAndStop));
}

// Returns whether the signal is blocked afterwards.
int block(const Command& command) {
  sigset_t set = onlySignal(command.a);
  sigprocmask(SIG_BLOCK, &set, nullptr);
  sigprocmask(SIG_BLOCK, nullptr, &set);
  return sigismember(&set, command.a);
}

// Returns how often signal `a` was caught, once that is at least `b` or the probe has gone.
int timesCaught(const Command& command) {
  if (command.a < 1 || command.a >= kSignalLimit) return -EINVAL;
  const ScopedMask blocked(SIG_BLOCK, onlySignal(command.a));
  while (caught[command.a] < command.b && !awaitInput(noSignals(), -1, control)) continue;
  return caught[command.a];
}

int sendSignal(const Command& command) {
  if (command.b) return getpgrp() > 1 ? orErrno(kill(-getpgrp(), command.a)) : -EPERM;
  return orErrno(kill(getpid(), command.a));
}

int readInput(const Command&) {
  const int result = orErrno(static_cast<int>(read(STDIN_FILENO, input, sizeof input)));
  inputSize = result > 0 ? result : 0;
  return result;
}

// With `a`, does not wait for room.
int writeText(const Command& command) {
  const int flags = fcntl(STDERR_FILENO, F_GETFL);
  if (command.a) setNonBlocking(STDERR_FILENO);
  const int result =
      orErrno(static_cast<int>(write(STDERR_FILENO, command.text, strlen(command.text))));
  fcntl(STDERR_FILENO, F_SETFL, flags);
  return result;
}

int allowCores(bool allowed) {
  rlimit limit;
  getrlimit(RLIMIT_CORE, &limit);
  limit.rlim_cur = allowed ? limit.rlim_max : 0;
  return orErrno(setrlimit(RLIMIT_CORE, &limit));
}

bool moveTo(Place place, const char* terminal) {
  if (place == Place::kSameGroup) return true;
  if (place == Place::kNewSession) {
    const Fd fd(setsid() == -1 ? -1 : open(terminal, O_RDWR | O_NOCTTY));
    return fd && ioctl(fd.get(), TIOCSCTTY, 0) == 0 && dup2(fd.get(), STDERR_FILENO) != -1;
  }
  const ScopedMask blocked(SIG_BLOCK, onlySignal(SIGTTOU));
  return setpgid(0, 0) == 0 &&
         (place == Place::kBackground || tcsetpgrp(STDERR_FILENO, getpid()) == 0);
}

// The child connects as a helper of its own, so this returns in both.
int forkHelper(const Command& command) {
  const pid_t child = fork();
  if (child != 0) return orErrno(child);
  close(control);
  if (!moveTo(static_cast<Place>(command.a), command.text)) _exit(1);
  connectToProbe();
  return getpid();
}

// Returns whether the child has stopped; if not, it has ended.
int awaitChild(const Command& command) {
  int status;
  return waitpid(command.a, &status, WUNTRACED) == -1 ? -errno : WIFSTOPPED(status);
}

constexpr struct {
  const char* verb;
  int (*run)(const Command&);
} kVerbs[] = {
    {"pid", [](const Command&) -> int { return getpid(); }},
    {"handle", handle},
    {"block", block},
    {"pending", [](const Command& command) -> int { return isPending(command.a); }},
    {"caught", timesCaught},
    {"signal", sendSignal},
    {"read", readInput},
    {"readable", [](const Command&) -> int { return awaitInput(allSignals(), 0, STDIN_FILENO); }},
    {"write", writeText},
    {"tcsetattr", [](const Command&) { return writeSettings(0); }},
    {"cores", [](const Command&) { return allowCores(true); }},
    {"fork", forkHelper},
    {"wait", awaitChild},
    {"exit", [](const Command&) -> int { _exit(0); }},
};

bool readCommand(Command& command) {
  char line[sizeof command + 32] = {};
  for (size_t size = 0; size < sizeof line - 1; size++) {
    if (!readAll(control, line + size, 1)) return false;
    if (line[size] == '\n') break;
  }
  command = {};
  return sscanf(line, "%15s %d %d %127s", command.verb, &command.a, &command.b, command.text) >= 3;
}

}  // namespace
}  // namespace ttysig

int main(int argc, char** argv) {
  using namespace ttysig;
  if (argc != 2) {
    fputs("ttysig-probe-helper is a part of `ttysig probe`, and is started by it.\n", stderr);
    return 2;
  }
  socketPath = argv[1];
  allowCores(false);
  connectToProbe();
  answer(getpid());
  for (Command command; readCommand(command);) {
    int result = -ENOSYS;
    for (const auto& entry : kVerbs) {
      if (strcmp(entry.verb, command.verb) == 0) result = entry.run(command);
    }
    answer(result);
  }
  return 0;
}
