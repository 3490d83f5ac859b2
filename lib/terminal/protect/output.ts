// Shows the addon what the program writes to its terminal, and draws the last picture after `fg`.
import type { WriteStream } from 'node:tty';
import { addon, clearTimeout, setTimeout } from '../../base';
import { refreshSize } from '../node/size';
import { undoAll, type Unwrap } from '../node/wrap';
import { interceptWrites, isStillWriting, type Write } from '../node/writes';
import { Fact } from './facts';
import type { Host } from './host';
import { LastWords } from './last-words';
import { Recorder } from './picture/recorder';

const ESC = 0x1b;
const NOTHING = new Uint8Array(0);

/** How long a SIGCONT listener gets to draw before we do, in milliseconds. */
const LISTENER_TURN = 50;
/** So much of a write is looked at, to learn how it begins. */
const OPENING = 4096;
/** The first thing that a write does: it goes up into the old picture, or it starts a new one. */
const FIRST_ACT =
  /(?<up>\x1b\[\d*[AFu]|\x1b[M8])|(?<anew>\x1b\[[\d;]*[Hf]|\x1b\[2J|\x1bc|[\n -\xff])|\x1b(?:\[[0-?]*[ -/]*[@-~]|[\]P^_X][^\x07\x1b]*|[ -/]*[0-~])/g;

function firstAct(bytes: Uint8Array): 'up' | 'anew' | undefined {
  const opening = Buffer.from(bytes.subarray(0, OPENING)).toString('latin1');
  for (const { groups } of opening.matchAll(FIRST_ACT)) {
    if (groups?.up) return 'up';
    if (groups?.anew) return 'anew';
  }
  return undefined;
}

export class OutputFollower {
  readonly #host: Host;
  readonly #recorder = new Recorder();
  readonly #lastWords: LastWords;
  #drawing = false;
  /** The shell has written over the picture, and no one has drawn it again. */
  #due = false;
  /** The program has the chance to draw, so what it writes now may take the place of our picture. */
  #asking = false;
  #askingEnds: NodeJS.Timeout | undefined;

  constructor(host: Host) {
    this.#host = host;
    this.#lastWords = new LastWords(host);
  }

  /** @param onWrite Called at each write to the protected terminal. */
  watch(onWrite: () => void): Unwrap {
    return undoAll(
      interceptWrites((write) => {
        if (!this.#host.concerns(write.stream)) return write.send();
        onWrite();
        return this.#follow(write);
      }),
      () => this.#lastWords.stop(),
      () => this.#recorder.forget(),
    );
  }

  /** Takes in a change that no write has shown, and draws the picture if that is due. */
  update(): void {
    this.#note(this.#recorder.stage(NOTHING, 'utf8'));
    addon().endWrite();
  }

  /** What has been written so far may no longer be on the screen. */
  forget(): void {
    this.#recorder.forget();
  }

  /** Runs `ask`, and draws the picture unless that makes the program draw. */
  redraw(ask: () => void): void {
    const finish = (): void => {
      this.#asking = false;
      this.update();
    };
    this.#asking = true;
    clearTimeout(this.#askingEnds);
    try {
      ask();
    } finally {
      if (process.listenerCount('SIGCONT') === 0) finish();
      else this.#askingEnds = setTimeout(finish, LISTENER_TURN).unref();
    }
  }

  #follow(write: Write): unknown {
    const { stream } = write;
    const bytes = this.#recorder.stage(write.chunk, write.encoding);
    try {
      const facts = this.#note(bytes, stream);
      this.#lastWords.note(bytes, facts, (stream as { fd?: number }).fd === 2);
      return write.send(bytes);
    } finally {
      addon().endWrite();
      if (isStillWriting(stream)) this.#recorder.spareLast();
    }
  }

  #note(bytes: Uint8Array, stream?: WriteStream): number {
    if (!this.#host.id && bytes.includes(ESC)) this.#host.engage();
    const { id } = this.#host;
    let facts: Fact | 0 = 0;
    while (id) {
      if (this.#due) this.#drawBefore(bytes);
      facts = addon().beginWrite(id, bytes);
      if (facts !== Fact.Overwritten) break;
      this.#due = this.#drawing;
    }
    this.#drawing = Boolean(facts & Fact.Drawing);
    this.#recorder.commit(facts, stream);
    return facts;
  }

  /** Most libraries write only what has changed, so the picture must be there before they do. */
  #drawBefore(bytes: Uint8Array): void {
    const act = this.#asking ? firstAct(bytes) : 'up';
    if (act === undefined) return;
    this.#due = false;
    if (act === 'anew') return this.#recorder.forget();
    const { id } = this.#host;
    const size = addon().tcgetwinsize(addon().guardDescriptor(id));
    if (typeof size === 'number') return;
    refreshSize();
    const [rows, columns] = size;
    addon().repaint(id, Buffer.from(this.#recorder.picture({ rows, columns })));
  }
}
