import { channel } from 'node:diagnostics_channel';
import type { EventEmitter } from 'node:events';
import type { Unwrap } from './wrap';

const ownListeners = new WeakSet<object>();

export const isOwnListener = (listener: unknown): boolean => ownListeners.has(listener as object);

/** Listens to an event of the process. */
export function listen<Args extends unknown[]>(
  event: string,
  listener: (...args: Args) => void,
): Unwrap {
  const untyped = listener as (...args: unknown[]) => void;
  ownListeners.add(untyped);
  (process as EventEmitter).on(event, untyped);
  return () => void (process as EventEmitter).off(event, untyped);
}

/** Subscribes to one of Node's diagnostics channels. */
export function subscribe(name: string, listener: (message: unknown) => void): Unwrap {
  const subscribed = channel(name);
  subscribed.subscribe(listener);
  return () => void subscribed.unsubscribe(listener);
}
