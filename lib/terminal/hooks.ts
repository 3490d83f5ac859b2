// What the guards need to hear of from Node.
import type { EventEmitter } from 'node:events';
import { addon } from '../base';
import { os, threads } from './builtins';
import { warnOfListener } from './other-runtimes';
import { handleOf, terminalStreams } from './node-streams';

// libuv replaces a signal's handler when its first listener is added, and sets the default action
// when the last one goes. Node's own hooks on these two events do that, and ours run right after.
// A listener on the signal itself would change how programs die, since signal-exit counts them.
function rearm(event: string | symbol): void {
  if (typeof event !== 'string' || !event.startsWith('SIG')) return;
  const signal = (os().constants.signals as Record<string, number | undefined>)[event];
  if (signal === undefined) return;
  addon().rearm(signal);
  // Bun changes the handler after it has told us.
  if ('bun' in process.versions) queueMicrotask(() => addon().rearm(signal));
  warnOfListener(event);
}

// From Node 22 on, libuv writes back the modes from before setRawMode when it closes a stream, which
// comes before any native hook. A microtask runs between the last 'exit' listener and that.
function beforeStreamsClose(): void {
  queueMicrotask(() => {
    for (const stream of terminalStreams()) addon().cutOffIfHarmful(handleOf(stream));
  });
}

const HOOKS = { newListener: rearm, removeListener: rearm, exit: beforeStreamsClose };

let users = 0;

/** Makes the addon restore terminals when this thread or the process ends. */
export function prepareGuards(): void {
  addon().prepareGuards(!threads().isMainThread);
}

export function holdHooks(): void {
  if (users++ > 0) return;
  for (const event of process.eventNames()) warnOfListener(event);
  for (const [event, hook] of Object.entries(HOOKS)) (process as EventEmitter).on(event, hook);
}

export function releaseHooks(): void {
  if (--users > 0) return;
  for (const [event, hook] of Object.entries(HOOKS)) (process as EventEmitter).off(event, hook);
}
