// Draws the last picture after `fg`, unless the program does so itself.
import { addon, clearTimeout, setTimeout } from '../../base';
import type { Size } from '../../emulator';
import { refreshSize } from '../node/size';
import type { Host } from './host';
import { onlySwitchesModes, openingOf } from './picture/opening';
import type { Recorder } from './picture/recorder';
import { formFor, type Picture, replacing } from './picture/render';

/** How long a SIGCONT listener gets to draw before we do, in milliseconds. */
const LISTENER_TURN = 50;

export class Painter {
  /** The shell has written over the picture, and no one has drawn it again. */
  due = false;
  /** We have drawn this with its long lines wrapped, and the program has yet to show what it expects. */
  #wrapped: (Picture & Size) | undefined;
  /** The program has its turn to draw, so what it writes now may take the place of our picture. */
  #asking = false;
  #askingEnds: NodeJS.Timeout | undefined;
  readonly #host: Host;
  readonly #recorder: Recorder;

  constructor(host: Host, recorder: Recorder) {
    this.#host = host;
    this.#recorder = recorder;
  }

  /** Whether `adapt` has something to decide. */
  get mayAdapt(): boolean {
    return this.#wrapped !== undefined;
  }

  /** What we have drawn is no longer at the cursor. */
  forget(): void {
    this.#wrapped = undefined;
  }

  /** Gives the program its turn to draw. `ask` tells it so, and `finish` is called when the turn is over. */
  ask(ask: () => void, finish: () => void): void {
    const end = (): void => {
      this.#asking = false;
      finish();
    };
    this.#asking = true;
    clearTimeout(this.#askingEnds);
    try {
      ask();
    } finally {
      if (process.listenerCount('SIGCONT') === 0) end();
      else this.#askingEnds = setTimeout(end, LISTENER_TURN).unref();
    }
  }

  /** Most libraries write only what has changed, so the picture must be there before this write. */
  drawBefore(bytes: Uint8Array): void {
    const next = openingOf(bytes);
    if (this.#asking && !next) return;
    this.due = false;
    if (this.#asking && !next?.moves) return this.#recorder.forget();
    const size = this.#windowSize();
    if (!size) return;
    refreshSize();
    const picture = this.#recorder.picture(size);
    this.#paint(formFor(picture, next).output);
    if (!next && picture.wrapped.output !== picture.clipped.output)
      this.#wrapped = { ...picture, ...size };
  }

  /** Cuts the long lines off after all, if this write would otherwise leave rows of them behind. */
  adapt(bytes: Uint8Array): void {
    const [picture, next] = [this.#wrapped, openingOf(bytes)];
    if (!picture || onlySwitchesModes(bytes)) return;
    this.forget();
    if (
      formFor(picture, next) === picture.clipped &&
      this.#windowSize()?.columns === picture.columns
    )
      this.#paint(replacing(picture.wrapped, picture.clipped));
  }

  #windowSize(): Size | undefined {
    const size = addon().tcgetwinsize(addon().guardDescriptor(this.#host.id));
    return typeof size === 'number' ? undefined : { rows: size[0], columns: size[1] };
  }

  #paint(output: string): void {
    addon().repaint(this.#host.id, Buffer.from(output));
  }
}
