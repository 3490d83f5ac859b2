// What stands behind every protect().
import type { EventEmitter } from 'node:events';
import { type ReadStream, WriteStream } from 'node:tty';
import { addon } from '../../base';
import { withOwnTerminal } from '../guard/foreground';
import { addGuard, Trait } from '../guard/guard';
import { isInputHeld } from '../node/quiet';
import {
  activeHandles,
  handleOf,
  observeReaders,
  observeSwitches,
  terminalStreams,
} from '../node/streams';
import { subscribe, undoAll, type Unwrap, wrap } from '../node/wrap';
import { OutputFollower, screens } from './output';

/** As native/addon/guard/raw_mode.h numbers them. */
export const Key = { intr: 1, quit: 2, susp: 4 } as const;

/** If we are out of descriptors, or the terminal has hung up, the program goes on as without us. */
export function ifOwnTerminal<T>(use: (fd: number) => T): T | undefined {
  try {
    return withOwnTerminal(use);
  } catch {
    return undefined;
  }
}

/** A job that is stopped or in the background hears of no change of size. */
function announceSize(stream: WriteStream & { _refreshSize?: () => void }): void {
  const { rows, columns } = stream;
  stream._refreshSize?.();
  if (stream.rows === rows && stream.columns === columns) stream.emit('resize');
}

/** It only watches until the program touches the terminal. Then it makes a guard. */
export class Protector {
  id = 0;
  readonly #onResume: () => void;
  readonly #concerned = new WeakMap<object, boolean>();
  readonly #output = new OutputFollower(this);
  readonly #unwatch: Unwrap;
  #endGuard: (() => void) | undefined;
  #keys: number | undefined;
  #appliedKeys = 0;

  constructor(onResume: () => void) {
    this.#onResume = onResume;
    this.#unwatch = undoAll(
      this.#output.stop,
      this.#watchRawMode(),
      this.#watchResizeListeners(),
      this.#watchChildren(),
    );
  }

  /** @param keys The keys that signal in raw mode, or `undefined` for the default. */
  setKeys(keys: number | undefined): void {
    this.#keys = keys;
    this.#applyKeys();
  }

  /** Whether a stream is on the protected terminal. Others, such as a serial line, are left alone. */
  concerns(stream: object): boolean {
    let concerned = this.#concerned.get(stream);
    concerned ??= ifOwnTerminal((fd) => addon().sameTerminal(fd, handleOf(stream))) ?? false;
    this.#concerned.set(stream, concerned);
    return concerned;
  }

  engage(): void {
    if (this.id) return;
    const guard = ifOwnTerminal((fd) =>
      addGuard(fd, {}, { traits: Trait.Protects, onResume: (draw) => this.#resume(draw) }),
    );
    this.id = guard?.id ?? 0;
    this.#endGuard = guard?.end;
    this.#applyKeys();
  }

  end(): void {
    this.#unwatch();
    this.setKeys(0);
    this.id = 0;
    this.#endGuard?.();
  }

  #applyKeys(): void {
    if (!this.id) return;
    // ora listens for ^C on a stream that it never starts, so the key would reach no one.
    const deaf = (stream: ReadStream): boolean =>
      stream.readableFlowing === null && stream.listenerCount('data') > 0;
    const usual = Key.quit | Key.susp | (this.#rawStreams().some(deaf) ? Key.intr : 0);
    const keys = this.#keys ?? usual;
    if (keys !== this.#appliedKeys) addon().setKeys(this.id, (this.#appliedKeys = keys));
  }

  #resume(draw: boolean): void {
    // A prompt for a secret has asked again already, and nothing must be drawn over it.
    if (!draw || isInputHeld()) return this.#onResume();
    this.#output.redraw(() => {
      this.#onResume();
      screens().forEach(announceSize);
    });
  }

  #rawStreams(): ReadStream[] {
    return terminalStreams().filter((stream) => stream.isRaw && this.concerns(stream));
  }

  #watchRawMode(): Unwrap {
    const applyKeys = (): void => this.#applyKeys();
    const observer = {
      before: (stream: ReadStream, mode: unknown): boolean => {
        if (mode && this.concerns(stream)) this.engage();
        return false;
      },
      after: (): void => {
        applyKeys();
        this.#output.update();
      },
    };
    if (this.#rawStreams().length > 0) this.engage();
    if (this.id) this.#output.update();
    return undoAll(observeSwitches(observer), observeReaders(applyKeys));
  }

  /** A program that draws again on 'resize' wants to hear of `fg`, even if it draws plain text. */
  #watchResizeListeners(): Unwrap {
    const listens = (handle: object): boolean =>
      handle instanceof WriteStream && handle.listenerCount('resize') > 0;
    if (activeHandles().some(listens)) this.engage();
    const watch = (method: string): Unwrap =>
      wrap(WriteStream.prototype, method, (stream: object, [event]: unknown[], call) => {
        if (event === 'resize' && this.concerns(stream)) this.engage();
        return call();
      });
    return undoAll(...['on', 'addListener', 'prependListener'].map(watch));
  }

  /** At its exit, a Node child writes back the modes that the terminal had at its start. */
  #watchChildren(): Unwrap {
    const watch = (child: EventEmitter, startedRaw: boolean): void => {
      child.prependOnceListener('exit', () => {
        if (this.id) addon().repairAfterChild(this.id, startedRaw);
      });
    };
    for (const handle of activeHandles()) {
      if ('spawnfile' in handle) watch(handle as object as EventEmitter, false);
    }
    return subscribe('child_process', (message) =>
      watch((message as { process: EventEmitter }).process, this.#rawStreams().length > 0),
    );
  }
}
