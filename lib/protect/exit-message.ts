// Leaving the alternate screen wipes it, and with it the reason that a failing program has just given.
// So the addon is told the plain text that went to stderr there, in the present turn of the event loop.
import { addon, clearImmediate, setImmediate } from '../base';
import { MAX_EXIT_MESSAGE, WriteFlag } from '../base/enums';
import { ALTERNATE_SCREEN_MODES } from '../escapes/mode-table';
import { tokenize } from '../escapes/tokenizer';
import { listen } from '../node/listen';
import { undoAll, type Unwrap } from '../node/wrap';
import type { ProtectContext } from './context';

/** The plain text and the colours of a write, or `undefined` if it has more, which may draw over a message. */
function messageIn(bytes: Uint8Array): string | undefined {
  let message = '';
  for (const { text, name, numbers } of tokenize(bytes)) {
    // Clean-up code switches the other private modes, and they erase nothing.
    if (
      /^\[\?[hl]$/.test(name ?? '') &&
      !numbers.some((mode) => ALTERNATE_SCREEN_MODES.includes(mode))
    )
      continue;
    if (name !== undefined && name !== '[m') return undefined;
    message += text;
  }
  return /\r(?!\n)|\x08/.test(message) ? undefined : message;
}

export class ExitMessage {
  readonly #context: ProtectContext;
  /** A character for each byte. */
  #text = '';
  /** The text's turn is over. It counts again if the event loop ends without another. */
  #isPast = false;
  #immediate: NodeJS.Immediate | undefined;
  #failing = false;
  #unlisten: Unwrap | undefined;

  constructor(context: ProtectContext) {
    this.#context = context;
  }

  stop(): void {
    this.#unlisten?.();
  }

  forget(): void {
    if (!this.#text) return;
    clearImmediate(this.#immediate);
    this.#text = '';
    this.#updateGuard();
  }

  note(bytes: Uint8Array, flags: number, toStderr: boolean): void {
    if (this.#isPast) this.forget();
    const onAlternate = flags & WriteFlag.OnAlternate;
    if (!this.#text && !(toStderr && onAlternate)) return;
    const text = onAlternate && !(flags & WriteFlag.InSequence) ? messageIn(bytes) : undefined;
    if (text === undefined) this.forget();
    else if (toStderr && text) this.#add(text);
  }

  #add(text: string): void {
    if (!this.#text) this.#immediate = setImmediate(() => this.#endTurn());
    this.#text = (this.#text + text).slice(-MAX_EXIT_MESSAGE);
    this.#unlisten ??= undoAll(
      listen('beforeExit', () => this.#setPast(false)),
      listen('exit', (code: number) => {
        this.#failing = Number(code) !== 0;
        this.#updateGuard();
      }),
    );
    // A listener that is added during 'exit' is not called: Node's emit copies the list first.
    if ((process as { _exiting?: boolean })._exiting)
      this.#failing = Boolean(Number(process.exitCode ?? 0));
    this.#setPast(false);
  }

  #endTurn(): void {
    this.#setPast(true);
    this.#immediate = setImmediate(() => this.forget()).unref();
  }

  #setPast(isPast: boolean): void {
    this.#isPast = isPast;
    this.#updateGuard();
  }

  #updateGuard(): void {
    const text = this.#text;
    const ending = (text.includes('\x1b') ? '\x1b[0m' : '') + (text.endsWith('\n') ? '' : '\n');
    const message = this.#isPast || !text.trim() ? '' : (text + ending).slice(-MAX_EXIT_MESSAGE);
    addon().setExitMessage(this.#context.id, Buffer.from(message, 'latin1'), this.#failing);
  }
}
