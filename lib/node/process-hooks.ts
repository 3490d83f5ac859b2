// What the guards need to hear of from Node: when it replaces a signal handler, and when it ends
// the process in a way that no handler sees in time.
import { constants } from 'node:os';
import { Module, Script } from 'node:vm';
import { isMainThread } from 'node:worker_threads';
import { addon } from '../base';
import { getpgid } from '../termios';
import { warnOfListener } from './bun-and-deno';
import { isBun, isNodeMainThread } from './runtime';
import { announceResumes } from './resume';
import { handleOf, terminalStreams } from './read-streams';
import { isOwnListener, listen, subscribe } from './listen';
import { undoAll, type Unwrap, wrapMethod } from './wrap';
import type { WrappedMethod } from './wrapped-methods';

// libuv replaces a signal's handler when its first listener is added, and sets the default action
// when the last one goes (its signal.c). Node's hooks in internal/process/signal.js do that, and ours run right after.
// A listener on the signal itself would change how programs die, since signal-exit counts them. A signal in the
// microseconds between the two hooks misses the guards. So does any SIGINT under --trace-sigint.
function reinstallHandler(event: string | symbol, listener: unknown): void {
  if (typeof event !== 'string' || !event.startsWith('SIG')) return;
  const signal = (constants.signals as Record<string, number | undefined>)[event];
  if (signal === undefined) return;
  addon().reinstallHandler(signal);
  // Bun changes the handler after it has told us.
  if (isBun) queueMicrotask(() => addon().reinstallHandler(signal));
  warnOfListener(event, listener);
}

function onNewListener(event: string | symbol, listener: unknown): void {
  // A stop can come before that microtask. So a listener of ours has Bun change the handler at once.
  if (isBun && event === 'SIGCONT' && !isOwnListener(listener))
    queueMicrotask(listen(event, () => undefined));
  reinstallHandler(event, listener);
}

const { SIGINT, SIGKILL, SIGSTOP } = constants.signals;

// After code that ran with breakOnSigint, Node installs its own handler again and tells no one
// (SigintWatchdogHelper::Stop). The REPL does so a moment later than the script.
function reinstallAfterScript(): void {
  addon().reinstallHandler(SIGINT);
  void Promise.resolve().then(() => addon().reinstallHandler(SIGINT));
}

function watchScripts(method: WrappedMethod, optionsAt: number, prototype: object = {}): Unwrap {
  return wrapMethod(prototype, method, (_, args: unknown[], call) => {
    try {
      return call();
    } finally {
      if ((args[optionsAt] as { breakOnSigint?: unknown } | undefined)?.breakOnSigint)
        reinstallAfterScript();
    }
  });
}

let restored = false;

function restoreTerminals(): void {
  restored = true;
  addon().holdTerminals(true);
}

function reacquireTerminals(): void {
  if (!restored) return;
  restored = false;
  addon().holdTerminals(false);
  announceResumes();
}

// Node prints an uncaught error when this returns false or throws, which is after every 'exit' listener
// (createOnGlobalUncaughtException). Our native hooks run later still, and their `leave` would wipe the error. They do
// wipe what Node prints in other ways: an unsettled top-level await, a full heap, and the error under
// --abort-on-uncaught-exception.
function onUncaught(_: unknown, __: unknown[], call: () => unknown): unknown {
  let handled: unknown = false;
  try {
    return (handled = call());
  } finally {
    if (handled === false) restoreTerminals();
  }
}

// From Node 22 on, libuv restores the settings from before setRawMode when it closes a stream (uv__tty_close),
// which comes before any native hook. A microtask runs between the last 'exit' listener and that.
function beforeStreamsClose(): void {
  void Promise.resolve().then(() => {
    for (const stream of terminalStreams()) addon().redirectIfResetHarms(handleOf(stream));
  });
}

// Node's execve publishes on its diagnostics channel, so a reference from before our wrapper comes here too.
function beforeExecve(): void {
  restoreTerminals();
  void Promise.resolve().then(reacquireTerminals);
}

function thenReacquire(_: unknown, __: unknown[], call: () => unknown): unknown {
  try {
    return call();
  } finally {
    reacquireTerminals();
  }
}

// The two signals that cannot be caught can still be foreseen, if the program sends them: process.kill calls _kill.
function onKill(self: unknown, args: [number, number], call: () => unknown): unknown {
  const [pid, signal] = args;
  const uncatchable = signal === SIGKILL || signal === SIGSTOP;
  if (!uncatchable || ![0, process.pid, -getpgid()].includes(Number(pid))) return call();
  restoreTerminals();
  if (signal !== SIGKILL) addon().announceStop();
  return thenReacquire(self, args, call);
}

function hookProcess(): Unwrap {
  // In case such a script is what calls us.
  reinstallAfterScript();
  return undoAll(
    watchScripts('Script.runInThisContext', 0, Script.prototype),
    watchScripts('Script.runInContext', 1, Script.prototype),
    // It exists only under --experimental-vm-modules.
    watchScripts('Module.evaluate', 0, (Module as typeof Module | undefined)?.prototype),
    wrapMethod(process, 'process._fatalException', onUncaught),
    wrapMethod(process, 'process.execve', thenReacquire),
    subscribe('process.execve', beforeExecve),
  );
}

let users = 0;
let unhook: Unwrap | undefined;

/** Makes the addon restore terminals when this thread or the process ends. */
export function prepareGuards(): void {
  addon().prepareGuards(!isMainThread);
}

export function holdHooks(): void {
  if (users++ > 0) return;
  for (const event of process.eventNames())
    for (const listener of process.listeners(event as NodeJS.Signals))
      warnOfListener(event, listener);
  unhook = undoAll(
    listen('newListener', onNewListener),
    listen('removeListener', reinstallHandler),
    listen('exit', beforeStreamsClose),
    ...(isMainThread ? [wrapMethod(process, 'process._kill', onKill)] : []),
    ...(isNodeMainThread ? [hookProcess()] : []),
  );
}

export function releaseHooks(): void {
  if (--users === 0) unhook?.();
}
