// Calls JavaScript when a guard's terminal is the program's again.
import { addon, net, systemError } from '../base';

/** `draw` is false after a loan that left the screen as the program had it. */
export type ResumeListener = (draw: boolean) => void;

/** As native/addon/guard/layer.h numbers it. */
const TO_BE_DRAWN = 2;

const listeners = new Map<number, ResumeListener>();

/** Calls the listeners whose terminal has come back since they were last called. */
export function announceResumes(): void {
  for (const [id, listener] of listeners) {
    const resume = addon().takeResume(id);
    if (resume) listener(resume === TO_BE_DRAWN);
  }
}

/** Listens for a guard until the result is called. This does not keep the process alive. */
export function onResumeOf(id: number, listener: ResumeListener): () => void {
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
