// libuv replaces a signal's handler when its first listener is added, and sets the default action
// when the last one goes. Node's own hooks on these two events do that, and ours run right after.
// A listener on the signal itself would change how programs die, since signal-exit counts them.
import type { EventEmitter } from 'node:events';
import { addon } from '../termios';
import { os, threads } from './builtins';

const EVENTS = ['newListener', 'removeListener'];

let users = 0;

function rearm(event: string | symbol): void {
  if (typeof event !== 'string' || !event.startsWith('SIG')) return;
  const signal = (os().constants.signals as Record<string, number | undefined>)[event];
  if (signal !== undefined) addon().rearm(signal);
}

/** Makes the addon restore terminals when this thread or the process ends. */
export function prepareGuards(): void {
  addon().prepareGuards(!threads().isMainThread);
}

export function followListeners(): void {
  if (users++ === 0) for (const event of EVENTS) (process as EventEmitter).on(event, rearm);
}

export function unfollowListeners(): void {
  if (--users === 0) for (const event of EVENTS) (process as EventEmitter).off(event, rearm);
}
