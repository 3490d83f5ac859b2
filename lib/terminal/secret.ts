import { closeSync } from 'node:fs';
import type { ReadStream } from 'node:tty';
import { aborted, abortSignal, keysOf, string, withCode } from '../base';
import { constants, type Settings } from '../termios';
import { stream, tty } from './builtins';
import { type Guard, guard, sequence } from './configure';
import { openControlling } from './foreground';
import { handleOf, streamsOn } from './node-streams';

// Canonical mode, so that the kernel does the editing with the user's own keys.
// prettier-ignore
const HIDDEN: Settings = {
  echo: false, echonl: false, icanon: true, isig: true, iexten: true, icrnl: true, inlcr: false, igncr: false,
  istrip: false, opost: true, onlcr: true, iutf8: constants.IUTF8 !== undefined,
};

// Linux cuts a line at 4,095 bytes without a word, so one of that length may be incomplete.
const MAX_SECRET = 4094;

let reading = false;

/**
 * Asks for a line without showing it. It uses /dev/tty, so it works with stdin and stdout redirected.
 * The terminal's editing and signal keys work as usual; after ^Z and `fg` it asks again.
 *
 * Rejects with `ERR_TTYSIG_NO_TERMINAL`, with `ERR_TTYSIG_EOF` for ^D on an empty line, or with an `AbortError`.
 */
export async function readSecret(
  prompt: string,
  options: { signal?: AbortSignal | undefined } = {},
): Promise<string> {
  const enter = sequence('prompt', string('prompt', prompt));
  keysOf('options', options, ['signal']);
  const signal = abortSignal(options.signal);
  if (signal?.aborted) throw aborted(signal);
  if (reading)
    throw withCode(
      new Error('Another readSecret is still waiting for its line.'),
      'ERR_TTYSIG_BUSY',
    );

  const fd = openControlling('read a secret from');
  const input = new (tty().ReadStream)(fd);
  // libuv reads a copy of the descriptor if it can open one, and then closes only that.
  const copied = ![fd, -1].includes(handleOf(input));
  // They would race us for the line.
  const rivals = streamsOn(fd).filter(({ readableFlowing }) => readableFlowing);
  let hidden: Guard | undefined;
  try {
    reading = true;
    for (const rival of rivals) rival.pause();
    hidden = guard(fd, HIDDEN, { enter, leave: '\n', secret: true });
    return await readLine(signal ? stream().addAbortSignal(signal, input) : input);
  } finally {
    reading = false;
    hidden?.restore();
    input.destroy();
    if (copied) closeSync(fd);
    for (const rival of rivals) rival.resume();
  }
}

function readLine(input: ReadStream): Promise<string> {
  return new Promise((resolve, reject) => {
    let line = Buffer.alloc(0);
    let tooLong = false;
    const finish = (): void => {
      // At once, or the next line would be read too.
      input.destroy();
      if (!tooLong) return resolve(line.toString());
      reject(
        withCode(
          new RangeError(`The secret is longer than ${MAX_SECRET} bytes.`),
          'ERR_OUT_OF_RANGE',
        ),
      );
    };
    input.on('data', (chunk: Buffer) => {
      const end = chunk.indexOf('\n');
      if (!tooLong) line = Buffer.concat([line, end < 0 ? chunk : chunk.subarray(0, end)]);
      tooLong = line.length > MAX_SECRET;
      if (end >= 0) finish();
    });
    input.on('end', () => {
      if (line.length > 0) finish();
      else
        reject(withCode(new Error('The input ended before a secret was typed.'), 'ERR_TTYSIG_EOF'));
    });
    input.on('error', reject);
  });
}
