// Leaving the alternate screen wipes it, and with it the reason that a failing program has just given.
import { addon } from '../../base';
import { listen, type Unwrap } from '../node/wrap';
import { Fact } from './facts';
import type { Host } from './host';

/** In bytes, as native/addon/guard/terminal.h has it. Of more, the end is kept. */
const MAX_LAST_WORDS = 8192;
/** Words are no longer the last if the program still draws this many milliseconds after them. */
const STALE = 1000;

const SEQUENCES = /\x1b(?:\[[0-?]*[ -/]*[@-~]|[\]P^_X][^\x07\x1b]*\x07?|[ -/]*[0-~]?)/g;
const COLOURS = /^\x1b\[[\d;:]*m$/;
/** Whatever moves the cursor or erases, and so is no plain message. */
const DRAWS = /\x1b(?:\[[\d;]*[@A-MPSTXdfu]|[8Mc])|\r(?!\n)|\x08/;
const CLEARS = /\x1b(?:\[\d*J|c)/;

export class LastWords {
  readonly #host: Host;
  /** A character for each byte. */
  #words = '';
  #saidAt = 0;
  /** The program draws its frames on stderr, so only whole lines are a message. */
  #drawsOnStderr = false;
  #failing = false;
  #unlisten: Unwrap | undefined;

  constructor(host: Host) {
    this.#host = host;
  }

  stop(): void {
    this.#unlisten?.();
  }

  note(bytes: Uint8Array, facts: number, toStderr: boolean): void {
    const onAlternate = Boolean(facts & Fact.OnAlternate);
    if (!this.#words && !(toStderr && onAlternate)) return;
    const text = Buffer.from(bytes.subarray(-MAX_LAST_WORDS)).toString('latin1');
    const plain = text.replace(SEQUENCES, (sequence) => (COLOURS.test(sequence) ? sequence : ''));
    const draws = DRAWS.test(text) || Boolean(facts & Fact.InSequence);
    const hasText = plain.replace(SEQUENCES, '').trim() !== '';
    if (toStderr && onAlternate && !draws) {
      this.#add(plain);
    } else if (toStderr ? draws || hasText : CLEARS.test(text) || (hasText && this.#isStale())) {
      this.#drawsOnStderr ||= toStderr && draws;
      this.#words = '';
    }
    this.#handOver();
  }

  #isStale(): boolean {
    return performance.now() - this.#saidAt > STALE;
  }

  #add(text: string): void {
    this.#words = (this.#words + text).slice(-MAX_LAST_WORDS);
    this.#saidAt = performance.now();
    // Other listeners may still write after this one.
    this.#unlisten ??= listen('exit', (code: number) => {
      this.#failing = Number(code) !== 0;
      this.#handOver();
    });
    // A listener that is added during 'exit' is not called.
    if ((process as { _exiting?: boolean })._exiting)
      this.#failing = Boolean(Number(process.exitCode ?? 0));
  }

  #handOver(): void {
    const whole = this.#words.endsWith('\n');
    const isMessage =
      this.#words.replace(SEQUENCES, '').trim() !== '' && (whole || !this.#drawsOnStderr);
    const ending = (this.#words.includes('\x1b') ? '\x1b[0m' : '') + (whole ? '' : '\n');
    const text = isMessage ? this.#words + ending : '';
    addon().setLastWords(
      this.#host.id,
      Buffer.from(text.slice(-MAX_LAST_WORDS), 'latin1'),
      this.#failing,
    );
  }
}
