#pragma once

namespace ttysig {

// The body of the watcher, a Sleeper for what no signal announces: a shell puts a running job in
// the foreground without SIGCONT; the main thread removes a listener, which a worker cannot see;
// JavaScript is too stuck to hear a key's signal. It sleeps unless one of these can happen.
void runWatcher(int link);

}  // namespace ttysig
