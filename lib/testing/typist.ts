import { types } from 'node:util';
import { wrongType } from '../base';
import { tcgetattr } from '../termios';
import { keyByte, shouldSignal } from './keys';
import { MAX_INPUT, Request } from './session/protocol';
import type { Session } from './session/session';
import { signalName } from './signals';
import type { SignalName } from './types';

const ABOUT = {
  goal: () => 'to take input',
  causes: () => ["The terminal's input queue is full, and nothing reads it."],
};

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
      // Throws if the terminal is gone.
      this.#session.withTerminal(ABOUT.goal(), () => undefined);
      for (let at = 0; at < bytes.length; at += MAX_INPUT) {
        await this.#session.request(Request.Write, ABOUT, 0, bytes.subarray(at, at + MAX_INPUT));
      }
      this.#session.record.lastTypedByte = bytes.at(-1);
    });
  }

  press(key: unknown): Promise<SignalName[]> {
    return this.#inTurn(async () => {
      const termios = this.#session.withTerminal(ABOUT.goal(), tcgetattr);
      const byte = keyByte(key, termios);
      const bits = await this.#session.request(
        Request.Press,
        ABOUT,
        Number(shouldSignal(byte, termios)),
        Uint8Array.of(byte),
      );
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

  #inTurn<T>(action: () => Promise<T>): Promise<T> {
    const result = this.#last.then(action);
    this.#last = result.catch(() => undefined);
    return result;
  }
}
