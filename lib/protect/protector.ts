// The one object that all calls of protect() share.
import { type ReadStream, WriteStream } from 'node:tty';
import { ChildUse, GuardFlag } from '../base/enums';
import { PTY_OPENED } from '../termios';
import { ifOwnTerminal, isOwnTerminal } from '../guard/foreground';
import { addGuard } from '../guard/guard';
import { isLent } from '../guard/lend';
import { announceSize } from '../node/window-size';
import {
  activeHandles,
  handleOf,
  observeReaders,
  observeSwitches,
  terminalStreams,
} from '../node/read-streams';
import { observeResizeListeners } from '../node/protect-hooks';
import { subscribe } from '../node/listen';
import { undoAll, type Unwrap } from '../node/wrap';
import { outliveHangUp } from './hang-up';
import type { ProtectContext } from './context';
import { RawModeKeys } from './raw-mode-keys';
import { OutputTracker } from './output-tracker';
import { ChildTracker } from './child-tracker';

/** It only watches until the program touches the terminal. Then it makes a guard. */
export class Protector implements ProtectContext {
  id = 0;
  readonly #onResume: () => void;
  readonly #concerned = new WeakMap<object, boolean>();
  readonly keys = new RawModeKeys(this);
  readonly #output = new OutputTracker(this, (size, flags) => this.keys.noteWrite(size, flags));
  readonly #children = new ChildTracker(this, {
    onChange: () => this.#update(),
    // A loan leaves the alternate screen first, so only the guard knows what such a child has changed.
    onScreenChanged: () => isLent() || this.#output.forget(),
  });
  readonly #unwatch: Unwrap;
  #endGuard: (() => void) | undefined;
  /** The `draw` of a resume that waits until a child has left the terminal. */
  #postponed: boolean | undefined;

  constructor(onResume: () => void) {
    this.#onResume = onResume;
    this.#unwatch = undoAll(
      this.#output.watch(() => this.keys.checkPtysSoon()),
      this.#watchInput(),
      this.#watchResizeListeners(),
      this.#children.watch(),
      subscribe(PTY_OPENED, () => this.keys.checkPtys()),
      outliveHangUp(),
    );
  }

  concerns(stream: object): boolean {
    let concerned = this.#concerned.get(stream);
    if (concerned === undefined)
      this.#concerned.set(stream, (concerned = isOwnTerminal(handleOf(stream))));
    return concerned;
  }

  readers(): ReadStream[] {
    return terminalStreams().filter((stream) => this.concerns(stream));
  }

  ensureGuard(): void {
    if (this.id) return;
    const onResume = (draw: boolean): void => this.#resume(draw);
    const guard = ifOwnTerminal((fd) => addGuard(fd, {}, { flags: GuardFlag.Protect, onResume }));
    this.id = guard?.id ?? 0;
    this.#endGuard = guard?.end;
    this.#update();
  }

  end(): void {
    this.#unwatch();
    this.keys.setKeys({ named: 0, resumes: false });
    this.id = 0;
    this.#endGuard?.();
  }

  #update(): void {
    this.#children.updateGuard();
    this.keys.setShared(this.id !== 0 && this.#children.anyHasInput);
    const draw = this.#postponed;
    if (draw !== undefined && this.id) this.#resume(draw);
  }

  #resume(draw: boolean): void {
    this.#postponed = this.#children.childUse === ChildUse.Certain ? draw : undefined;
    if (this.#postponed !== undefined) return;
    if (!draw) return this.#onResume();
    this.#output.redraw(() => {
      this.#onResume();
      announceSize(true);
    });
  }

  #watchInput(): Unwrap {
    const seen = new WeakSet<ReadStream>();
    const onReader = (stream: ReadStream): void => {
      // A new stream may be that of a pty.
      if (seen.has(stream)) this.keys.checkPtysSoon();
      else this.keys.checkPtys();
      seen.add(stream);
      if (this.concerns(stream)) this.#update();
    };
    const observer = {
      before: (stream: ReadStream, mode: unknown): boolean => {
        if (mode && this.concerns(stream)) this.ensureGuard();
        return false;
      },
      after: (stream: ReadStream): void => {
        if (!this.concerns(stream)) return;
        this.#children.noteSwitch(stream.isRaw);
        this.keys.checkPtys();
        this.#update();
        this.#output.update();
      },
    };
    if (this.readers().some(({ isRaw }) => isRaw)) this.ensureGuard();
    if (this.id) this.#output.update();
    return undoAll(observeSwitches(observer), observeReaders(onReader));
  }

  /** A program that draws again on 'resize' wants to hear of `fg`, even if it draws plain text. */
  #watchResizeListeners(): Unwrap {
    const listens = (handle: object): boolean =>
      handle instanceof WriteStream && handle.listenerCount('resize') > 0;
    if (activeHandles().some(listens)) this.ensureGuard();
    return observeResizeListeners((stream) => this.concerns(stream) && this.ensureGuard());
  }
}
