#pragma once

#include <algorithm>
#include <list>
#include <string>

#include "../../common/fd.h"
#include "../modes.h"

namespace ttysig {

// Whether the program has got the terminal back, and must draw again. lib/terminal/node/resume.ts
// has the same numbers.
enum class Resume { kNone, kAsItWas, kToBeDrawn };

// One guard: the settings that it changes, and its escape sequences. docs/architecture.md explains
// the words that this folder uses.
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
  // A resume that JavaScript has not been told of yet.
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

  // The mask of all settings that the layers change. With `traits`, only layers that have those
  // traits count.
  Modes named(int traits = 0) const {
    Modes mask = {};
    for (const Layer& layer : *this) {
      if ((layer.traits & traits) == traits) mask = mask | layer.mask;
    }
    return mask;
  }

  // Applies the settings of the layers before `last` to `modes`. With `traits`, only layers that
  // have those traits count.
  Modes over(Modes modes, const_iterator last, int traits = 0) const {
    std::for_each(begin(), last, [&](const Layer& layer) {
      if ((layer.traits & traits) == traits) modes = blend(modes, layer.values, layer.mask);
    });
    return modes;
  }
};

}  // namespace ttysig
