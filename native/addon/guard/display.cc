#include "display.h"

#include <poll.h>
#include <unistd.h>

#include <cerrno>

#include "../../common/clock.h"

namespace ttysig {
namespace {

// How long an escape sequence may wait for a terminal that takes no output, in ms.
constexpr int kWriteTimeout = 500;

// Leaving the alternate screen moves the cursor to where it was last saved, even from the main
// screen. Entering it first saves that place if there is need, and covers the reset of the margins,
// which moves the cursor too.
constexpr std::string_view kScreenReset =
    "\x1b[?1049h\x1b[r\x1b[=0;1u\x1b[?1049l\x1b[=0;1u\x1b[0m\x1b[?7h\x1b[?25h"
    "\x1b[?1l\x1b[?66l\x1b[?1000l\x1b[?1002l\x1b[?1003l\x1b[?1004l\x1b[?1006l\x1b[?2004l\x1b[?"
    "2026l";
// Sent only for a reason, since old terminals take the second for "underline".
constexpr std::string_view kKeyboardReset = "\x1b>\x1b[>4;0m";

}  // namespace

void Display::print(std::string_view text) {
  Scanner().scan(text, shown_);
  write(text);
}

void Display::follow(std::string_view output, bool inStep) {
  beforeLastWrite_ = shown_;
  if (!inStep) Scanner(scanner_).scan(output, shown_);
  scanner_.scan(output, wanted_);
  if (inStep) shown_ = wanted_;
}

void Display::show(const ScreenModes& target) {
  Text text;
  shown_.steer(target, text);
  write(text.view());
}

void Display::resetAfterChild(bool keyboard) {
  write(kScreenReset);
  if (keyboard) write(kKeyboardReset);
  shown_ = {};
}

void Display::write(std::string_view text) const {
  for (const Deadline deadline(kWriteTimeout); !text.empty();) {
    const ssize_t count = ::write(fd_, text.data(), text.size());
    if (count > 0) {
      text.remove_prefix(count);
    } else if (errno != EAGAIN || deadline.left() == 0) {
      return;
    } else {
      // A plain pause, because macOS cannot poll /dev/tty.
      poll(nullptr, 0, 1);
    }
  }
}

}  // namespace ttysig
