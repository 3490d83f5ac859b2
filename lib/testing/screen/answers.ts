// Answers a program's queries, and knows which got no answer.
import { escapeText, wrongType } from '../../base';
import { queriesIn } from '../../escapes/queries';
import { SequenceStream } from '../../escapes/tokenizer';
import type { JobRecord } from '../harness/record';
import { sentences } from '../quote';
import { Emulator } from './emulator';
import { type Profile, USUAL } from './options';

/** Queries from before the emulator's start are looked for in this much output. */
const SEARCHED_OUTPUT = 256 * 1024;
const [KEPT, SHOWN, SHOWN_LENGTH] = [64, 6, 40];

/** What would bring a query its answer. */
function adviceFor(query: string): string {
  if (query === '\x1b[?u') return 'Pass screen: { kittyKeyboard: true } to spawnJob.';
  let isKnown = false;
  const emulator = new Emulator({ rows: 2, columns: 2 });
  emulator.onReply(() => (isKnown = true));
  emulator.write(query);
  return isKnown
    ? 'Pass screen: true to spawnJob.'
    : 'If it needs one, pass screen: { answer } to spawnJob.';
}

export class Answers {
  onReply: (reply: string) => void = () => undefined;
  /** Gets what the test's `answer` throws. */
  onError: (error: unknown) => void = () => undefined;
  readonly #record: JobRecord;
  readonly #answer: Profile['answer'];
  readonly #stream = new SequenceStream();
  /** The position in the output from which on queries are answered. */
  #from = Infinity;
  #usual = '';
  /** The last queries since then that got no answer, each with its end, and whether the test chose that. */
  readonly #open = new Map<string, { end: number; isChosen: boolean }>();

  constructor(record: JobRecord, { answer } = USUAL) {
    this.#record = record;
    this.#answer = answer;
  }

  start(emulator: Emulator, position: number): void {
    this.#from = position;
    emulator.onReply((reply) => (this.#usual += reply));
  }

  /** Has `write` show the emulator a stretch of output, and answers each query as it passes. */
  follow(from: number, to: number, write: (from: number, to: number) => void): void {
    if (from < this.#from) return write(from, to);
    let at = from;
    for (const [query, end] of queriesIn(this.#stream, this.#record.output.bytes(from, to))) {
      write(at, (at = from + end));
      const chosen = this.#choose(query);
      const isAnswered = this.#send(chosen === undefined ? this.#usual : (chosen ?? ''));
      this.#open.delete(query);
      if (!isAnswered) this.#open.set(query, { end: at, isChosen: chosen !== undefined });
      if (this.#open.size > KEPT) this.#open.delete(this.#open.keys().next().value as string);
    }
    write(at, to);
    // xterm.js answers a string at the first byte of its terminator.
    if (!this.#stream.inSequence) this.#send(this.#usual);
  }

  /** Sentences about the queries that neither the emulator nor the test has answered. */
  describeOpen(): string {
    const { output, answeredTo } = this.#record;
    const to = Math.min(this.#from, output.end);
    const early = output.bytes(Math.max(answeredTo, to - SEARCHED_OUTPUT), to);
    const open = new Map(queriesIn(new SequenceStream(), early).map(([query]) => [query, false]));
    for (const [query, { end, isChosen }] of this.#open)
      if (end > answeredTo) open.set(query, isChosen);

    const byAdvice = new Map<string, string[]>();
    for (const [query, isChosen] of [...open].slice(-KEPT)) {
      const advice = isChosen ? 'screen.answer chose that.' : adviceFor(query);
      const shown = `"${escapeText(query.slice(0, SHOWN_LENGTH))}"${query.length > SHOWN_LENGTH ? '…' : ''}`;
      byAdvice.set(advice, [...(byAdvice.get(advice) ?? []), shown]);
    }
    const parts = [...byAdvice].map(
      ([advice, all]) =>
        `It has asked the terminal ${all.slice(-SHOWN).join(', ')}${all.length > SHOWN ? ' and more' : ''}, and got no answer. ${advice}`,
    );
    return sentences(...parts);
  }

  #choose(query: string): string | null | undefined {
    try {
      const reply: unknown = this.#answer?.call(undefined, query);
      if (reply === undefined || reply === null || typeof reply === 'string') return reply;
      throw wrongType("screen.answer's result", 'a string, null or undefined', reply);
    } catch (error) {
      this.onError(error);
      return null;
    }
  }

  #send(reply: string): boolean {
    this.#usual = '';
    if (reply) this.onReply(reply);
    return reply !== '';
  }
}
