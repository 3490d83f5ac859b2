import type { ReadStream } from 'node:tty';

/** What the parts of protect() need of the whole. */
export interface ProtectContext {
  /** The guard's id, or 0 while there is none. */
  readonly id: number;
  /** Whether a stream is on the protected terminal. Others, such as a serial line, are left alone. */
  concerns(stream: object): boolean;
  /** The streams that read the protected terminal. */
  readers(): ReadStream[];
  /** Makes the guard, if there is none yet. */
  ensureGuard(): void;
}
