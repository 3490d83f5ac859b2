// Leaving the alternate screen wipes it, and with it the reason that a failing program has just given.
// So the addon is told the plain text that went to stderr there, in the present turn of the event loop.
import { addon, clearImmediate, setImmediate } from '../base';
import { MAX_EXIT_MESSAGE, WriteFlag } from '../base/enums';
import { listen, undoAll, type Unwrap } from '../node/wrap';
import type { ProtectContext } from './context';

/** The private modes but the alternate screen's. Clean-up code switches them, and they erase nothing. */
const MODES = /\x1b\[\?(?![\d;]*4[79])[\d;]*[hl]/g;
/** Anything else but text and colours may draw over a message. */
const NOT_PLAIN = /\x1b(?!\[[\d;:]*m)|\r(?!\n)|\x08/;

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
    const text = Buffer.from(bytes).toString('latin1').replace(MODES, '');
    if (!onAlternate || flags & WriteFlag.InSequence || NOT_PLAIN.test(text)) this.forget();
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
