import type { Socket } from 'node:net';
import { systemError } from '../../base';
import { PLACES, REACTIONS } from '../../base/enums';
import { type Inspection, signalNumber } from '../../testing/inspection';
import type { SignalName } from '../../testing';

/** A call's result: a number, the bytes of a read, or the code of its error. */
type CallResult = number | string;

/** A process that makes system calls on command. native/cli/probe_helper.cc is the other half. */
export class ProbeHelper {
  pid = 0;
  readonly #socket: Socket;
  readonly #inspection: Inspection;
  readonly #nextHelper: () => Promise<ProbeHelper>;
  #received = '';
  #asked = 0;

  constructor(socket: Socket, inspection: Inspection, nextHelper: () => Promise<ProbeHelper>) {
    this.#socket = socket;
    this.#inspection = inspection;
    this.#nextHelper = nextHelper;
    socket.setEncoding('latin1').on('close', () => inspection.recheck());
    socket.on('data', (text: string) => {
      this.#received += text;
      inspection.recheck();
    });
  }

  /** Takes the first answer, which comes unasked. */
  async readPid(): Promise<this> {
    this.pid = Number(await this.#answer('start'));
    return this;
  }

  /** Whether it runs. A stopped or dead helper makes this fail. */
  async answers(): Promise<boolean> {
    return (await this.#call('pid')) === this.pid;
  }

  handle(signal: SignalName, reaction: (typeof REACTIONS)[number] = 'count'): Promise<CallResult> {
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
  caught(signal: SignalName, atLeast = 0): Promise<CallResult> {
    return this.#call('caught', signalNumber(signal), atLeast);
  }

  signal(signal: SignalName, target: 'self' | 'group'): Promise<CallResult> {
    return this.#call('signal', signalNumber(signal), Number(target === 'group'));
  }

  /** One read of the terminal: the bytes as Latin-1, or the code of its error. */
  read(): Promise<string> {
    return this.#call('read') as Promise<string>;
  }

  async readable(): Promise<boolean> {
    return (await this.#call('readable')) === 1;
  }

  write(word: string, waiting: 'wait' | 'no-wait' = 'wait'): Promise<CallResult> {
    return this.#call('write', Number(waiting === 'no-wait'), 0, word);
  }

  /** Calls tcsetattr with the settings as they are. */
  tcsetattr(): Promise<CallResult> {
    return this.#call('tcsetattr');
  }

  allowCores(): Promise<CallResult> {
    return this.#call('cores');
  }

  async fork(place: (typeof PLACES)[number] = 'same-group', terminal = ''): Promise<ProbeHelper> {
    await this.#call('fork', PLACES.indexOf(place), 0, terminal);
    return this.#nextHelper();
  }

  async waitFor(child: ProbeHelper): Promise<CallResult> {
    const result = await this.#call('wait', child.pid);
    return typeof result === 'string' ? result : result ? 'stopped' : 'ended';
  }

  exit(): void {
    void this.#call('exit');
  }

  #call(verb: string, a = 0, b = 0, text = ''): Promise<CallResult> {
    this.#socket.write(`${verb} ${a} ${b} ${text}\n`);
    const answer = this.#answer(verb);
    // A rule does not await a call that is meant to stop or end the helper.
    answer.catch(() => undefined);
    return answer;
  }

  async #answer(verb: string): Promise<CallResult> {
    const index = this.#asked++;
    const line = await this.#inspection.until({
      goal: () => `to return from '${verb}'`,
      check: () => this.#received.split('\n').slice(0, -1)[index],
      impossible: () => this.#socket.destroyed,
    });
    const [number = '', hex = ''] = line.split(' ');
    const result = Number(number);
    if (result < 0) return systemError(result, verb).code as string;
    return verb === 'read' ? Buffer.from(hex, 'hex').toString('latin1') : result;
  }
}
