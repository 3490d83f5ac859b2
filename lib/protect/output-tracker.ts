// Shows the addon what the program writes to its terminal, and keeps that for drawing it again.
import type { WriteStream } from 'node:tty';
import { addon, clearTimeout, setTimeout } from '../base';
import { WriteFlag } from '../base/enums';
import { ESC } from '../escapes/tokenizer';
import { undoAll, type Unwrap } from '../node/wrap';
import { bytesOf, interceptWrites, isStillWriting, type Write } from '../node/write-streams';
import type { ProtectContext } from './context';
import { ExitMessage } from './exit-message';
import { OutputBacklog } from './output-backlog';
import type { Redrawer } from './redraw/redrawer';

const NOTHING = new Uint8Array(0);

/** A backlog of up to so many bytes is quick to parse at `fg`, so the emulator is not started for it. */
const SHORT_BACKLOG = 32 * 1024;
/** The emulator catches up in slices of so many ms: one after another, or a pause apart if the program writes. */
const SLICE = 4;
const PAUSE = 100;
/** A slice could not keep up with more bytes than this in one pause, so it is left out. */
const TOO_FAST = 64 * 1024;

export class OutputTracker {
  readonly #context: ProtectContext;
  readonly #backlog = new OutputBacklog();
  readonly #exitMessage: ExitMessage;
  readonly #onNoted: (size: number, flags: number) => void;
  #redrawer: Redrawer | undefined;
  #drawing = false;
  /** The shell has written over what the program drew, and no one has drawn it again. */
  #redrawDue = false;
  #timer: NodeJS.Timeout | undefined;

  /** @param onNoted Called with a write's size and flags, before it goes out. */
  constructor(context: ProtectContext, onNoted: (size: number, flags: number) => void) {
    this.#context = context;
    this.#onNoted = onNoted;
    this.#exitMessage = new ExitMessage(context);
  }

  /** @param onWrite Called at each write to the protected terminal. */
  watch(onWrite: () => void): Unwrap {
    return undoAll(
      interceptWrites((write) => {
        if (!this.#context.concerns(write.stream)) return write.send();
        onWrite();
        return this.#follow(write);
      }),
      () => this.#exitMessage.stop(),
      () => this.forget(),
    );
  }

  /** Takes in a change that no write has shown, and draws the screen again if that is due. */
  update(): void {
    this.#note(this.#backlog.stage(NOTHING, 'utf8'));
    addon().endWrite();
  }

  /** What has been written so far may no longer be on the screen. */
  forget(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#exitMessage.forget();
    this.#backlog.clear('below others');
    this.#redrawer?.forget();
  }

  /** Runs `ask`, and draws the screen again unless that makes the program draw. */
  redraw(ask: () => void): void {
    const redrawer = this.#loadRedrawer();
    if (redrawer) redrawer.ask(ask, () => this.update());
    else ask();
  }

  /** If its file is gone, as after an upgrade, nothing is drawn again. */
  #loadRedrawer(): Redrawer | undefined {
    try {
      const { Redrawer } = require('./redraw/redrawer') as typeof import('./redraw/redrawer');
      return (this.#redrawer ??= new Redrawer(this.#context, this.#backlog));
    } catch {
      return this.#redrawer;
    }
  }

  #follow(write: Write): unknown {
    const { stream } = write;
    if (this.#redrawer?.mayAdapt) {
      this.update();
      this.#redrawer.adapt(bytesOf(write));
    }
    const bytes = this.#backlog.stage(write.chunk, write.encoding);
    try {
      const flags = this.#note(bytes, stream);
      this.#exitMessage.note(bytes, flags, (stream as { fd?: number }).fd === 2);
      return this.#send(write);
    } finally {
      addon().endWrite();
    }
  }

  /** If libuv leaves a part of the write for later, the addon knows until it has gone out. */
  #send(write: Write): unknown {
    let isDone = false;
    let isCounted = false;
    const result = write.send(undefined, (...args) => {
      isDone = true;
      if (isCounted) addon().countUnfinishedWrites(-1);
      write.done?.(...args);
    });
    isCounted = !isDone && isStillWriting(write.stream);
    if (isCounted) addon().countUnfinishedWrites(1);
    return result;
  }

  #note(bytes: Uint8Array, stream?: WriteStream): number {
    if (!this.#context.id && bytes.includes(ESC)) this.#context.ensureGuard();
    const { id } = this.#context;
    let flags: WriteFlag | 0 = 0;
    while (id) {
      if (this.#redrawDue) this.#redrawDue = this.#loadRedrawer()?.drawBefore(bytes) === false;
      flags = addon().beginWrite(id, bytes);
      if (flags & (WriteFlag.Overwritten | WriteFlag.ScreenChanged)) this.#redrawer?.forget();
      if (flags !== WriteFlag.Overwritten) break;
      this.#redrawDue = this.#drawing;
    }
    this.#drawing = Boolean(flags & WriteFlag.Drawing);
    this.#backlog.commit(flags, stream);
    this.#onNoted(bytes.length, flags);
    if (this.#drawing && !this.#timer && this.#backlog.size > SHORT_BACKLOG)
      this.#catchUpLater(PAUSE);
    return flags;
  }

  #catchUpLater(delay: number): void {
    const before = this.#backlog.size;
    this.#timer = setTimeout(() => {
      const written = Math.abs(this.#backlog.size - before);
      const behind = written > TOO_FAST || this.#loadRedrawer()?.replay.catchUp(SLICE) === false;
      this.#timer = undefined;
      if (behind) this.#catchUpLater(written === 0 ? 0 : PAUSE);
    }, delay).unref();
  }
}
