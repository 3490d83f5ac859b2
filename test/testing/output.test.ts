// Bytes in and out.
import { expect, test } from '@jest/globals';
import { fc } from '../seeded';
import { createHash, randomBytes } from 'node:crypto';
import { OutputLog } from '../../lib/testing/harness/output';
import { Decoder, encode } from '../../lib/testing/harness/protocol';
import { detached, installed, rejection, sh, start, testIf, until } from '../helpers';
import { volume } from '../speed';

test('1 MB written just before the exit arrives whole, many times, ten at a time', async () => {
  const rounds = volume(2, 20);
  const lane = async () => {
    const sizes = [];
    for (let round = 0; round < rounds; round++) {
      await using job = await start('dd', ['if=/dev/zero', 'bs=1000000', 'count=1', 'status=none']);
      let bytes = 0;
      job.on('data', (chunk) => (bytes += chunk.length));
      await job.waitForExit();
      sizes.push(bytes, job.output.length);
    }
    return sizes;
  };
  expect((await Promise.all(Array.from({ length: 10 }, lane))).flat()).toEqual(
    Array(20 * rounds).fill(1_000_000),
  );
});

test('a listener added right after the start misses nothing, even if the event loop was blocked', async () => {
  const starting = start('echo', ['first']);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
  await using job = await starting;
  let text = '';
  job.on('data', (chunk) => (text += chunk));
  await job.waitForExit();
  expect(text).toBe('first\r\n');
});

test('a UTF-8 character split over writes is decoded whole', async () => {
  await using job = await sh(String.raw`printf 'a\342\202'; read line; printf '\254'`, {
    settings: { echo: false },
  });
  await job.waitForOutput('a');
  expect(job.output).toBe('a');
  await job.write('\n');
  await job.waitForExit();
  expect(job.output).toBe('a€');
});

test('bytes that are no UTF-8 do not put the waits out of step', async () => {
  await using job = await sh(String.raw`printf '\377\300a1\360\237\230\200a2\342'`);
  expect((await job.waitForOutput(/a\d./))[0]).toBe('a1\ud83d');
  expect((await job.waitForOutput(/^a.*\ufffd/))[0]).toBe('a2\ufffd');
  expect(job.output).toBe('\ufffd\ufffda1😀a2\ufffd');
});

test('a large write waits for its reader without blocking the event loop, and keeps its order', async () => {
  await using job = await sh('kill -STOP $$; exec cat', { settings: { mode: 'raw' } });
  await job.waitForStop();
  const sent = randomBytes(2_000_000);
  const hash = createHash('sha1');
  let received = 0;
  job.on('data', (chunk) => hash.update(chunk) && (received += chunk.length));
  const writes = Promise.all([
    job.write(sent.subarray(0, 1_500_000)),
    job.write(sent.subarray(1_500_000)),
  ]);
  await job.fg();
  await writes;
  await until(() => received === sent.length);
  expect(hash.digest('hex')).toBe(createHash('sha1').update(sent).digest('hex'));
});

test('a write that no one is left to read fails', async () => {
  await using job = await start('true', [], { settings: { mode: 'raw' } });
  expect(await rejection(job.write(Buffer.alloc(1_000_000)))).toMatchObject({
    code: 'ERR_TTYSIG_ENDED',
    message: expect.stringContaining('input queue is full'),
  });
});

test('each wait consumes what it matched', async () => {
  await using job = await start('printf', ['a1 a2 (x) a3']);
  expect((await job.waitForOutput(/a(\d)/g))[1]).toBe('1');
  expect((await job.waitForOutput(/a(\d)/g))[1]).toBe('2');
  await job.waitForOutput('(x)');
  expect((await job.waitForOutput(/^ a(\d)/))[1]).toBe('3');
  expect(job.output).toBe('a1 a2 (x) a3');
});

test('a match is found at the end of a flood, and in the middle of one that outruns maxBuffer', async () => {
  await using last = await sh('head -c 3000000 /dev/zero; printf needle; exec cat');
  await last.waitForOutput(/need.e/);
  await using middle = await sh('head -c 3000000 /dev/zero; printf needle; exec yes', {
    maxBuffer: 200_000,
  });
  await middle.waitForOutput('needle');
});

test('yes keeps its output under maxBuffer, and says that the start was dropped', async () => {
  await using job = await start('yes', [], { maxBuffer: 10_000 });
  await until(() => job.dropped > 100_000);
  expect(job.output).toHaveLength(10_000);
  expect((await rejection(job.waitForOutput('n', { timeout: 0 }))).message).toMatch(
    /The first \d+ bytes of output were dropped \(maxBuffer\)/,
  );
  expect(await job.press('^C')).toEqual(['SIGINT']);
});

test('30 MB of output leave no more than maxBuffer in memory', () => {
  const code = `(async () => {
    const job = await require('ttysig/testing').spawnJob('yes', ['x'.repeat(999)], { maxBuffer: 1e6 });
    const used = () => (gc(), gc(), process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers);
    const before = used();
    await new Promise((resolve) => job.on('data', () => job.dropped > 3e7 && resolve()));
    console.log(used() - before);
    await job.close();
  })()`;
  const { stdout } = detached(code, { env: { ...process.env, NODE_OPTIONS: '--expose-gc' } });
  expect(parseInt(stdout)).toBeLessThan(2e6);
});

test('the log keeps the end of any text, however its bytes are split', () => {
  const text = fc.string({ unit: fc.constantFrom('a', 'é', '€', '😀', 'x'.repeat(3000)) });
  fc.assert(
    fc.property(
      text,
      fc.integer({ min: 1, max: 5000 }),
      fc.integer({ min: 1, max: 9000 }),
      (whole, step, limit) => {
        const log = new OutputLog(limit);
        const bytes = Buffer.from(whole);
        for (let at = 0; at < bytes.length; at += step) {
          log.append(bytes.subarray(at, at + step));
          log.trim();
        }
        const kept = log.text(0);
        expect([kept, kept.includes('\ufffd')]).toEqual([bytes.toString('utf8', log.start), false]);
        expect([0, 1, 2, 3]).toContain(Math.min(limit, bytes.length) - Buffer.byteLength(kept));
      },
    ),
  );
});

test('frames decode the same over every split', () => {
  const wire = Buffer.concat([
    encode(3, 2, 1),
    encode(2, 0, 0, Buffer.from('hello')),
    encode(6, -1, 9),
  ]);
  for (let at = 0; at <= wire.length; at++) {
    const decoder = new Decoder();
    const frames = [...decoder.decode(wire.subarray(0, at)), ...decoder.decode(wire.subarray(at))];
    expect(
      frames
        .map(({ type, a, b, payload }) => (type === 2 ? payload : `<${type} ${a} ${b}>`))
        .join(''),
    ).toBe('<3 2 1>hello<6 -1 9>');
  }
});

testIf(installed('awk'), 'awk is not installed')(
  'the chunks of a flood stay as they were, and its end does not wait for more',
  async () => {
    const length = volume(250_000, 1_000_000);
    await using job = await sh(
      `awk 'BEGIN { while (n < ${length}) printf "%d\\n", ++n }'; printf end; exec cat`,
      { settings: { opost: false } },
    );
    const chunks = [];
    job.on('data', (chunk) => chunks.push(chunk));
    await job.waitForOutput('end');
    const numbers = Array.from({ length }, (_, at) => `${at + 1}\n`).join('');
    expect(Buffer.concat(chunks).equals(Buffer.from(`${numbers}end`))).toBe(true);
  },
);
