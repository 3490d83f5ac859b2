// The child processes that are alive, and whether one of them has the terminal.
import { addon } from '../base';
import { ChildUse } from '../base/enums';
import { TERMIOS_SET } from '../termios';
import { isOwnTerminal } from '../guard/foreground';
import { type ChildStart, watchChildren } from '../node/child-processes';
import { isReading } from '../node/read-streams';
import { observeFlow } from '../node/protect-hooks';
import { subscribe } from '../node/listen';
import { undoAll, type Unwrap } from '../node/wrap';
import type { ProtectContext } from './context';

interface TrackedChild {
  /** It has the terminal as stdin, and the program has not switched raw mode on since. */
  hasInput: boolean;
  synchronous: boolean;
}

export interface ChildTrackerObserver {
  /** Called when `childUse` may have changed. */
  onChange(): void;
  /** Called at the start and the end of a child that shares stdout, and so may change anything on the screen. */
  onScreenChanged(): void;
}

export class ChildTracker {
  readonly #context: ProtectContext;
  readonly #observer: ChildTrackerObserver;
  readonly #alive = new Set<TrackedChild>();
  #unwatchProgram: Unwrap | undefined;
  #lastSent = ChildUse.None;

  constructor(context: ProtectContext, observer: ChildTrackerObserver) {
    this.#context = context;
    this.#observer = observer;
  }

  watch(): Unwrap {
    return undoAll(
      watchChildren((child) => this.#track(child)),
      () => {
        this.#alive.clear();
        this.#unwatchProgram?.();
        this.updateGuard();
      },
    );
  }

  /** Whether a child has the terminal as its stdin. */
  get anyHasInput(): boolean {
    return [...this.#alive].some(({ hasInput }) => hasInput);
  }

  get childUse(): ChildUse {
    if (this.#alive.size === 0) return ChildUse.None;
    const blocked = [...this.#alive].some(({ synchronous }) => synchronous);
    const reading = !blocked && this.#context.readers().some(isReading);
    if (this.anyHasInput) return reading ? ChildUse.Possible : ChildUse.Certain;
    return reading ? ChildUse.Unlikely : ChildUse.Possible;
  }

  /** A program that switches raw mode on wants the terminal for itself. */
  noteSwitch(raw: boolean): void {
    if (raw) for (const child of this.#alive) child.hasInput = false;
    this.updateGuard(this.#alive.size > 0);
  }

  /** Passes `childUse` to the guard. With `force`, the guard reads the settings even if that has not changed. */
  updateGuard(force = false): void {
    const { childUse } = this;
    if (this.#context.id && (force || childUse !== this.#lastSent))
      addon().setChildUse(this.#context.id, (this.#lastSent = childUse));
  }

  #track({ stdin, stdout, synchronous }: ChildStart): (ran: boolean) => void {
    const child = { hasInput: isOwnTerminal(stdin), synchronous };
    const startedRaw = this.#context.readers().some(({ isRaw }) => isRaw);
    const prints = isOwnTerminal(stdout);
    if (this.#alive.size === 0) {
      this.#noteTermios();
      this.#unwatchProgram = this.#watchProgram();
    }
    this.#alive.add(child);
    // By then we know whether it has started.
    if (prints) queueMicrotask(() => this.#alive.has(child) && this.#observer.onScreenChanged());
    this.#observer.onChange();
    return (ran) => {
      if (!this.#alive.delete(child)) return;
      if (this.#alive.size === 0) this.#unwatchProgram?.();
      // At exit, a Node child restores the settings from its start (Node's ResetStdio). What a child
      // such as `execSync('stty …')` has set is meant to last.
      if (!synchronous && this.#context.id) addon().undoChildReset(this.#context.id, startedRaw);
      this.updateGuard(true);
      if (synchronous && !this.anyHasInput) this.#noteTermios();
      if (ran && prints) this.#observer.onScreenChanged();
      this.#observer.onChange();
    };
  }

  /** Any change of the settings from now on is a child's. */
  #noteTermios(): void {
    if (this.#context.id) addon().noteTermios(this.#context.id);
  }

  #watchProgram(): Unwrap {
    return undoAll(
      observeFlow(() => this.#observer.onChange()),
      subscribe(TERMIOS_SET, (fd) => isOwnTerminal(fd as number) && this.#noteTermios()),
    );
  }
}
