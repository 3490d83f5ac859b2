// What JavaScript tells the guards of Node's setRawMode.
#include "../base/bind.h"
#include "registry.h"

namespace ttysig {
namespace {

void beginRawSwitch(int fd) {
  const Locked registry;
  for (GuardedTerminal& terminal : registry->terminals) {
    if (registry->ended || !sameTerminal(terminal.fd(), fd)) continue;
    // Reacquire first, or raw mode would come on in a released terminal, and nothing would undo it.
    terminal.stopWaiting();
    terminal.followForeground();
    terminal.termios().beginSwitch();
    ActiveCall::begin(registry, ActiveCall::kSwitch);
  }
}

void endRawSwitch(RawMode mode, bool ours) {
  const Locked registry;
  ActiveCall::end();
  if (registry->ended) return;
  for (GuardedTerminal& terminal : registry->terminals) terminal.endSwitch(mode, ours);
}

// As tcgetattr, but without protect()'s changes to ISIG and the signal keys.
int readTermiosWithoutKeys(int fd, Termios* settings) {
  const Locked registry;
  for (const GuardedTerminal& terminal : registry->terminals) {
    if (sameTerminal(terminal.fd(), fd)) return terminal.termios().read(*settings);
  }
  return readTermios(fd, *settings);
}

const Exports exports = {CALL(beginRawSwitch), CALL(endRawSwitch), CALL(readTermiosWithoutKeys)};

}  // namespace
}  // namespace ttysig
