#include "screen_state.h"

#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include <cerrno>

#include "../base/clock.h"
#include "../termios/packed.h"

namespace ttysig {
namespace {

// How long a terminal may take no output before a write is dropped, in ms. After that we wait only
// briefly, until it takes some again.
constexpr int kTimeout = 3000;
constexpr int kTimeoutAfterStall = 10;

constexpr unsigned kAllRows = 1000;
constexpr std::string_view kStringEnd = "\x1b\\";

// Writes as much as the terminal takes without a pause of `timeout` ms, and returns the rest.
std::string_view writeWhileTaken(int fd, std::string_view text, int timeout) {
  for (Deadline deadline(timeout); !text.empty();) {
    const ssize_t count = write(fd, text.data(), text.size());
    if (count > 0) {
      text.remove_prefix(count);
      deadline = Deadline(timeout);
    } else if (errno != EAGAIN || deadline.left() == 0) {
      break;
    } else {
      // A plain pause, because macOS cannot poll /dev/tty: its poll(2), under BUGS.
      poll(nullptr, 0, 1);
    }
  }
  return text;
}

}  // namespace

bool ScreenState::canRedo() const {
  const bool keptStart = !inSequence() || !scanner_.unfinished().empty();
  return keptStart && !scanner_.askedForCursor() && !wanted_.text().has(TextModes::kLink);
}

void ScreenState::print(std::string_view text) {
  Scanner().scan(text, shown_, &usedRows_);
  write(text);
}

void ScreenState::follow(std::string_view output, bool inStep) {
  if (!output.empty() && std::exchange(cutShort_, false)) write(scanner_.unfinished());
  beforeLastWrite_ = shown_;
  if (!inStep) Scanner(scanner_).scan(output, shown_);
  scanner_.scan(output, wanted_, inStep ? &usedRows_ : nullptr);
  if (inStep) shown_ = wanted_;
}

void ScreenState::interrupt(ReleaseReason reason, bool midWrite) {
  // End an unfinished sequence, such as an image, or the terminal would take what follows for a
  // part of it.
  const bool unfinished = inSequence() || !scanner_.unfinished().empty();
  if (unfinished || scanner_.inString() || (midWrite && scanner_.seen().string)) write(kStringEnd);
  cutShort_ = unfinished && !midWrite;
  if (!midWrite) return;
  if (reason == ReleaseReason::kStop && scanner_.seen().keyboard && !sureKeyboard_) {
    sureKeyboard_ = shown_.withLesserKeyboard(beforeLastWrite_);
  }
  // After a `fg` in the same write, only wanted_ still knows which modes that write may switch.
  // Whether it has entered the alternate screen or pushed kitty flags is unknown, and to undo
  // either twice does harm. So they can stay on if the program ends in the background.
  shown_.copyRepeatable(wanted_);
  shown_ = shown_.since(beforeLastWrite_);
  if (!sureKeyboard_) return;
  shown_ = shown_.withKeyboardOf(*sureKeyboard_);
  setKeyboardFlags(0);
}

void ScreenState::finishWrite() {
  if (!sureKeyboard_) return;
  sureKeyboard_.reset();
  shown_ = shown_.withKeyboardOf(wanted_);
  setKeyboardFlags(shown_.keyboardFlags());
}

void ScreenState::makeRoom(ReleaseReason reason) {
  winsize window = {};
  ioctl(fd_, TIOCGWINSZ, &window);
  // Any row outside a scrolling region may have text.
  const unsigned rows = wanted_.confinesMain(window.ws_row) ? kAllRows : usedRows_.rowsToGo();
  // A program may leave its last line unfinished on purpose, and one that only prints may also
  // leave the cursor anywhere.
  const bool inLastRow = rows == 1;
  const bool needed =
      reason == ReleaseReason::kExit ? hasDrawn_ && !inLastRow : hasDrawn_ || !inLastRow;
  if (rows == 0 || !needed) return;
  SequenceBuffer& text = emptyBuffer();
  if (rows > 1) text << "\x1b[" << rows - 1 << "B";
  write((text << "\r\n").view());
}

void ScreenState::forgetText() {
  usedRows_.reset();
  hasDrawn_ = false;
}

void ScreenState::show(const ScreenModes& target) {
  SequenceBuffer& text = emptyBuffer();
  shown_.changeTo(sureKeyboard_ ? target.withKeyboardOf(*sureKeyboard_) : target, text);
  write(text.view());
}

void ScreenState::showUsers() {
  SequenceBuffer& text = emptyBuffer();
  shown_.changeTo({}, text);
  write(text.view());
  if (sureKeyboard_ && !text.view().empty()) setKeyboardFlags(0);
}

void ScreenState::resetAfterChild(bool keyboard) {
  // Leaving the alternate screen moves the cursor to where it was last saved, even from the main
  // screen. Entering it first saves that place if there is need. Old terminals take the kitty
  // keyboard's reset for "restore the cursor" and xterm's for "underline", so those are sent only
  // for a reason, and where that does no harm. The reset of the margins moves the cursor too.
  SequenceBuffer& text = emptyBuffer();
  text << kStringEnd << "\x1b[?1049h";
  if (keyboard) text << "\0337\x1b[=0;1u";
  text << "\x1b[?1049l\0337";
  if (keyboard) text << "\x1b[=0;1u\x1b[>4;0m";
  text << "\x1b[r\0338\x1b[0m\x1b[0 q";
  PrivateModes::resetAll(text);
  write(text.view());
  shown_ = {};
}

SequenceBuffer& ScreenState::emptyBuffer() {
  buffer_.clear();
  return buffer_;
}

void ScreenState::write(std::string_view text) {
  if (text.empty()) return;
  stopDiscarding(fd_);
  text = writeWhileTaken(fd_, text, stalled_ ? kTimeoutAfterStall : kTimeout);
  if (!text.empty() && overridesFlowControl_) {
    // On Linux, TCOON undoes a ^S only if TCOOFF has come before it: n_tty_ioctl_helper.
    tcflow(fd_, TCOOFF);
    tcflow(fd_, TCOON);
    text = writeWhileTaken(fd_, text, kTimeoutAfterStall);
  }
  stalled_ = !text.empty();
}

void ScreenState::setKeyboardFlags(unsigned flags) {
  SequenceBuffer& text = emptyBuffer();
  write((text << "\x1b[=" << flags << ";1u").view());
}

}  // namespace ttysig
