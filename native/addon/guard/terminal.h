// A terminal under guard. Its methods run in signal handlers, so none of them allocates.
#pragma once

#include <sys/types.h>

#include <list>
#include <string>

#include "../../common/fd.h"
#include "../modes.h"

namespace ttysig {

// One guard: the settings that it names, and its escape sequences.
struct Layer {
  int id;
  const void* worker;  // the environment of the worker thread that made it, or null
  Modes mask;
  Modes values;
  std::string enter;
  std::string leave;
  bool overNodeRaw;  // made while setRawMode(true) was in force
  bool secret;       // unread input must not reach the next reader
};

bool isControlling(int fd);
bool sameTerminal(int one, int other);

class Terminal {
 public:
  explicit Terminal(Fd fd);

  int fd() const { return fd_.get(); }
  const std::list<Layer>& layers() const { return layers_; }
  // Whether the terminal is the user's for now: we are stopped, dying or in the background.
  bool lent() const { return lent_; }
  bool inForeground() const;

  // Moves the one layer of `source` on top. `cooked` is the state without Node's raw mode. Returns
  // as applyModes does, with the kernel's version in `taken`.
  int add(std::list<Layer>& source, const Modes& cooked, Modes& taken);
  // Undoes a layer, and moves it to `sink`.
  void remove(int id, std::list<Layer>& sink);
  // Applies the layers that belong above Node's raw mode, after that was switched off and on.
  void reapplyOverNodeRaw();

  void lend();
  // Takes the terminal back if it is lent and we are in the foreground; lends it if we are not.
  void followForeground();
  // Puts the program's modes back, after someone else may have had the terminal.
  void reassert();

 private:
  Modes named() const;
  Modes overlay(Modes modes, std::list<Layer>::const_iterator end) const;
  Modes nodeRawBits(const Modes& modes) const;
  bool isProgramState(const Modes& modes) const;
  void retake();
  void setProgramState(const Modes& modes);
  void leave(const Layer& layer) const;
  void print(const std::string& text) const;

  const Fd fd_;
  const bool controlling_;
  std::list<Layer> layers_;
  Modes user_ = {};     // the modes without the layers and without Node's raw mode
  Modes program_ = {};  // the program's modes, as last seen
  bool lent_ = false;
};

}  // namespace ttysig
