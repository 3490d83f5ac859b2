// Chooses the keys that signal in raw mode.
import { ReadStream } from 'node:tty';
import { addon, clearTimeout, setTimeout } from '../../base';
import { keysOfTerminal, raiseKey } from '../input/signals';
import { handleOf, terminalStreams } from '../node/streams';
import { type Unwrap, wrap } from '../node/wrap';
import type { Host } from './host';

/** As native/addon/guard/raw_mode.h numbers them. */
export const Key = { intr: 1, quit: 2, susp: 4 } as const;

/** How soon after any input or output we look for ptys again, in milliseconds. */
const LOOK_DELAY = 250;

/** A master from before we were loaded may only have leaked into this process, unless a stream reads it. */
function hostsTerminal(): boolean {
  const isRead = (fd: number): boolean =>
    terminalStreams().some((stream) => handleOf(stream) === fd);
  return addon()
    .ptyMasters()
    .some(([fd, openAtLoad]) => !openAtLoad || isRead(fd));
}

/** ora listens for ^C on a stream that it never starts, so the key would reach no one. */
const isDeaf = (stream: ReadStream): boolean =>
  stream.readableFlowing === null && stream.listenerCount('data') > 0;

export class Keys {
  readonly #host: Host;
  /** Those that the program has asked for, if it has. */
  #named: number | undefined;
  #wanted = 0;
  #told = '';
  #hostsTerminal = false;
  #timer: NodeJS.Timeout | undefined;
  /** Set while a child has the terminal as its stdin. */
  #stopEmulating: Unwrap | undefined;

  constructor(host: Host) {
    this.#host = host;
  }

  name(keys: number | undefined): void {
    this.#named = keys;
    this.lookForPtys();
  }

  /** A child must find the modes that it would without us. If we get such a key meanwhile, we raise its signal. */
  share(shared: boolean): void {
    if (shared) {
      this.#stopEmulating ??= wrap(
        ReadStream.prototype,
        'push',
        (stream: ReadStream, args: unknown[], call) =>
          call([this.#withoutKeys(stream, args[0]), args[1]]),
      );
    } else {
      this.#stopEmulating?.();
      this.#stopEmulating = undefined;
    }
    this.#apply();
  }

  /** By default a program that holds a pty keeps its keys, since they are for the program inside. */
  lookForPtys(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#named === undefined && this.#rawStreams().length > 0)
      this.#hostsTerminal = hostsTerminal();
    this.#apply();
  }

  /** For ptys that are opened or closed in ways that nothing tells us of. */
  lookSoon(): void {
    if (this.#host.id && this.#named === undefined)
      this.#timer ??= setTimeout(() => this.lookForPtys(), LOOK_DELAY).unref();
  }

  #rawStreams(): ReadStream[] {
    return this.#host.readers().filter(({ isRaw }) => isRaw);
  }

  #apply(): void {
    const { id } = this.#host;
    if (!id) return;
    const usual = Key.quit | Key.susp | (this.#rawStreams().some(isDeaf) ? Key.intr : 0);
    this.#wanted = this.#named ?? (this.#hostsTerminal ? 0 : usual);
    const choice = [this.#stopEmulating ? 0 : this.#wanted, this.#named !== undefined] as const;
    if (String(choice) !== this.#told) addon().setKeys(id, ...choice);
    this.#told = String(choice);
  }

  #withoutKeys(stream: ReadStream, chunk: unknown): unknown {
    const fd = handleOf(stream);
    const ours = stream.isRaw && this.#host.concerns(stream) && addon().isControlling(fd);
    if (!Buffer.isBuffer(chunk) || !ours || !addon().hasProgramModes(this.#host.id)) return chunk;
    const keys = keysOfTerminal(fd, false);
    const rest = chunk.filter((byte) => {
      const key = keys.get(byte);
      if (key === undefined || key === 'dsusp' || !(this.#wanted & Key[key])) return true;
      raiseKey(fd, key);
      return false;
    });
    return rest.length === chunk.length ? chunk : rest;
  }
}
