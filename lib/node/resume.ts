// Calls JavaScript when a guard's terminal is the program's again.
import { Socket } from 'node:net';
import { addon, clearInterval, setInterval, systemError } from '../base';
import { Resume } from '../base/enums';
import { announceSize, refreshSize } from './window-size';

/** `draw` is false after a loan that left the screen as the program had it. */
export type ResumeListener = (draw: boolean) => void;

/** In milliseconds, where the wakeup descriptor cannot be read. */
const POLL = 50;

const listeners = new Map<number, ResumeListener>();

/** Calls the listeners whose terminal has come back since they were last called. */
export function announceResumes(): void {
  for (const [id, listener] of listeners) {
    const resume: Resume = addon().takeResume(id);
    if (resume === Resume.None) continue;
    refreshSize();
    listener(resume === Resume.ToBeDrawn);
  }
  announceSize();
}

/** Calls `announceResumes` whenever the wakeup descriptor is readable, until the result is called. */
function listenToWakeup(fd: number): () => void {
  try {
    const wakeup = new Socket({ fd, readable: true, writable: false });
    // The addon closes its end with the guard.
    wakeup.on('error', () => undefined);
    wakeup.on('data', announceResumes).unref();
    return () => void wakeup.destroy();
  } catch (error) {
    addon().close(fd);
    if ((error as NodeJS.ErrnoException).code !== 'ERR_ACCESS_DENIED') throw error;
    // Node 26's permission model gives no socket without --allow-net.
    const timer = setInterval(announceResumes, POLL).unref();
    return () => clearInterval(timer);
  }
}

/** Listens for a guard until the result is called. This does not keep the process alive. */
export function onResumeOf(id: number, listener: ResumeListener): () => void {
  const fd = addon().openWakeup(id);
  if (fd < 0) throw systemError(fd, 'socketpair');
  const stopListening = listenToWakeup(fd);
  listeners.set(id, listener);
  return () => {
    if (listeners.get(id) === listener) listeners.delete(id);
    stopListening();
  };
}
