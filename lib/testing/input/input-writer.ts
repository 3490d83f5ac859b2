import { types } from 'node:util';
import {
  addon,
  escapeText,
  invalid,
  now,
  setTimeout,
  show,
  unsupported,
  wrongType,
} from '../../base';
import { MAX_INPUT, Request, UNOBSERVABLE } from '../../base/enums';
import { constants, formatByte, tcgetattr, type Termios } from '../../termios';
import { quote } from '../quote';
import type { Harness } from '../harness/harness';
import { signalName } from '../signal-names';
import type { SignalName } from '../types';
import { isCharacter } from './key-names';
import type { InputAction } from './paste-click-scroll';
import { isForKernel, isKeyFor, keyBytes, parseKey, shouldSignal } from './keys';

const ABOUT = {
  goal: () => 'to take input',
  causes: () => "The terminal's input queue is full, and nothing reads it.",
};

/** The most characters of replies that wait for a program which asks and does not read. */
const MAX_REPLIES = 65536;

/** How long earlier input may stay unread, in milliseconds. It may for longer while the job is busy. */
const UNREAD_LIMIT = 1000;
const UNREAD_LIMIT_IF_BUSY = 2000;

/** Otherwise a read waits for a whole line, or for several bytes: termios(3), "Canonical and noncanonical mode". */
function readsKeys(termios: Termios): boolean {
  return !termios.flag('icanon') && (termios.c_cc[constants.VMIN] ?? 0) <= 1;
}

function unobservable(key: unknown, bytes: Buffer): Error {
  const text = bytes.toString('hex').replace(/../g, '\\x$&');
  return unsupported(
    `press(${show(key)}) cannot tell what the key raises: with the leader option, the program has given its terminal to another session. Type it with write('${text}').`,
  );
}

function signalsIn(bits: number): SignalName[] {
  const names: SignalName[] = [];
  for (let number = 1; number < 32; number++) {
    if (bits & (1 << number)) names.push(signalName(number));
  }
  return names;
}

/** Text that is typed with echo off may be a password, and failures end up in logs. */
function describeText(bytes: Buffer, termios: Termios): string {
  const harmless = termios.flag('echo') || bytes.length <= 3 || bytes[0] === 0x1b;
  if (!harmless) return `${bytes.length} bytes with echo off`;
  return `${quote(bytes.toString('utf8', 0, 40))}${bytes.length > 40 ? '…' : ''}`;
}

function describeKey(key: string, termios: Termios): string {
  if (isCharacter(key) && termios.flag('icanon') && !termios.flag('echo')) return '*';
  return /^[^\s,]+$/.test(key) ? escapeText(key) : quote(key);
}

/** Types into a job's terminal, one thing after the other. */
export class InputWriter {
  readonly #harness: Harness;
  #last: Promise<unknown> = Promise.resolve();
  #replies = '';
  /** Text must not come in one read with a key, but it may with other text. */
  #lastWasKey = false;
  /** The program has left input unread, and has not caught up since. Waiting again would only be slow. */
  #notReading = false;

  constructor(harness: Harness) {
    this.#harness = harness;
  }

  write(data: string | Uint8Array): Promise<void> {
    if (typeof data !== 'string' && !types.isUint8Array(data)) {
      return Promise.reject(wrongType('data', 'a string or a Uint8Array', data));
    }
    // A copy, in case the caller reuses its buffer.
    const bytes = Buffer.from(data);
    return this.#enqueue(async () => {
      await this.#keepApartFromKey(bytes);
      const termios = this.#termios();
      const { record } = this.#harness;
      record.noteInput(describeText(bytes, termios));
      if (bytes[0] === 0x1b) record.answeredTo = record.output.end;
      await this.#write(bytes, termios);
    });
  }

  /** Answers a query of the program's. */
  reply(text: string): void {
    const isFirst = this.#replies === '';
    if (this.#replies.length < MAX_REPLIES) this.#replies += text;
    // A reply that comes too late for the terminal is no one's error.
    if (isFirst) this.#enqueue(() => this.#sendReplies()).catch(() => undefined);
  }

  press(keys: unknown[]): Promise<SignalName[]> {
    if (keys.length === 0) throw invalid("press needs a key, as in press('enter').");
    keys.forEach(parseKey);
    return this.#enqueue(async () => {
      const raised: SignalName[] = [];
      // So that nothing is typed if one of them cannot be.
      if (keys.length > 1) {
        await this.#learnModes();
        for (const key of keys) this.#bytesOf(key, this.#termios());
      }
      for (const key of keys) raised.push(...(await this.#press(key)));
      return raised;
    });
  }

  perform({ name, times, parts }: InputAction): Promise<void> {
    return this.#enqueue(async () => {
      for (let done = 0; done < times; done++) {
        await this.#drainInput();
        await this.#learnModes();
        const sent = parts();
        this.#lastWasKey = true;
        if (done === 0) this.#harness.record.noteInput(name);
        for (const [at, part] of sent.entries()) {
          if (at > 0) await this.#awaitReader();
          await this.#write(part, this.#termios());
        }
      }
    });
  }

  async #press(key: unknown): Promise<SignalName[]> {
    const { record } = this.#harness;
    const encode = async (): Promise<[Buffer, Termios]> => {
      if (typeof parseKey(key) === 'object') await this.#learnModes();
      const termios = this.#termios();
      return [this.#bytesOf(key, termios), termios];
    };
    let [bytes, termios] = await encode();
    // A signal key drops unread input. That may be what a test wants of text, but not of the key before.
    const waits = this.#lastWasKey || !isForKernel(bytes, termios);
    if (waits && (await this.#drainInput())) [bytes, termios] = await encode();

    this.#lastWasKey = true;
    record.noteInput(describeKey(typeof key === 'number' ? formatByte(key) : String(key), termios));
    const earlier = record.signals.length;
    const bits = await this.#send(Request.Press, bytes, termios);
    if (bits === UNOBSERVABLE) throw unobservable(key, bytes);
    const byte = bytes.at(-1) ?? 0;
    const seen = signalsIn(bits);
    const fromKernel = record.signals.slice(earlier).filter(({ origin }) => origin === 'kernel');
    // macOS and OpenBSD do not tell a key's signal from one that the program sends as it reads the key.
    const raised = seen.filter(
      (name) => fromKernel.some(({ signal }) => signal === name) || isKeyFor(name, bytes, termios),
    );
    record.lastKey = { byte, termios, seen, raised };
    record.lastTypedByte = byte;
    return raised;
  }

  /** Lets the program have the replies that it is owed, and read all. Resolves with whether that took time. */
  async #drainInput(): Promise<boolean> {
    const owed = this.#replies !== '';
    await this.#sendReplies();
    return (await this.#awaitReader()) || owed;
  }

  async #sendReplies(): Promise<void> {
    const bytes = Buffer.from(this.#replies);
    this.#replies = '';
    if (bytes.length === 0) return;
    await this.#keepApartFromKey(bytes);
    await this.#write(bytes, this.#termios());
  }

  async #keepApartFromKey(text: Buffer): Promise<void> {
    if (this.#lastWasKey && !isForKernel(text, this.#termios())) await this.#awaitReader();
    this.#lastWasKey = false;
  }

  /**
   * A person types more slowly than a program reads, so each key comes in a read of its own.
   * Resolves when the program has read all earlier input, or is not going to, with whether that took time.
   */
  async #awaitReader(): Promise<boolean> {
    let samples = 0;
    for (const start = now(); this.#isBehind() && !this.#notReading; samples++) {
      const waited = now() - start;
      this.#notReading =
        waited > UNREAD_LIMIT && (waited > UNREAD_LIMIT_IF_BUSY || !this.#isBusy());
      await new Promise((resolve) => setTimeout(resolve, waited < 50 ? 1 : 10));
    }
    return samples > 0;
  }

  #isBehind(): boolean {
    const { record } = this.#harness;
    const termios = this.#harness.termiosIfOpen();
    if (!termios || !readsKeys(termios)) return false;
    if (this.#harness.withTerminal(ABOUT.goal(), (fd) => addon().unreadInput(fd)) <= 0)
      return (this.#notReading = false);
    return record.foreground !== 'nobody' && !record.stoppedBy && !record.finished;
  }

  #isBusy(): boolean {
    try {
      return this.#harness.processes().some(({ busy }) => busy);
    } catch {
      // Not every system lists them.
      return false;
    }
  }

  /** The program may have switched one in output that is still on its way. */
  async #learnModes(): Promise<void> {
    await this.#harness.request(Request.Sync, ABOUT);
  }

  #bytesOf(key: unknown, termios: Termios): Buffer {
    return keyBytes(key, termios, this.#harness.record.modes.values);
  }

  #termios(): Termios {
    return this.#harness.withTerminal(ABOUT.goal(), tcgetattr);
  }

  async #write(bytes: Buffer, termios: Termios): Promise<void> {
    for (let at = 0; at < bytes.length; at += MAX_INPUT)
      await this.#send(Request.Write, bytes.subarray(at, at + MAX_INPUT), termios);
    this.#harness.record.lastTypedByte = bytes.at(-1);
  }

  #send(type: Request, bytes: Uint8Array, termios: Termios): Promise<number> {
    return this.#harness.request(type, ABOUT, Number(shouldSignal(bytes, termios)), bytes);
  }

  #enqueue<T>(action: () => Promise<T>): Promise<T> {
    const { input } = this.#harness;
    const finish = (): void => void input.done++;
    input.asked++;
    this.#harness.acted();
    const result = this.#last.then(action);
    this.#last = result.then(finish, finish);
    return result;
  }
}
