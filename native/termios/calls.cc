#include <sys/ioctl.h>
#include <termios.h>

#include <algorithm>

#include "../base/bind.h"
#include "device.h"
#include "pty.h"
#include "system_call.h"

namespace ttysig {
namespace {

int getTermios(int fd, Termios* settings) { return readTermios(fd, *settings); }

int setTermios(int fd, int action, Termios* wanted) {
  if (action != TCSANOW && action != TCSADRAIN && action != TCSAFLUSH) return -EINVAL;
  const When when = action == TCSANOW     ? When::kNow
                    : action == TCSADRAIN ? When::kDrain
                                          : When::kFlush;
  Termios old;
  if (const int error = readTermios(fd, old)) return error;
  return applyTermios(fd, when, old, *wanted);
}

uint32_t speedBits(int input, int output) { return encodeSpeeds(input, output); }

int64_t speedOfBits(int control, bool input) { return decodeSpeed(control, input); }

// The call gets a copy of the descriptor, in case the caller closes its own and the number is
// reused.
template <typename Call>
Napi::Value offLoop(napi_env env, int fd, Call call) {
  Fd copy(fcntl(fd, F_DUPFD_CLOEXEC, 3));
  if (!copy) return failure(env);
  return inThreadPool(env, [call, copy = std::move(copy)]() mutable {
    const Fd own = std::move(copy);
    const int result = onTerminal(own.get(), [&] { return call(own.get()); });
    // Asked here, since the caller's descriptor may be closed before it gets the result.
    return result == -ENOTTY && isatty(own.get()) ? -ENOSYS : result;
  });
}

Napi::Value drain(int fd, napi_env env) { return offLoop(env, fd, tcdrain); }

Napi::Value sendBreak(int fd, int duration, napi_env env) {
  return offLoop(env, fd, [duration](int own) { return tcsendbreak(own, duration); });
}

int flush(int fd, int queue) {
  return onTerminal(fd, [&] { return tcflush(fd, queue); });
}

int flow(int fd, int action) {
  return onTerminal(fd, [&] { return tcflow(fd, action); });
}

int unreadInput(int fd) {
  int count;
  return ioctl(fd, FIONREAD, &count) == -1 ? -errno : count;
}

Napi::Value getSize(int fd, napi_env env) {
  winsize size;
  if (const int error = onTerminal(fd, [&] { return ioctl(fd, TIOCGWINSZ, &size); })) {
    return failure(env, -error);
  }
  return tuple(env, size.ws_row, size.ws_col, size.ws_xpixel, size.ws_ypixel);
}

int setSize(int fd, int rows, int columns, int width, int height) {
  const winsize size = {static_cast<uint16_t>(rows), static_cast<uint16_t>(columns),
                        static_cast<uint16_t>(width), static_cast<uint16_t>(height)};
  return onTerminal(fd, [&] { return ioctl(fd, TIOCSWINSZ, &size); });
}

Napi::Value pathOf(int fd, napi_env env) {
  std::string path;
  if (const int error = terminalPath(fd, path)) return failure(env, -error);
  return Napi::String::New(env, path);
}

Napi::Value newPty(napi_env env) {
  Fd master, slave;
  std::string path;
  if (const int error = openPty(master, slave, path)) return failure(env, -error);
  return tuple(env, master.release(), slave.release(), path);
}

// Terminals leak their masters to the programs that run in them.
const std::vector<int> mastersAtLoad = findPtyMasters();

Napi::Value ptyMasters(napi_env env) {
  Napi::Array list = Napi::Array::New(env);
  for (const int fd : findPtyMasters()) {
    const bool old = std::count(mastersAtLoad.begin(), mastersAtLoad.end(), fd) > 0;
    list.Set(list.Length(), tuple(env, fd, old));
  }
  return list;
}

int closeEnd(int fd) { return orErrno(close(fd)); }

int foregroundGroup(int fd) {
  return onForeground(fd, [&] { return tcgetpgrp(fd); });
}

int setForegroundGroup(int fd, int group) {
  return onForeground(fd, [&] { return tcsetpgrp(fd, group); });
}

int terminalSession(int fd) {
  return onTerminal(fd, [&] { return sessionOfTerminal(fd); });
}
int groupOf(int pid) { return orErrno(getpgid(pid)); }
int setGroup(int pid, int group) { return orErrno(setpgid(pid, group)); }
int sessionOf(int pid) { return orErrno(getsid(pid)); }

const Exports exports = {callNamed<getTermios>("tcgetattr"),
                         callNamed<setTermios>("tcsetattr"),
                         callNamed<speedBits>("encodeSpeeds"),
                         callNamed<speedOfBits>("decodeSpeed"),
                         callNamed<drain>("tcdrain"),
                         callNamed<sendBreak>("tcsendbreak"),
                         callNamed<flush>("tcflush"),
                         callNamed<flow>("tcflow"),
                         CALL(unreadInput),
                         callNamed<getSize>("tcgetwinsize"),
                         callNamed<setSize>("tcsetwinsize"),
                         callNamed<pathOf>("ttyname"),
                         callNamed<newPty>("openpty"),
                         CALL(ptyMasters),
                         callNamed<closeEnd>("close"),
                         callNamed<foregroundGroup>("tcgetpgrp"),
                         callNamed<setForegroundGroup>("tcsetpgrp"),
                         callNamed<terminalSession>("tcgetsid"),
                         callNamed<groupOf>("getpgid"),
                         callNamed<setGroup>("setpgid"),
                         callNamed<sessionOf>("getsid")};

}  // namespace
}  // namespace ttysig
