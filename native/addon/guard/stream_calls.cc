// What JavaScript tells the guards of Node's streams: their raw mode, and their output.
#include "../bind.h"
#include "registry.h"

namespace ttysig {
namespace {

// What beginWrite returns, as lib/terminal/protect/output.ts numbers it.
enum Drawing { kPlainText, kDrawing, kOverwritten };

// Runs `action` on the terminal of a guard, if it still stands.
template <typename Action>
int withTerminal(int id, Action action) {
  const Locked registry;
  if (Terminal* const terminal = registry->terminalOf(id)) action(*terminal);
  return 0;
}

int beginRawSwitch(int fd) {
  const Locked registry;
  for (Terminal& terminal : registry->terminals) {
    if (registry->ended || !sameTerminal(terminal.fd(), fd)) continue;
    terminal.followForeground();
    terminal.line().beginSwitch();
    Caller::begin(registry, Caller::kSwitch);
  }
  return 0;
}

int endRawSwitch(RawMode mode, bool ours) {
  const Locked registry;
  Caller::end();
  if (registry->ended) return 0;
  for (Terminal& terminal : registry->terminals) terminal.endSwitch(mode, ours);
  return 0;
}

// As tcgetattr, but with the signal keys that protect() hides.
int readBeneathKeys(int fd, Modes* modes) {
  const Locked registry;
  for (const Terminal& terminal : registry->terminals) {
    if (sameTerminal(terminal.fd(), fd)) return terminal.line().read(*modes);
  }
  return readModes(fd, *modes);
}

int setKeys(int id, int keys) {
  return withTerminal(id, [&](Terminal& terminal) {
    // Elsewhere the kernel would swallow the keys, and signal no one.
    if (terminal.controlling()) terminal.line().setKeys(keys);
  });
}

int repairAfterChild(int id, bool startedRaw) {
  return withTerminal(id, [&](Terminal& terminal) {
    terminal.followForeground();
    terminal.line().repair(startedRaw);
  });
}

// On kOverwritten the output has not been noted, so that a repaint can come first.
int beginWrite(int id, std::string_view output) {
  const Locked registry;
  Terminal* const terminal = registry->terminalOf(id);
  if (!terminal) return kPlainText;
  if (terminal->takeOverwritten()) return kOverwritten;
  terminal->follow(output);
  Caller::begin(registry, Caller::kWrite);
  return terminal->isDrawing() ? kDrawing : kPlainText;
}

int endWrite() {
  Caller::end();
  return 0;
}

int repaint(int id, std::string_view output) {
  return withTerminal(id, [&](Terminal& terminal) { terminal.repaint(output); });
}

}  // namespace

void exposeStreamCalls(Napi::Object exports) {
  expose<beginRawSwitch>(exports, "beginRawSwitch");
  expose<endRawSwitch>(exports, "endRawSwitch");
  expose<readBeneathKeys>(exports, "readBeneathKeys");
  expose<setKeys>(exports, "setKeys");
  expose<repairAfterChild>(exports, "repairAfterChild");
  expose<beginWrite>(exports, "beginWrite");
  expose<endWrite>(exports, "endWrite");
  expose<repaint>(exports, "repaint");
}

}  // namespace ttysig
