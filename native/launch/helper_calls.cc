// The launcher's side of its links to the two helpers, whose code is in helper/.
#include "../base/bind.h"
#include "../base/fd.h"
#include "../base/spawn.h"
#include "child_stop.h"
#include "helper/watchdog.h"

namespace ttysig {
namespace {

// How often we check whether a helper that does not answer has been stopped, in ms.
constexpr int kPollInterval = 5;

// Returns true when the link is readable, or false if the helper is stopped.
bool awaitAnswer(int link, pid_t helper) {
  for (pollfd answer = {link, POLLIN, 0}; link >= 0 && poll(&answer, 1, kPollInterval) <= 0;) {
    if (stopOf(helper, false)) return false;
  }
  return true;
}

bool receive(int link, pid_t helper, void* data, size_t size) {
  while (!awaitAnswer(link, helper)) kill(helper, SIGCONT);
  return readAll(link, data, size);
}

bool sendMessage(int link, WatchdogMessage message) {
  return uninterrupted([&] { return send(link, &message, sizeof message, MSG_NOSIGNAL); }) == 1;
}

Napi::Value openLink(napi_env env) {
  Fd ours, theirs;
  return openPair(ours, theirs) ? tuple(env, ours.release(), theirs.release()) : failure(env);
}

// Returns whether the starter is in its group and waits. If not, it has died.
bool awaitStarter(int link, int starter) {
  char ready;
  return receive(link, starter, &ready, 1);
}

// Returns whether the program runs. One that is stopped just before it would counts as running.
bool releaseStarter(int link, int starter) {
  int error;
  return !sendMessage(link, WatchdogMessage::kRunning) || !awaitAnswer(link, starter) ||
         !readAll(link, &error, sizeof error);
}

// Returns [pid, link]. As the child's own child, the watchdog would be in the way of its wait().
Napi::Value startWatchdog(const std::string& path, int child, int grouping, napi_env env) {
  Fd ours, theirs;
  const bool shared = static_cast<Grouping>(grouping) == Grouping::kShared;
  if (child <= 1 && !(shared && child == 0)) return failure(env, EINVAL);
  if (!openPair(ours, theirs)) return failure(env);
  // "keep" must not change: every release finds the others' watchdogs by it.
  std::string args[] = {path, "keep", std::to_string(getpid()), std::to_string(child),
                        std::to_string(grouping)};
  char* const argv[] = {args[0].data(), args[1].data(), args[2].data(),
                        args[3].data(), args[4].data(), nullptr};
  pid_t pid;
  const int error = spawnHelper(pid, argv, {theirs.get()}, shared ? 0 : child);
  return error ? failure(env, error) : tuple(env, pid, ours.release());
}

// Returns GroupSignals, as [signals, stopping]. Each signal stands as often as it came.
Napi::Value askWatchdog(int link, int watchdog, int message, napi_env env) {
  GroupSignals groupSignals = {};
  if (sendMessage(link, static_cast<WatchdogMessage>(message)))
    receive(link, watchdog, &groupSignals, sizeof groupSignals);
  Napi::Array signals = Napi::Array::New(env);
  for (int signal = 1; signal < GroupSignals::kSignals; signal++) {
    for (int left = groupSignals.counts[signal]; left > 0; left--)
      signals.Set(signals.Length(), signal);
  }
  return tuple(env, signals, groupSignals.stopping);
}

bool tellWatchdog(int link, int message) {
  return sendMessage(link, static_cast<WatchdogMessage>(message));
}

int endWatchdog(int link, int watchdog) {
  // Only a child that is not collected yet is sure to have that pid.
  if (watchdog > 1 && waitpid(watchdog, nullptr, WNOHANG) == 0 && kill(watchdog, SIGKILL) == 0) {
    uninterrupted([&] { return waitpid(watchdog, nullptr, 0); });
  }
  return orErrno(close(link));
}

const Exports exports = {CALL(openLink),      CALL(awaitStarter), CALL(releaseStarter),
                         CALL(startWatchdog), CALL(askWatchdog),  CALL(tellWatchdog),
                         CALL(endWatchdog)};

}  // namespace
}  // namespace ttysig
