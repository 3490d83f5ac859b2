// The decoder and the stream behind signalKeys, with no signal sent.
import { describe, expect, test } from '@jest/globals';
import { fc } from '../seeded';
import { once } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { KeyDecoder, MAX_SEQUENCE } from '../../lib/input/key-decoder';
import { SignalKeyStream } from '../../lib/input/signal-key-stream';
import { until } from '../helpers';

const KEYS = new Map([
  [0x03, 'intr'],
  [0x1c, 'quit'],
  [0x1a, 'susp'],
  [0x19, 'dsusp'],
]);
const bytes = (text) => Buffer.from(text, 'latin1');

/** The decoded input as text, with each key as <name>. */
function decode(...chunks) {
  const decoder = new KeyDecoder();
  const parts = [
    ...chunks.flatMap((chunk) => decoder.decode(bytes(chunk), KEYS)),
    decoder.release(),
  ];
  return parts
    .map((part) => (typeof part === 'string' ? `<${part}>` : part.toString('latin1')))
    .join('');
}

const SPECIAL = [
  ['\x03', '<intr>'],
  ['\x1a', '<susp>'],
  ['\x1b[122;5u', '<susp>'],
  ['\x1b[122;5:1u', '<susp>'],
  ['\x1b[122;5:2u', '<susp>'],
  ['\x1b[99;197u', '<intr>'], // with Caps Lock and Num Lock
  ['\x1b[92;5u', '<quit>'],
  ['\x1b[1103::122;5u', '<susp>'], // on a Russian layout
  ['\x1b[27;5;122~', '<susp>'],
  ['\x1b[27;5;99~', '<intr>'],
  ['\x1b[1;\x03', '\x1b[1;<intr>'],
];
const PLAIN = [
  'text',
  '\xc3\xa9\xff',
  '\x1b',
  '\x1b[A',
  '\x1bOP',
  '\x1b[122;5:3u', // a release
  '\x1b[122u',
  '\x1b[122;3u', // Alt
  '\x1b[122:90;6u', // Ctrl and Shift
  '\x1b[122;7u', // Ctrl and Alt
  '\x1b[27;6;90~',
  '\x1b[?122;5u',
  '\x1b[200~\x03\x1b[122;5u\x1b[200~\x1b\x1b[201~',
  `\x1b[${'0'.repeat(100)}122;5u`,
];
const CASES = [...SPECIAL, ...PLAIN.map((text) => [text, text])];

test.each(CASES)('%j gives %j, wherever it is split', (input, expected) => {
  for (let at = 0; at <= input.length; at++)
    expect(decode(input.slice(0, at), input.slice(at))).toBe(expected);
  expect(decode(...input)).toBe(expected);
});

test('any run of these gives the same over every split', () => {
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...CASES), { maxLength: 6 }), (cases) => {
      const input = cases.map(([text]) => text).join('');
      const expected = cases.map(([, text]) => text).join('');
      return [...input].every((_, at) => decode(input.slice(0, at), input.slice(at)) === expected);
    }),
  );
});

test('any bytes in any chunks give what they give whole', () => {
  const piece = fc.constantFrom(
    '\x1b',
    '[',
    '\x1b[',
    '122',
    ';',
    '5',
    ':',
    '3',
    'u',
    '~',
    '200~',
    '201~',
    '27',
    '\x03',
    'a',
    '\x80',
  );
  fc.assert(
    fc.property(fc.array(fc.string({ unit: piece }), { size: 'medium' }), (chunks) => {
      expect(decode(...chunks)).toBe(decode(chunks.join('')));
    }),
  );
});

test('an endless escape sequence is passed on, with little held back', () => {
  const decoder = new KeyDecoder();
  let passed = 0;
  for (const chunk of ['\x1b[', ...Array(100).fill('1;'.repeat(5000))]) {
    for (const part of decoder.decode(bytes(chunk), KEYS)) passed += part.length;
    expect(decoder.held).toBeLessThanOrEqual(MAX_SEQUENCE);
  }
  expect(passed).toBe(1_000_002);
});

describe('the stream', () => {
  function open() {
    const log = [];
    return {
      log,
      stream: new SignalKeyStream(
        () => KEYS,
        (key) => log.push(`<${key}>`),
      ),
    };
  }
  const settled = async () => [await setImmediate(), await setImmediate()];

  test('lets a lone ESC through by itself, and still knows the key if its rest comes late', async () => {
    const { log, stream } = open();
    stream.on('data', (data) => log.push(String(data))).write('\x1b');
    await until(() => log.length > 0);
    stream.write('[122;5u');
    expect(log).toEqual(['\x1b', '<susp>']);
  });

  test('gives up a cut-off sequence at the end', async () => {
    const { stream } = open();
    expect(String(Buffer.concat(await stream.end('a\x1b[12').toArray()))).toBe('a\x1b[12');
  });

  test('acts on DSUSP in its place, for a consumer that flows', async () => {
    const { log, stream } = open();
    stream.on('data', (data) => log.push(String(data))).end('ab\x19\x19cd');
    await once(stream, 'end');
    expect(log).toEqual(['ab', '<dsusp>', '<dsusp>', 'cd']);
  });

  test('acts on DSUSP only when a consumer reads up to it, but on INTR at once', async () => {
    const { log, stream } = open();
    stream.write('ab\x19cd');
    stream.write('\x03');
    await settled();
    expect(log).toEqual(['<intr>']);
    expect(String(stream.read(1))).toBe('a');
    await settled();
    expect(log).toEqual(['<intr>']);
    expect(String(stream.read())).toBe('b');
    await settled();
    expect(log).toEqual(['<intr>', '<dsusp>']);
    expect(String(stream.read())).toBe('cd');
  });

  test('does not act on DSUSP while the consumer is paused', async () => {
    const { log, stream } = open();
    stream.on('data', () => {});
    await settled();
    stream.pause().write('\x19');
    await settled();
    expect(log).toEqual([]);
    stream.resume();
    await until(() => log.length > 0);
  });

  test('serves an async iterator', async () => {
    const { log, stream } = open();
    void settled().then(() => stream.end('\x19a\x19b'));
    let text = '';
    for await (const data of stream) text += data;
    expect([text, log]).toEqual(['ab', ['<dsusp>', '<dsusp>']]);
  });

  test('stops taking input that no one reads, and loses none of it', async () => {
    const { stream } = open();
    for (let count = 0; count < 100; count++) stream.write('x'.repeat(10_000));
    await settled();
    expect(stream.readableLength).toBeLessThan(100_000);
    expect(Buffer.concat(await stream.end().toArray())).toHaveLength(1_000_000);
  });
});
