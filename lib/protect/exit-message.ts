// Leaving the alternate screen wipes it, and with it the reason that a failing program has just given.
import { addon } from '../base';
import { MAX_EXIT_MESSAGE, WriteFlag } from '../base/enums';
import { type Token, tokenize } from '../escapes/tokenizer';
import { listen, type Unwrap } from '../node/wrap';
import type { ProtectContext } from './context';

/** A text is no exit message if the program still draws this many milliseconds after it. */
const STALE = 1000;

/** Whatever moves the cursor or erases, and so is no plain message. */
const isDrawing = ({ text, name }: Token): boolean =>
  name === undefined ? /\r(?!\n)|\x08/.test(text) : /^(\[[@A-MPSTXdfu]|[8Mc])$/.test(name);
const isClearing = ({ name }: Token): boolean => name === '[J' || name === 'c';
const isText = ({ text, name }: Token): boolean => name === undefined && text.trim() !== '';

export class ExitMessage {
  readonly #context: ProtectContext;
  /** A character for each byte. */
  #text = '';
  #writtenAt = 0;
  /** The program draws its frames on stderr, so only whole lines are a message. */
  #drawsOnStderr = false;
  #failing = false;
  #unlisten: Unwrap | undefined;

  constructor(context: ProtectContext) {
    this.#context = context;
  }

  stop(): void {
    this.#unlisten?.();
  }

  note(bytes: Uint8Array, flags: number, toStderr: boolean): void {
    const onAlternate = Boolean(flags & WriteFlag.OnAlternate);
    if (!this.#text && !(toStderr && onAlternate)) return;
    const tokens = [...tokenize(bytes.subarray(-MAX_EXIT_MESSAGE))];
    const draws = tokens.some(isDrawing) || Boolean(flags & WriteFlag.InSequence);
    const hasText = tokens.some(isText);
    if (toStderr && onAlternate && !draws) {
      this.#add(tokens.map(({ text, name = '[m' }) => (name === '[m' ? text : '')).join(''));
    } else if (
      toStderr ? draws || hasText : tokens.some(isClearing) || (hasText && this.#isStale())
    ) {
      this.#drawsOnStderr ||= toStderr && draws;
      this.#text = '';
    }
    this.#updateGuard();
  }

  #isStale(): boolean {
    return performance.now() - this.#writtenAt > STALE;
  }

  #add(text: string): void {
    this.#text = (this.#text + text).slice(-MAX_EXIT_MESSAGE);
    this.#writtenAt = performance.now();
    // Other listeners may still write after this one.
    this.#unlisten ??= listen('exit', (code: number) => {
      this.#failing = Number(code) !== 0;
      this.#updateGuard();
    });
    // A listener that is added during 'exit' is not called: Node's emit copies the list first.
    if ((process as { _exiting?: boolean })._exiting)
      this.#failing = Boolean(Number(process.exitCode ?? 0));
  }

  #updateGuard(): void {
    const whole = this.#text.endsWith('\n');
    const isMessage =
      [...tokenize(Buffer.from(this.#text, 'latin1'))].some(isText) &&
      (whole || !this.#drawsOnStderr);
    const ending = (this.#text.includes('\x1b') ? '\x1b[0m' : '') + (whole ? '' : '\n');
    const text = isMessage ? this.#text + ending : '';
    addon().setExitMessage(
      this.#context.id,
      Buffer.from(text.slice(-MAX_EXIT_MESSAGE), 'latin1'),
      this.#failing,
    );
  }
}
