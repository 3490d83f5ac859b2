// Chooses the keys that signal in raw mode.
import type { ReadStream } from 'node:tty';
import { addon, clearTimeout, setTimeout } from '../base';
import { KeyFlag, WriteFlag } from '../base/enums';
import { isUnderWrapper, stopWouldBe } from '../guard/suspend';
import { observeFlow } from '../node/protect-hooks';
import { handleOf, isReading, terminalStreams } from '../node/read-streams';
import { isNode } from '../node/runtime';
import { undoAll, type Unwrap } from '../node/wrap';
import type { ProtectContext } from './context';
import { interceptKeys } from './intercept-keys';

/** What the calls of protect() ask for. */
interface KeyRequest {
  /** The keys that the program has named, if it has. */
  named: number | undefined;
  /** It has passed `onResume`, and so looks after its screen itself. */
  resumes: boolean;
}

const SCREEN_FLAGS = WriteFlag.CannotUndo | WriteFlag.CannotRedo;

/** How soon after any input or output we check for ptys again, in milliseconds. */
const CHECK_DELAY = 250;

/** A master from before we were loaded may only have leaked into this process, unless a stream reads it. */
function holdsPty(): boolean {
  const isRead = (fd: number): boolean =>
    terminalStreams().some((stream) => handleOf(stream) === fd);
  return addon()
    .ptyMasters()
    .some(([fd, openAtLoad]) => !openAtLoad || isRead(fd));
}

/** ora listens for ^C on a stream that it never starts, so the key would reach no one. */
const listensButNeverReads = (stream: ReadStream): boolean =>
  stream.readableFlowing === null && stream.listenerCount('data') > 0;

export class RawModeKeys {
  readonly #context: ProtectContext;
  #request: KeyRequest = { named: undefined, resumes: false };
  #hasWritten = false;
  #screenFlags = 0;
  #holdsPty = false;
  /** A child has the terminal as its stdin. */
  #shared = false;
  #job: { canStop: boolean; underWrapper: boolean } | undefined;
  #staysUnread = false;
  #taken = 0;
  #lastSent = '';
  #timer: NodeJS.Timeout | undefined;
  #stopReading: Unwrap | undefined;

  constructor(context: ProtectContext) {
    this.#context = context;
  }

  setKeys(request: KeyRequest): void {
    this.#request = request;
    this.checkPtys();
  }

  setShared(shared: boolean): void {
    this.#shared = shared;
    this.#apply();
  }

  /** Call it before the write goes out, with the addon's flags for it. */
  noteWrite(size: number, flags: number): void {
    const isFirst = size > 0 && !this.#hasWritten;
    if (!isFirst && (flags & SCREEN_FLAGS) === this.#screenFlags) return;
    this.#hasWritten ||= isFirst;
    this.#screenFlags = flags & SCREEN_FLAGS;
    this.#apply();
  }

  /** By default a program that holds a pty keeps its keys, since they are for the program inside. */
  checkPtys(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#request.named === undefined && this.#rawStreams().length > 0)
      this.#holdsPty = holdsPty();
    this.#apply();
  }

  /** For ptys that are opened or closed in ways that nothing tells us of. */
  checkPtysSoon(): void {
    if (this.#context.id && this.#request.named === undefined)
      this.#timer ??= setTimeout(() => this.checkPtys(), CHECK_DELAY).unref();
  }

  #rawStreams(): ReadStream[] {
    return this.#context.readers().filter(({ isRaw }) => isRaw);
  }

  /** Each key is taken only while we know that we can finish its job. */
  #defaultKeys(): number {
    if (this.#holdsPty) return 0;
    const { resumes } = this.#request;
    const canUndo = resumes || (this.#hasWritten && !(this.#screenFlags & WriteFlag.CannotUndo));
    const canRedo = resumes || (canUndo && !(this.#screenFlags & WriteFlag.CannotRedo));
    const isDeaf = this.#rawStreams().some(listensButNeverReads);
    return (
      (isDeaf ? KeyFlag.Intr : 0) | (canUndo ? KeyFlag.Quit : 0) | (canRedo ? KeyFlag.Susp : 0)
    );
  }

  /**
   * The kernel's ^Z stops a wrapper at once, and the shell's prompt then races our restore. So we read that
   * key, and restore first. If no stream reads, only the kernel can have it.
   */
  #mustReadSusp(): boolean {
    if (!this.#job?.underWrapper) return false;
    const isUnread = (): boolean => {
      const streams = this.#rawStreams();
      return streams.length > 0 && !streams.some(isReading);
    };
    this.#staysUnread &&= isUnread();
    // Most programs begin to read just after they switch raw mode on.
    if (!this.#staysUnread && isUnread())
      process.nextTick(() => (this.#staysUnread = isUnread()) && this.#apply());
    return !this.#staysUnread;
  }

  #apply(): void {
    const { id } = this.#context;
    if (!id) return;
    // The streams of Bun and Deno do not show us their input.
    this.#job ??= {
      canStop: stopWouldBe() === 'noticed',
      underWrapper: isNode && isUnderWrapper(),
    };
    const { named } = this.#request;
    this.#taken = (named ?? this.#defaultKeys()) & (this.#job.canStop ? ~0 : ~KeyFlag.Susp);
    // A child must find the settings that it would without us.
    const byKernel = this.#shared ? 0 : this.#taken & (this.#mustReadSusp() ? ~KeyFlag.Susp : ~0);
    const reads = this.#taken !== 0 && (Boolean(named) || this.#shared || this.#job.underWrapper);
    if (!reads) this.#stopReading?.();
    this.#stopReading = reads ? (this.#stopReading ?? this.#read()) : undefined;
    const choice = [byKernel, named !== undefined] as const;
    if (String(choice) !== this.#lastSent) addon().setKeys(id, ...choice);
    this.#lastSent = String(choice);
  }

  #read(): Unwrap {
    return undoAll(
      interceptKeys(this.#context, () => [this.#taken, Boolean(this.#request.named)]),
      observeFlow(() => this.#apply()),
    );
  }
}
