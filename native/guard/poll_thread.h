#pragma once

namespace ttysig {

// Polls for three things which no signal announces, and sleeps unless one of them can happen.
//
// - A shell puts a running job in the foreground, and sends no SIGCONT: bash's start_job.
// - The main thread removes a signal's listener, and only a worker thread has a guard.
// - JavaScript is too stuck to run the listeners of a key's signal.
void runPollThread(int wakeup);

}  // namespace ttysig
