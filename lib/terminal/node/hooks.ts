// What the guards need to hear of from Node: when it replaces a signal handler, and when it ends
// the process in a way that no handler sees in time.
import { constants } from 'node:os';
import vm from 'node:vm';
import { isMainThread } from 'node:worker_threads';
import { addon } from '../../base';
import { getpgid } from '../../termios';
import { isNodeMainThread, warnOfListener } from './other-runtimes';
import { announceResumes } from './resume';
import { handleOf, terminalStreams } from './streams';
import { listen, subscribe, undoAll, type Unwrap, wrap } from './wrap';

// libuv replaces a signal's handler when its first listener is added, and sets the default action
// when the last one goes. Node's own hooks on these two events do that, and ours run right after.
// A listener on the signal itself would change how programs die, since signal-exit counts them.
function rearm(event: string | symbol, listener: unknown): void {
  if (typeof event !== 'string' || !event.startsWith('SIG')) return;
  const signal = (constants.signals as Record<string, number | undefined>)[event];
  if (signal === undefined) return;
  addon().rearm(signal);
  // Bun changes the handler after it has told us.
  if ('bun' in process.versions) queueMicrotask(() => addon().rearm(signal));
  warnOfListener(event, listener);
}

const { SIGINT, SIGKILL, SIGSTOP } = constants.signals;

// After code that ran with breakOnSigint, Node installs its own handler again and tells no one. The
// REPL does so a moment later than the script.
function rearmAfterScript(): void {
  addon().rearm(SIGINT);
  void Promise.resolve().then(() => addon().rearm(SIGINT));
}

function watchScripts(prototype: object | undefined, method: string, optionsAt: number): Unwrap {
  return wrap(prototype ?? {}, method, (_, args: unknown[], call) => {
    try {
      return call();
    } finally {
      if ((args[optionsAt] as { breakOnSigint?: unknown } | undefined)?.breakOnSigint)
        rearmAfterScript();
    }
  });
}

let givenUp = false;

function giveUp(): void {
  givenUp = true;
  addon().holdTerminals(true);
}

function takeBack(): void {
  if (!givenUp) return;
  givenUp = false;
  addon().holdTerminals(false);
  announceResumes();
}

// Node prints an uncaught error when this returns false or throws, which is after every 'exit'
// listener. Our native hooks run later still, and their `leave` would wipe the error.
function onUncaught(_: unknown, __: unknown[], call: () => unknown): unknown {
  let handled: unknown = false;
  try {
    return (handled = call());
  } finally {
    if (handled === false) giveUp();
  }
}

// From Node 22 on, libuv writes back the modes from before setRawMode when it closes a stream, which
// comes before any native hook. A microtask runs between the last 'exit' listener and that.
function beforeStreamsClose(): void {
  void Promise.resolve().then(() => {
    for (const stream of terminalStreams()) addon().cutOffIfHarmful(handleOf(stream));
  });
}

// Every reference to process.execve comes here, also one that was taken before our wrapper.
function beforeExecve(): void {
  giveUp();
  void Promise.resolve().then(takeBack);
}

function thenTakeBack(_: unknown, __: unknown[], call: () => unknown): unknown {
  try {
    return call();
  } finally {
    takeBack();
  }
}

// The two signals that cannot be caught can still be foreseen, if the program sends them itself.
function onKill(self: unknown, args: [number, number], call: () => unknown): unknown {
  const [pid, signal] = args;
  const uncatchable = signal === SIGKILL || signal === SIGSTOP;
  if (!uncatchable || ![0, process.pid, -getpgid()].includes(Number(pid))) return call();
  giveUp();
  if (signal !== SIGKILL) addon().announceStop();
  return thenTakeBack(self, args, call);
}

function hookProcess(): Unwrap {
  const { Script, Module } = vm as typeof vm & { Module?: { prototype: object } };
  // In case such a script is what calls us.
  rearmAfterScript();
  return undoAll(
    watchScripts(Script.prototype, 'runInThisContext', 0),
    watchScripts(Script.prototype, 'runInContext', 1),
    watchScripts(Module?.prototype, 'evaluate', 0),
    wrap(process, '_fatalException', onUncaught),
    wrap(process, '_kill', onKill),
    wrap(process, 'execve', thenTakeBack),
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
    listen('newListener', rearm),
    listen('removeListener', rearm),
    listen('exit', beforeStreamsClose),
    ...(isNodeMainThread ? [hookProcess()] : []),
  );
}

export function releaseHooks(): void {
  if (--users === 0) unhook?.();
}
