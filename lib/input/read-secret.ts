import { closeSync } from 'node:fs';
import { addAbortSignal, type Readable } from 'node:stream';
import { isatty } from 'node:tty';
import { aborted, abortSignal, addon, boolean, failure, keysOf, string, withCode } from '../base';
import { GuardFlag } from '../base/enums';
import { constants, inBackground, keyIn, tcflush, tcgetattr } from '../termios';
import { sequence } from '../guard/configure';
import { ifControlling, openControlling } from '../guard/foreground';
import { addGuard } from '../guard/guard';
import { mayStop } from '../guard/suspend';
import { holdInput } from '../node/hold-input';
import { handleOf } from '../node/read-streams';
import { LONGEST_LINE, openHidden } from './hidden-input';
import { keysOfTerminal, raiseKey, type SignalKey } from '../guard/raise-key';
import { typedText } from './typed-text';

// A line of the full length may have been cut.
const MAX_SECRET = LONGEST_LINE - 1;

let reading = false;

/** Options of `readSecret`. */
export interface SecretOptions {
  signal?: AbortSignal | undefined;
  /** Drops what was typed before the question, as getpass(3) does. */
  flush?: boolean | undefined;
}

function checked(
  prompt: string,
  options: SecretOptions = {},
): { signal: AbortSignal | undefined; flush: boolean } {
  sequence('prompt', string('prompt', prompt));
  keysOf('options', options, ['signal', 'flush']);
  const { flush = false } = options;
  const result = { signal: abortSignal(options.signal), flush: boolean('flush', flush) };
  if (result.signal?.aborted) throw aborted(result.signal);
  return result;
}

/** Has another copy of ttysig ask, which may not know `flush`. */
export async function askSecretThrough(
  ask: typeof askSecret,
  prompt: string,
  options?: SecretOptions,
): Promise<string> {
  const { signal, flush } = checked(prompt, options);
  if (flush) ifControlling((fd) => inBackground(fd) || tcflush(fd, constants.TCIFLUSH));
  return ask(prompt, { signal });
}

export async function askSecret(prompt: string, options?: SecretOptions): Promise<string> {
  const { signal, flush } = checked(prompt, options);
  if (reading) throw failure('BUSY', 'Another readSecret is still waiting for its line.');

  const fd = openControlling('read a secret from');
  const { settings, source, lines, start, dropRest } = openHidden(fd);
  // libuv reads a copy of the descriptor if it can open one, and then closes only that: uv_tty_init.
  const copied = source && ![fd, -1].includes(handleOf(source));
  // The other streams would race us for the line.
  const releaseOtherStreams = holdInput(fd, source, !source);
  let hidden: ReturnType<typeof addGuard> | undefined;
  let asked: typeof hidden;
  try {
    reading = true;
    const flags = GuardFlag.Secret | (flush ? GuardFlag.FlushBeforeEnter : 0);
    // A stop that no shell notices would hang the terminal. The key then does nothing, as under getpass(3).
    const susp = mayStop() ? undefined : keyIn(tcgetattr(fd), 'susp');
    const all = susp === undefined ? settings : { ...settings, susp: null };
    const question = { enter: prompt, leave: '\n' };
    hidden = addGuard(fd, all, { flags, ...(!start && question) });
    const answer = readLine(signal ? addAbortSignal(signal, lines) : lines, fd);
    if (start) {
      answer.catch(() => undefined);
      // A line that was typed ahead closes `fd`.
      const terminal = addon().guardDescriptor(hidden.id);
      await start(terminal);
      asked = addGuard(terminal, {}, question);
    }
    const secret = await answer;
    return susp === undefined ? secret : secret.replaceAll(String.fromCharCode(susp), '');
  } catch (error) {
    if (signal?.aborted) dropRest();
    throw error;
  } finally {
    reading = false;
    asked?.end();
    hidden?.end();
    lines.destroy();
    if (copied) closeSync(fd);
    releaseOtherStreams();
  }
}

/**
 * What the user meant by a line, or `undefined` if it held a signal key. The guard switches off the
 * keyboard protocols that it knows of. Under any other, the kernel misses such a key, and we see it
 * only now.
 */
function meaningOf(line: Buffer, fd: number): string | undefined {
  let pressed: SignalKey | undefined;
  const text = typedText(line.toString('latin1'), (byte) => {
    pressed ??= isatty(fd) ? keysOfTerminal(fd, false).get(byte) : undefined;
  });
  if (!pressed) return Buffer.from(text, 'latin1').toString();
  raiseKey(fd, pressed);
  return undefined;
}

function readLine(input: Readable, fd: number): Promise<string> {
  return new Promise((resolve, reject) => {
    let line = Buffer.alloc(0);
    const finish = (): void => {
      const tooLong = line.length > MAX_SECRET;
      const secret = tooLong ? '' : meaningOf(line, fd);
      line = Buffer.alloc(0);
      if (secret === undefined) return;
      // At once, or the next line would be read too.
      input.destroy();
      if (!tooLong) return resolve(secret);
      const error = new RangeError(`The secret is longer than ${MAX_SECRET} bytes.`);
      reject(withCode(error, 'ERR_OUT_OF_RANGE'));
    };
    input.on('data', (chunk: Buffer) => {
      const end = chunk.indexOf('\n');
      if (line.length <= MAX_SECRET)
        line = Buffer.concat([line, end < 0 ? chunk : chunk.subarray(0, end)]);
      if (end >= 0) finish();
    });
    input.on('end', () => {
      if (line.length > 0) finish();
      reject(failure('EOF', 'The input ended before a secret was typed.'));
    });
    input.on('error', reject);
  });
}
