// The emulator under output that is split, that resizes, or that is hostile.
import { describe, expect, test } from '@jest/globals';
import { fc } from '../seeded';
import { Emulator } from '../../lib/testing/screen/emulator';
import { ModeTracker } from '../../lib/escapes/mode-tracker';
import {
  node,
  ready,
  rejection,
  screenAfter,
  sh,
  slow,
  SLOW_ONLY,
  start,
  testIf,
} from '../helpers';
import { concurrentIf, runDetached, volume } from '../speed';

const [BEGIN, END] = ['\x1b[?2026h', '\x1b[?2026l'];
const pieces = (...texts) =>
  start('sh', ['-c', 'for text; do printf %s "$text"; read line; done', 'sh', ...texts], {
    settings: { echo: false },
  });

describe('a synchronised frame', () => {
  test.each([
    ['looked at before', true],
    ['first looked at in the middle', false],
  ])('on a screen that is %s shows whole or not at all', async (_, early) => {
    await using job = await pieces(
      `${BEGIN}old${END}`,
      `${BEGIN}\x1b[2J\x1b[Hfirst`,
      ` second${END}`,
    );
    if (early) await job.waitForScreen('old');
    const seen = [];
    await job.write('\n');
    await job.waitForOutput('first');
    const waiting = job.waitForScreen(({ lines }) => seen.push(lines[0]) && /first/.test(lines[0]));
    await job.screen();
    await job.write('\n');
    await waiting;
    expect([...new Set(seen)]).toEqual(['old', 'first second']);
  });

  test('has its queries answered', async () => {
    const code = `process.stdin.setRawMode(true); onKey(() => write('answered${END}')); write('${BEGIN}\\x1b[6n')`;
    await using job = await node(code, { screen: true });
    await job.waitForScreen('answered');
  });
});

test.each([true, false])('the screen follows stty rows and cols (screen: %s)', async (screen) => {
  const script = String.raw`stty rows 10 cols 40; printf '\033[99;99Hx'; read line; stty rows 5; read line`;
  await using job = await sh(script, { screen, settings: { echo: false } });
  await job.waitForOutput('x');
  const { lines } = await job.screen();
  expect([lines.length, lines[9]]).toEqual([10, `${' '.repeat(39)}x`]);
  await job.write('\n');
  await job.waitForScreen(({ lines }) => lines.length === 5);
});

test('a window that the program makes too large is an error of the screen alone', async () => {
  await using job = await sh('stty rows 9999 cols 9999; echo ready; exec cat', { screen: true });
  await job.waitForOutput('ready');
  await expect(job.screen()).rejects.toThrow('at most 1000000');
  expect(await job.press('^C')).toEqual(['SIGINT']);
});

test("the modes that keys follow are the emulator's, however the output is split", () => {
  const switches = [25, 47, 1049, 9, 1000, 1003, 2004, '25;1002'].flatMap((mode) => [
    `\x1b[?${mode}h`,
    `\x1b[?${mode}l`,
  ]);
  const others = [
    '\x1b[>1u',
    '\x1b[>0u',
    '\x1b[<u',
    '\x1b[=1;3u',
    '\x1b[u',
    '\x1bc',
    '\x1b[!p',
    'x',
  ];
  fc.assert(
    fc.property(
      fc.string({ unit: fc.constantFrom(...switches, ...others) }),
      fc.integer({ min: 1, max: 9 }),
      (output, step) => {
        const modes = new ModeTracker();
        for (let at = 0; at < output.length; at += step)
          modes.follow(Buffer.from(output.slice(at, at + step)));
        const emulator = new Emulator({ rows: 2, columns: 9 });
        emulator.write(output);
        expect(modes.ofScreen).toEqual(emulator.snapshot().modes);
      },
    ),
  );
});

describe('hostile output', () => {
  test('of every sequence with the largest count leaves a working screen', async () => {
    const finals = Array.from({ length: 63 }, (_, at) => String.fromCharCode(0x40 + at));
    const all = ['', '?', '>', '<', '='].flatMap((prefix) =>
      ['', ' ', "'", '$', '"'].flatMap((middle) =>
        finals.map((final) => `x\x1b[${prefix}2147483647;999999999${middle}${final}`),
      ),
    );
    expect((await screenAfter(`${all.join('')}\x1b[2J\x1b[Hdone`)).lines[0]).toBe('done');
  });

  test('of any kind leaves a screen of bounded size, which can be read and drawn', () => {
    const count = fc.constantFrom(
      '',
      0,
      1,
      2,
      3,
      7,
      1049,
      2026,
      65536,
      999999999,
      2147483647,
      '9'.repeat(400),
    );
    const csi = fc
      .tuple(
        fc.constantFrom('', '?', '>'),
        fc.array(count, { maxLength: 3 }),
        fc.constantFrom('', ' ', "'"),
        fc.constantFrom(...'@ABCDEFGHIJKLMPSTXZ`abdefghlmnrstu}~'),
      )
      .map(
        ([prefix, counts, middle, final]) => `\x1b[${prefix}${counts.join(';')}${middle}${final}`,
      );
    const long = fc
      .tuple(
        fc.constantFrom('', '\x1b]2;', '\x1b]8;;', '\x1b]4;', '\x1bP$q', '\x1b_', '\x1b[', 'e'),
        fc.constantFrom('\u0301', '1;?;', '漢', '\n', '\u200d', '<&\uffff'),
      )
      .map(([start, unit]) => `${start}${unit.repeat(5000)}\x07`);
    const resize = fc.record({
      rows: fc.integer({ min: 1, max: 9 }),
      columns: fc.integer({ min: 1, max: 30 }),
    });
    const step = fc.oneof(
      { arbitrary: csi, weight: 8 },
      long,
      resize,
      fc.constantFrom('\x1bc', '\x1b#8', '\x1bM', '\x1b7', '\x1b8', '🚀', 'x'),
    );
    fc.assert(
      fc.property(fc.array(step, { maxLength: 30, size: 'max' }), (steps) => {
        const emulator = new Emulator({ rows: 5, columns: 20 });
        for (const one of steps) emulator[typeof one === 'string' ? 'write' : 'resize'](one);
        const screen = emulator.snapshot(true);
        const { lines, scrollback, title } = screen;
        expect(Math.max(...[...lines, ...scrollback].map(({ length }) => length))).toBeLessThan(
          30 * 64,
        );
        expect(scrollback.length).toBeLessThanOrEqual(10_000);
        expect(title.length).toBeLessThanOrEqual(4096);
        expect(screen.find(/$/).row).toBe(lines.length - 1);
        expect(screen.toSVG() + screen.toStyledText()).not.toMatch(/[\0-\t\v-\x1f]/);
      }),
      { numRuns: volume(30, 100) },
    );
  });

  testIf(slow, SLOW_ONLY)(
    'that costs too much makes the screen an error, and the job goes on',
    async () => {
      const code = `write('x\\x1b[999999999b'.repeat(1e5) + 'ready'); stay()`;
      await using job = await ready(code, { rows: 500, columns: 500, screen: true });
      await expect(job.waitForScreen('ready')).rejects.toThrow('takes too long to emulate');
      expect(await job.press('^C')).toEqual(['SIGINT']);
    },
  );
});

test.concurrent(
  'a synchronised frame that never ends shows after a while, or as soon as the job has ended',
  async () => {
    await using job = await pieces(`${BEGIN}half`);
    await job.waitForOutput('half');
    expect((await rejection(job.waitForScreen('half', { timeout: 0 }))).message).toContain(
      'mode 2026',
    );
    await job.waitForScreen('half');

    await using ended = await start('printf', [`${BEGIN}half`]);
    await ended.waitForEnd();
    expect((await ended.screen()).lines[0]).toBe('half');
  },
);

concurrentIf(slow, SLOW_ONLY).each([
  ['links', String.raw`'\x1b]8;;' + Math.random() + 'u'.repeat(300) + '\x07x\r'`],
  ['marks', String.raw`'\u0301'.repeat(200)`],
  ['queries that it does not read', String.raw`'\x1b[6n'.repeat(20) + '.'.repeat(300) + '\r'`],
  ['a string with no end', String.raw`(n ? '' : '\x1b]2;') + 't'.repeat(400)`],
])('hostile output of %s fits in a small heap', async (_, piece) => {
  const code = `process.stdin.setRawMode(true); for (let n = 0; n < 5e4; n++) process.stdout.write(${piece})`;
  const { status, stdout } = await runDetached(
    `(async () => {
        const options = { screen: true, maxBuffer: 1e5, timeout: 1e5 };
        const job = await require('ttysig/testing').spawnJob(process.execPath, ['-e', ${JSON.stringify(code)}], options);
        await job.waitForExit();
        gc();
        console.log(process.memoryUsage().heapUsed < 12e6);
      })()`,
    { env: { ...process.env, NODE_OPTIONS: '--expose-gc' }, timeout: 100_000 },
  );
  expect({ status, stdout }).toEqual({ status: 0, stdout: 'true\n' });
});
