#pragma once

#include <algorithm>
#include <list>
#include <string>

#include "../../common/fd.h"
#include "../modes.h"

namespace ttysig {

// How the terminal came back, as lib/terminal/node/resume.ts numbers it.
enum class Resume { kNone, kAsItWas, kToBeDrawn };

// One guard: the settings that it names, and its escape sequences.
struct Layer {
  // As lib/terminal/guard/guard.ts numbers them.
  enum Trait {
    kSecret = 1,     // input is plain text, and a half-typed line must not reach the next reader
    kFlush = 2,      // unread input is dropped when the terminal is given up
    kProtects = 4,   // the program's output is followed
    kLoan = 8,       // a child has the terminal
    kNoScreen = 16,  // the terminal knows no escape sequences
    kUntold = 32,    // someone may switch raw mode without telling us
    kOverRaw = 64,   // made in Node's raw mode, which has not been switched since
    kFresh = 128,    // unread input is dropped before `enter` is written
    kRelays = 256,   // a loan during which the keys' signals reach the program's listeners
  };

  int id;
  const void* worker;  // the environment of the worker thread that made it, or null
  Modes mask;
  Modes values;
  std::string enter;
  std::string leave;
  int traits;
  // A byte written here wakes the guard's JavaScript. It never blocks.
  Fd bell = Fd();
  // What its JavaScript has yet to hear of.
  Resume resume = Resume::kNone;

  void ring() const {
    if (bell) send(bell.get(), "", 1, MSG_NOSIGNAL);
  }
};

// The guards of one terminal, the oldest first.
struct Layers : std::list<Layer> {
  bool any(int traits, int without = 0) const {
    return std::any_of(begin(), end(), [&](const Layer& layer) {
      return layer.traits & traits && !(layer.traits & without);
    });
  }

  // All the settings that they name; with `traits`, only those that have them.
  Modes named(int traits = 0) const {
    Modes mask = {};
    for (const Layer& layer : *this) {
      if ((layer.traits & traits) == traits) mask = mask | layer.mask;
    }
    return mask;
  }

  // `modes` with the settings of the layers before `last`; with `traits`, of those that have them.
  Modes over(Modes modes, const_iterator last, int traits = 0) const {
    std::for_each(begin(), last, [&](const Layer& layer) {
      if ((layer.traits & traits) == traits) modes = blend(modes, layer.values, layer.mask);
    });
    return modes;
  }
};

}  // namespace ttysig
