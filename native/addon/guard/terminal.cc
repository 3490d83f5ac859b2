#include "terminal.h"

#include <poll.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <termios.h>

#include <algorithm>

#include "../../common/clock.h"

namespace ttysig {
namespace {

// How long an escape sequence may wait for a terminal that takes no output, in ms.
constexpr int kPrintTimeout = 500;

// What libuv switches off in setRawMode(true).
constexpr uint32_t kRawInput = BRKINT | ICRNL | INPCK | ISTRIP | IXON;
constexpr uint32_t kRawLocal = ECHO | ICANON | IEXTEN | ISIG;

Modes nodeRawMask() {
  Modes mask = {{kRawInput, ONLCR, CS8, kRawLocal}};
  mask[Modes::kChars + VMIN] = mask[Modes::kChars + VTIME] = UINT32_MAX;
  return mask;
}

Modes withNodeRaw(const Modes& modes) {
  Modes values = {{0, ONLCR, CS8, 0}};
  values[Modes::kChars + VMIN] = 1;
  return blend(modes, values, nodeRawMask());
}

}  // namespace

bool isControlling(int fd) {
  const pid_t session = tcgetsid(fd);
  return session != -1 && session == getsid(0);
}

bool sameTerminal(int one, int other) {
  struct stat first, second;
  if (fstat(other, &second) == -1 || !S_ISCHR(second.st_mode) || fstat(one, &first) == -1) {
    return false;
  }
  // /dev/tty is a device of its own.
  return (first.st_dev == second.st_dev && first.st_rdev == second.st_rdev) ||
         (isControlling(one) && isControlling(other));
}

Terminal::Terminal(Fd fd) : fd_(std::move(fd)), controlling_(isControlling(fd_.get())) {}

bool Terminal::inForeground() const {
  const pid_t group = controlling_ ? tcgetpgrp(fd()) : -1;
  return group == -1 || group == getpgrp();
}

int Terminal::add(std::list<Layer>& source, const Modes& cooked, Modes& taken) {
  const Layer& layer = source.front();
  Modes now;
  if (const int error = readModes(fd(), now)) return error;
  if (layers_.empty()) {
    user_ = cooked;
    program_ = now;
    lent_ = !inForeground();
  }
  followForeground();
  if (lent_) {
    program_ = blend(program_, layer.values, layer.mask);
  } else {
    if (const int error = readModes(fd(), now)) return error;
    taken = blend(now, layer.values, layer.mask);
    if (const int result = sameModes(now, taken) ? 0 : applyModes(fd(), When::kNow, now, taken)) {
      return result;
    }
    user_ = blend(cooked, user_, named() | nodeRawBits(cooked));
    program_ = taken;
    print(layer.enter);
  }
  layers_.splice(layers_.end(), source);
  return 0;
}

void Terminal::remove(int id, std::list<Layer>& sink) {
  followForeground();
  const auto layer =
      std::find_if(layers_.begin(), layers_.end(), [&](const Layer& one) { return one.id == id; });
  if (layer == layers_.end()) return;
  // Only what this layer changed, and no later one names.
  const Modes below = overlay(user_, layer);
  Modes undo = differences(below, blend(below, layer->values, layer->mask));
  std::for_each(std::next(layer), layers_.end(),
                [&](const Layer& later) { undo = blend(undo, {}, later.mask); });

  if (!lent_) leave(*layer);
  Modes now = program_;
  if (lent_ || readModes(fd(), now) == 0) setProgramState(blend(now, below, undo));
  sink.splice(sink.end(), layers_, layer);
}

void Terminal::reapplyOverNodeRaw() {
  Modes modes;
  if (lent_ || readModes(fd(), modes) != 0) return;
  for (const Layer& layer : layers_) {
    if (layer.overNodeRaw) modes = blend(modes, layer.values, layer.mask);
  }
  setProgramState(modes);
}

void Terminal::lend() {
  if (std::exchange(lent_, true)) return;
  std::for_each(layers_.rbegin(), layers_.rend(), [&](const Layer& layer) { leave(layer); });
  Modes now;
  if (readModes(fd(), now) != 0) return;
  // Under a wrapper, the shell may have the terminal already. Modes that it has set must stay.
  if (!inForeground() && !isProgramState(now)) return;
  program_ = now;
  const Modes changed = differences(user_, overlay(user_, layers_.end())) | nodeRawBits(now);
  writeModes(fd(), When::kNow, blend(now, user_, changed));
}

void Terminal::followForeground() {
  if (!inForeground()) {
    lend();
  } else if (lent_) {
    retake();
  }
}

void Terminal::reassert() {
  followForeground();
  Modes now;
  if (lent_ || readModes(fd(), now) != 0 || isProgramState(now)) return;
  setProgramState(blend(now, program_, named() | nodeRawBits(program_)));
}

Modes Terminal::named() const {
  Modes mask = {};
  for (const Layer& layer : layers_) mask = mask | layer.mask;
  return mask;
}

Modes Terminal::overlay(Modes modes, std::list<Layer>::const_iterator end) const {
  std::for_each(layers_.begin(), end,
                [&](const Layer& layer) { modes = blend(modes, layer.values, layer.mask); });
  return modes;
}

// No one tells us of setRawMode, so it is known by its bits: all off, but for those of a layer.
Modes Terminal::nodeRawBits(const Modes& modes) const {
  const Modes rest = blend(modes, {}, named());
  const bool raw = !(rest[Modes::kInput] & kRawInput) && !(rest[Modes::kLocal] & kRawLocal);
  return raw ? nodeRawMask() : Modes{};
}

bool Terminal::isProgramState(const Modes& modes) const {
  return sameModes(modes, program_) || sameModes(modes, withNodeRaw(program_));
}

void Terminal::retake() {
  lent_ = false;
  Modes now;
  if (readModes(fd(), now) != 0) return;
  // The user may have run stty meanwhile. But some shells hand back the modes that the job had.
  if (!sameModes(now, program_)) user_ = now;
  setProgramState(blend(now, program_, named() | nodeRawBits(program_)));
  for (const Layer& layer : layers_) print(layer.enter);
}

void Terminal::setProgramState(const Modes& modes) {
  program_ = modes;
  if (!lent_) writeModes(fd(), When::kNow, modes);
}

void Terminal::leave(const Layer& layer) const {
  int wholeLines = 0;
  // Whole lines were typed ahead on purpose. A half-typed one is a part of the secret.
  if (layer.secret && inForeground() && ioctl(fd(), FIONREAD, &wholeLines) == 0 &&
      wholeLines == 0) {
    tcflush(fd(), TCIFLUSH);
  }
  print(layer.leave);
}

void Terminal::print(const std::string& text) const {
  const Deadline deadline(kPrintTimeout);
  for (size_t done = 0; done < text.size();) {
    const ssize_t count = write(fd(), text.data() + done, text.size() - done);
    if (count > 0) {
      done += count;
    } else if (errno != EAGAIN || deadline.left() == 0) {
      return;
    } else {
      // A plain pause, because macOS cannot poll /dev/tty.
      poll(nullptr, 0, 1);
    }
  }
}

}  // namespace ttysig
