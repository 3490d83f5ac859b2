// Chooses the keys that signal in raw mode.
import type { ReadStream } from 'node:tty';
import { addon, clearTimeout, setTimeout } from '../base';
import { KeyFlag } from '../base/enums';
import { keysOfTerminal, raiseKey } from '../guard/raise-key';
import { shellNoticesStop } from '../guard/suspend';
import { handleOf, terminalStreams } from '../node/read-streams';
import { filterInput } from '../node/protect-hooks';
import { type Unwrap } from '../node/wrap';
import type { ProtectContext } from './context';

export const KEY_FLAGS = { intr: KeyFlag.Intr, quit: KeyFlag.Quit, susp: KeyFlag.Susp };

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
  /** Those that the program has asked for, if it has. */
  #named: number | undefined;
  #wanted = 0;
  #lastSent = '';
  #holdsPty = false;
  #canStop: boolean | undefined;
  #timer: NodeJS.Timeout | undefined;
  /** Set while a child has the terminal as its stdin. */
  #stopEmulating: Unwrap | undefined;

  constructor(context: ProtectContext) {
    this.#context = context;
  }

  setKeys(keys: number | undefined): void {
    this.#named = keys;
    this.checkPtys();
  }

  /** A child must find the settings that it would without us. If we get such a key meanwhile, we raise its signal. */
  setShared(shared: boolean): void {
    if (shared) {
      this.#stopEmulating ??= filterInput((stream, chunk) => this.#withoutKeys(stream, chunk));
    } else {
      this.#stopEmulating?.();
      this.#stopEmulating = undefined;
    }
    this.#apply();
  }

  /** By default a program that holds a pty keeps its keys, since they are for the program inside. */
  checkPtys(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#named === undefined && this.#rawStreams().length > 0) this.#holdsPty = holdsPty();
    this.#apply();
  }

  /** For ptys that are opened or closed in ways that nothing tells us of. */
  checkPtysSoon(): void {
    if (this.#context.id && this.#named === undefined)
      this.#timer ??= setTimeout(() => this.checkPtys(), CHECK_DELAY).unref();
  }

  #rawStreams(): ReadStream[] {
    return this.#context.readers().filter(({ isRaw }) => isRaw);
  }

  #apply(): void {
    const { id } = this.#context;
    if (!id) return;
    const usual =
      KeyFlag.Quit |
      KeyFlag.Susp |
      (this.#rawStreams().some(listensButNeverReads) ? KeyFlag.Intr : 0);
    this.#wanted = this.#named ?? (this.#holdsPty ? 0 : usual);
    if (!(this.#canStop ??= shellNoticesStop() === true)) this.#wanted &= ~KeyFlag.Susp;
    const choice = [this.#stopEmulating ? 0 : this.#wanted, this.#named !== undefined] as const;
    if (String(choice) !== this.#lastSent) addon().setKeys(id, ...choice);
    this.#lastSent = String(choice);
  }

  #withoutKeys(stream: ReadStream, chunk: unknown): unknown {
    const fd = handleOf(stream);
    const ours = stream.isRaw && this.#context.concerns(stream) && addon().isControlling(fd);
    if (!Buffer.isBuffer(chunk) || !ours || !addon().hasProgramTermios(this.#context.id))
      return chunk;
    const keys = keysOfTerminal(fd, false);
    const rest = chunk.filter((byte) => {
      const key = keys.get(byte);
      if (key === undefined || key === 'dsusp' || !(this.#wanted & KEY_FLAGS[key])) return true;
      raiseKey(fd, key);
      return false;
    });
    return rest.length === chunk.length ? chunk : rest;
  }
}
