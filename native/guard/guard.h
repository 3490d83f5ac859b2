#pragma once

#include <algorithm>
#include <list>
#include <string>

#include "../base/fd.h"
#include "../termios/packed.h"

namespace ttysig {

// One guard: the settings that it changes, and its escape sequences.
struct Guard {
  int id;
  const void* worker;  // the environment of the worker thread that made it, or null
  Termios mask;
  Termios values;
  std::string enter;
  std::string leave;
  int flags;
  // A byte written here wakes the guard's JavaScript. It never blocks.
  Fd wakeup = Fd();
  // A resume that JavaScript has not been told of yet.
  Resume resume = Resume::kNone;

  void wakeJavaScript() const {
    if (wakeup) send(wakeup.get(), "", 1, MSG_NOSIGNAL);
  }
};

// The guards of one terminal, the oldest first.
struct GuardStack : std::list<Guard> {
  bool any(int flags, int without = 0) const {
    return std::any_of(begin(), end(), [&](const Guard& guard) {
      return guard.flags & flags && !(guard.flags & without);
    });
  }

  // The mask of all settings that the guards change. Only guards with all of `flags` count.
  Termios named(int flags = 0) const {
    Termios mask = {};
    for (const Guard& guard : *this) {
      if ((guard.flags & flags) == flags) mask = mask | guard.mask;
    }
    return mask;
  }

  // Applies the guards before `last` to `settings`. Only guards with all of `flags` count.
  Termios over(Termios settings, const_iterator last, int flags = 0) const {
    std::for_each(begin(), last, [&](const Guard& guard) {
      if ((guard.flags & flags) == flags) settings = blend(settings, guard.values, guard.mask);
    });
    return settings;
  }
};

}  // namespace ttysig
