import { types } from 'node:util';
import { show, unsupported, wrongType } from '../base';
import { tcgetattr, type Termios } from '../termios';
import { chordOf, keyBytes, shouldSignal } from './keys';
import { dependsOnMode } from './named-keys';
import { MAX_INPUT, Request, UNOBSERVABLE } from './session/protocol';
import type { Session } from './session/session';
import { signalName } from './signals';
import type { SignalName } from './types';

const ABOUT = {
  goal: () => 'to take input',
  causes: () => ["The terminal's input queue is full, and nothing reads it."],
};

function unobservable(key: unknown, bytes: Buffer): Error {
  const text = bytes.toString('hex').replace(/../g, '\\x$&');
  return unsupported(
    `press(${show(key)}) cannot tell what the key raises: with the leader option, the program has given its terminal to another session. Type it with write('${text}').`,
  );
}

/** Types into a job's terminal, one write or key after the other. */
export class Typist {
  readonly #session: Session;
  #last: Promise<unknown> = Promise.resolve();

  constructor(session: Session) {
    this.#session = session;
  }

  write(data: string | Uint8Array): Promise<void> {
    if (typeof data !== 'string' && !types.isUint8Array(data)) {
      return Promise.reject(wrongType('data', 'a string or a Uint8Array', data));
    }
    // A copy, in case the caller reuses its buffer.
    const bytes = Buffer.from(data);
    return this.#inTurn(async () => {
      const termios = this.#session.withTerminal(ABOUT.goal(), tcgetattr);
      for (let at = 0; at < bytes.length; at += MAX_INPUT) {
        await this.#send(Request.Write, bytes.subarray(at, at + MAX_INPUT), termios);
      }
      this.#session.record.lastTypedByte = bytes.at(-1);
    });
  }

  press(key: unknown): Promise<SignalName[]> {
    return this.#inTurn(async () => {
      const chord = chordOf(key);
      // The program may have switched the mode in output that is still on its way.
      if (chord && dependsOnMode(chord)) await this.#session.request(Request.Sync, ABOUT);
      const termios = this.#session.withTerminal(ABOUT.goal(), tcgetattr);
      const bytes = keyBytes(key, termios, this.#session.cursorKeys.application);
      const bits = await this.#send(Request.Press, bytes, termios);
      if (bits === UNOBSERVABLE) throw unobservable(key, bytes);
      const byte = bytes.at(-1) ?? 0;
      const raised: SignalName[] = [];
      for (let number = 1; number < 32; number++) {
        if (bits & (1 << number)) raised.push(signalName(number));
      }
      Object.assign(this.#session.record, {
        lastKey: { byte, termios, raised },
        lastTypedByte: byte,
      });
      return [...raised];
    });
  }

  #send(type: Request, bytes: Uint8Array, termios: Termios): Promise<number> {
    return this.#session.request(type, ABOUT, Number(shouldSignal(bytes, termios)), bytes);
  }

  #inTurn<T>(action: () => Promise<T>): Promise<T> {
    const { input } = this.#session;
    const finish = (): void => void input.done++;
    input.asked++;
    this.#session.acted();
    const result = this.#last.then(action);
    this.#last = result.then(finish, finish);
    return result;
  }
}
