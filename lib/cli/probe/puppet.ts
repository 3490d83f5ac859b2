import type { Socket } from 'node:net';
import { systemError } from '../../base';
import { PLACES, REACTIONS } from '../../base/enums';
import { type Inspection, signalNumber } from '../../testing/inspection';
import type { SignalName } from '../../testing';

/** A call's result: a number, or the code of its error. */
type Result = number | string;

/** A process that makes system calls on our orders. */
export class Puppet {
  pid = 0;
  readonly #socket: Socket;
  readonly #inspection: Inspection;
  readonly #nextPuppet: () => Promise<Puppet>;
  readonly #answers: string[] = [];
  #partial = '';
  #asked = 0;

  constructor(socket: Socket, inspection: Inspection, nextPuppet: () => Promise<Puppet>) {
    this.#socket = socket;
    this.#inspection = inspection;
    this.#nextPuppet = nextPuppet;
    socket.setEncoding('latin1').on('close', () => inspection.poke());
    socket.on('data', (text: string) => {
      const lines = (this.#partial + text).split('\n');
      this.#partial = lines.pop() ?? '';
      this.#answers.push(...lines);
      inspection.poke();
    });
  }

  /** Takes the first answer, which comes unasked. */
  async greet(): Promise<this> {
    this.pid = Number((await this.#answer('start')).result);
    return this;
  }

  /** Whether it runs. A stopped or dead puppet makes this fail. */
  async answers(): Promise<boolean> {
    return (await this.#call('pid')) === this.pid;
  }

  handle(signal: SignalName, reaction: (typeof REACTIONS)[number] = 'count'): Promise<Result> {
    return this.#call('handle', signalNumber(signal), REACTIONS.indexOf(reaction));
  }

  /** Resolves with whether the signal is blocked afterwards. */
  async block(signal: SignalName): Promise<boolean> {
    return (await this.#call('block', signalNumber(signal))) === 1;
  }

  async pending(signal: SignalName): Promise<boolean> {
    return (await this.#call('pending', signalNumber(signal))) === 1;
  }

  /** How often it has caught a signal, once that is `atLeast`. */
  caught(signal: SignalName, atLeast = 0): Promise<Result> {
    return this.#call('caught', signalNumber(signal), atLeast);
  }

  signal(signal: SignalName, target: 'self' | 'group'): Promise<Result> {
    return this.#call('signal', signalNumber(signal), Number(target === 'group'));
  }

  /** One read of the terminal: the bytes as Latin-1, or the code of its error. */
  read(): Promise<string> {
    return this.#ask('read', ({ result, bytes }) => (typeof result === 'string' ? result : bytes));
  }

  async readable(): Promise<boolean> {
    return (await this.#call('readable')) === 1;
  }

  write(word: string, waiting: 'wait' | 'no-wait' = 'wait'): Promise<Result> {
    return this.#call('write', Number(waiting === 'no-wait'), 0, word);
  }

  /** Calls tcsetattr with the settings as they are. */
  setModes(): Promise<Result> {
    return this.#call('modes');
  }

  allowCores(): Promise<Result> {
    return this.#call('cores');
  }

  async fork(place: (typeof PLACES)[number] = 'same-group', terminal = ''): Promise<Puppet> {
    await this.#call('fork', PLACES.indexOf(place), 0, terminal);
    return this.#nextPuppet();
  }

  async waitFor(child: Puppet): Promise<Result> {
    const result = await this.#call('wait', child.pid);
    return typeof result === 'string' ? result : result ? 'stopped' : 'ended';
  }

  exit(): void {
    void this.#call('exit');
  }

  #call(verb: string, a = 0, b = 0, text = ''): Promise<Result> {
    return this.#ask(verb, ({ result }) => result, `${a} ${b} ${text}`);
  }

  #ask<T>(
    verb: string,
    pick: (answer: { result: Result; bytes: string }) => T,
    rest = '0 0',
  ): Promise<T> {
    this.#socket.write(`${verb} ${rest}\n`);
    const answer = this.#answer(verb).then(pick);
    // A rule does not await a call that is meant to stop or end the puppet.
    answer.catch(() => undefined);
    return answer;
  }

  async #answer(verb: string): Promise<{ result: Result; bytes: string }> {
    const index = this.#asked++;
    const line = await this.#inspection.until({
      goal: () => `to return from '${verb}'`,
      check: () => this.#answers[index],
      hopeless: () => this.#socket.destroyed,
    });
    const [number = '', hex = ''] = line.split(' ');
    const result = Number(number);
    const code = result < 0 ? systemError(result, verb).code : undefined;
    return { result: code ?? result, bytes: Buffer.from(hex, 'hex').toString('latin1') };
  }
}
