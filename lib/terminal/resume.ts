// Calls JavaScript when a guard's terminal is the program's again.
import { addon, systemError } from '../base';
import { net } from './builtins';

const listeners = new Map<number, () => void>();

/** Calls the listeners whose terminal has come back since they were last called. */
export function announceResumes(): void {
  const due = [...listeners].filter(([id]) => addon().takeResume(id));
  for (const [id, listener] of due) if (listeners.get(id) === listener) listener();
}

/** Listens for a guard until the result is called. This does not keep the process alive. */
export function onResumeOf(id: number, listener: () => void): () => void {
  const fd = addon().openBell(id);
  if (fd < 0) throw systemError(fd, 'socketpair');
  const bell = new (net().Socket)({ fd, readable: true, writable: false });
  // The addon closes its end with the guard.
  bell.on('error', () => undefined);
  bell.on('data', announceResumes).unref();
  listeners.set(id, listener);
  return () => {
    if (listeners.get(id) === listener) listeners.delete(id);
    bell.destroy();
  };
}
