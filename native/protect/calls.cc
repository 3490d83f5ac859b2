// What protect() tells its guard: the keys, the children, and the program's output.
#include "../base/bind.h"
#include "../guard/registry.h"

namespace ttysig {
namespace {

// Runs `action` on the terminal of a guard, if the guard still exists.
template <typename Action>
void withTerminal(int id, Action action) {
  const Locked registry;
  if (GuardedTerminal* const terminal = registry->terminalOf(id)) action(*terminal);
}

// `named` says that the program has asked for these keys.
void setKeys(int id, int keys, bool named) {
  const Locked registry;
  GuardedTerminal* const terminal = registry->terminalOf(id);
  registry->intrEndsStuck = named;
  // On any other terminal, the kernel would swallow the keys, and signal no one (Linux's __isig).
  if (terminal && terminal->controlling()) terminal->termios().setKeys(keys);
}

void setChildUse(int id, int childUse) {
  if (childUse < 0 || childUse > static_cast<int>(ChildUse::kCertain)) return;
  withTerminal(id, [&](GuardedTerminal& terminal) {
    terminal.setChildUse(static_cast<ChildUse>(childUse));
  });
  Locked()->followForeground();
}

// Whether protect() has the say over the keys now, rather than a child or another guard.
bool decidesKeys(int id) {
  bool decides = false;
  withTerminal(id, [&](GuardedTerminal& terminal) { decides = terminal.termios().decidesKeys(); });
  return decides;
}

void noteTermios(int id) {
  withTerminal(id, [](GuardedTerminal& terminal) { terminal.termios().noteTermios(); });
}

void undoChildReset(int id, bool startedRaw) {
  withTerminal(id, [&](GuardedTerminal& terminal) {
    terminal.followForeground();
    terminal.termios().undoChildReset(startedRaw);
  });
}

// If the result has WriteFlag::kOverwritten, the output has not been noted yet. The caller redraws
// the screen first.
int beginWrite(int id, std::string_view output) {
  const Locked registry;
  GuardedTerminal* const terminal = registry->terminalOf(id);
  if (!terminal) return 0;
  if (!output.empty()) terminal->stopWaiting();
  if (terminal->takeOverwritten()) return WriteFlag::kOverwritten;
  const int before = (terminal->screen().wanted().onAlternate() ? WriteFlag::kOnAlternate : 0) |
                     (terminal->screen().inSequence() ? WriteFlag::kInSequence : 0) |
                     (terminal->termios().returnsCarriage() ? 0 : WriteFlag::kBareLineFeed) |
                     (terminal->takeScreenChanged() ? WriteFlag::kScreenChanged : 0);
  terminal->follow(output);
  ActiveCall::begin(registry, ActiveCall::kWrite);
  const ScreenState& screen = terminal->screen();
  return before | (terminal->isDrawing() ? WriteFlag::kDrawing : 0) |
         (screen.canUndo() ? 0 : WriteFlag::kCannotUndo) |
         (screen.canRedo() ? 0 : WriteFlag::kCannotRedo);
}

void finishWrites(const Locked& registry) {
  if (ActiveCall::hasUnfinished(registry)) return;
  for (GuardedTerminal& terminal : registry->terminals) terminal.finishWrite();
}

void endWrite() {
  if (ActiveCall::end()) finishWrites(Locked());
}

void countUnfinishedWrites(int change) {
  const Locked registry;
  ActiveCall::countUnfinished(registry, change);
  finishWrites(registry);
}

void redraw(int id, std::string_view output) {
  withTerminal(id, [&](GuardedTerminal& terminal) { terminal.redraw(output); });
}

void setExitMessage(int id, std::string_view text, bool failing) {
  withTerminal(id, [&](GuardedTerminal& terminal) { terminal.setExitMessage(text, failing); });
}

const Exports exports = {CALL(setKeys),     CALL(setChildUse),    CALL(decidesKeys),
                         CALL(noteTermios), CALL(setExitMessage), CALL(undoChildReset),
                         CALL(beginWrite),  CALL(endWrite),       CALL(countUnfinishedWrites),
                         CALL(redraw)};

}  // namespace
}  // namespace ttysig
