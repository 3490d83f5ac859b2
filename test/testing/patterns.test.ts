// What the waits for output find.
import { describe, expect, test } from '@jest/globals';
import { fc } from '../seeded';
import { stripVTControlCharacters } from 'node:util';
import { OutputLog } from '../../lib/testing/harness/output';
import { earliestMatch } from '../../lib/testing/waits/patterns';
import { OutputSearches } from '../../lib/testing/waits/output-search';
import { node, rejection, sh, start } from '../helpers';

const NOW = { timeout: 0 };

async function printed(text) {
  const job = await start('printf', ['%s', text]);
  await job.waitForEnd();
  return job;
}

test('waitForText reads output as a person does', async () => {
  await using job = await node(
    `console.log('port', 5173); console.log('\\x1b]8;;u\\x07link\\x1b]8;;\\x1b\\\\\\x1b(B 1%\\r2%')`,
    { env: { TERM: 'xterm-256color' } },
  );
  expect((await job.waitForText(/port (\d+)\n/))[1]).toBe('5173');
  await job.waitForText(/^link 1%\r2%\n$/);
  expect(job.output).toContain('\x1b[33m5173');
});

test('waitForText and waitForOutput consume the same output', async () => {
  await using job = await printed('a\x1b[31mb\x1b[mc\nd');
  await job.waitForOutput('\x1b[3');
  await job.waitForText(/^b/);
  await job.waitForOutput(/^\x1b\[mc\r/);
  await job.waitForText(/^\nd$/);
  expect((await rejection(job.waitForText('abc'))).message).toContain('An earlier wait consumed');
});

test('of several patterns the earliest match wins, and says which it is', async () => {
  await using job = await printed(`${'.'.repeat(5000)}error 7, done, done`);
  const first = await job.waitForOutput(['done', /err(or) (\d)/]);
  expect([first.which, ...first]).toEqual([1, 'error 7', 'or', '7']);
  expect((await job.waitForText(['never', 'do', 'done'])).which).toBe(1);
  expect((await job.waitForOutput('done')).which).toBe(0);
  expect((await rejection(job.waitForOutput(['a', /b/]))).message).toContain('to print "a" or /b/');
  await expect(job.waitForOutput([])).rejects.toThrow('one or more');
  await expect(job.waitForText(['a', 5])).rejects.toThrow(
    'patterns[1] must be a string or a RegExp',
  );
});

test('the earliest match is the one that trying each pattern in full gives', () => {
  const text = fc.string({
    unit: fc.constantFrom('a', 'b', '\n', '😀', '.'.repeat(255)),
    size: 'medium',
  });
  const pattern = fc.constantFrom(
    'ab',
    'ba',
    '😀a',
    /a[^b]*b/,
    /^b/m,
    /(a)\1/,
    /(?<=b)a$/,
    /a/y,
    /.b/u,
    /b|aa/,
  );
  fc.assert(
    fc.property(text, fc.array(pattern, { minLength: 2, maxLength: 4 }), (input, patterns) => {
      const places = patterns.map((one) =>
        typeof one === 'string' ? input.indexOf(one) : input.search(one),
      );
      const least = Math.min(...places.filter((place) => place >= 0));
      expect(earliestMatch(patterns, input)?.which ?? -1).toBe(places.indexOf(least));
    }),
  );
});

test('waits in a row find what a reader of the whole text does, however it arrives', () => {
  const unit = fc.constantFrom(
    'a',
    'b',
    'é',
    '😀',
    '\r\n',
    '\x1b[1m',
    '\x1b[?25l',
    '\x1b]8;;ab\x07',
  );
  fc.assert(
    fc.property(
      fc.string({ unit, size: 'medium' }),
      fc.integer({ min: 1, max: 40 }),
      fc.constantFrom('ab', 'a\nb', '😀é', '\n'),
      (output, step, pattern) => {
        const log = new OutputLog(1e6);
        const searches = new OutputSearches(log);
        const pieces = [];
        let search = searches.open([pattern], 'plain');
        const bytes = Buffer.from(output);
        for (let at = 0; at < bytes.length; at += step) {
          log.append(bytes.subarray(at, at + step));
          for (let found; (found = search.find(true)); search = searches.open([pattern], 'plain')) {
            pieces.push(found.match.input.slice(0, found.match.index));
            search.close();
          }
        }
        const text = stripVTControlCharacters(output).replaceAll('\r\n', '\n');
        expect(pieces).toEqual(text.split(pattern).slice(0, -1));
      },
    ),
  );
});

describe.each([
  ['that is all there', 'printf "A B A"', true],
  ['that comes at once', 'read line; printf "A B A"', false],
  ['that comes bit by bit', 'for word in A B A; do read line; printf $word; done', false],
])('waits at the same time, for output %s,', (_, script, early) => {
  async function outcomes(patterns) {
    await using job = await sh(script, { settings: { echo: false } });
    if (early) await job.waitForEnd();
    const all = Promise.allSettled(
      patterns.map((pattern, at) => job[at % 2 ? 'waitForText' : 'waitForOutput'](pattern)),
    );
    for (const word of script.includes('word') ? ['A', 'AB', 'ABA'] : early ? [] : ['A B A']) {
      await job.write('\n');
      while (job.output !== word) await job.processes();
    }
    return (await all).map(({ status }) => status === 'fulfilled');
  }

  test('match in any order', async () => {
    expect(await outcomes(['B', 'A'])).toEqual([true, true]);
  });

  test('need an occurrence each', async () => {
    expect(await outcomes(['A', 'B', 'A', 'A', 'B'])).toEqual([true, true, true, false, false]);
  });
});

test('after waits at the same time, the next starts behind the last match', async () => {
  await using job = await printed('A x B y');
  await Promise.all([job.waitForOutput('B'), job.waitForOutput('A')]);
  await job.waitForOutput(/^ y/, NOW);
});

test('a very long string is a pattern like any other', async () => {
  const text = '.(x'.repeat(11_000);
  await using job = await printed(`>${text}`);
  expect(await job.waitForOutput(text)).toMatchObject({ 0: text, index: 1 });
  expect((await rejection(job.waitForText(text))).message.length).toBeLessThan(1500);
});

test('a wait decodes no more for the output that lies behind its match', () => {
  const decoded = (lines, view) => {
    const log = new OutputLog(2 ** 24);
    let size = 0;
    // To decode, a view reads text, or all the bytes up to the end.
    const [text, bytes] = [log.text.bind(log), log.bytes.bind(log)];
    log.text = (...range) => ((size += text(...range).length), text(...range));
    log.bytes = (from, to) => ((size += to ? 0 : log.end - from), bytes(from, to));
    const searches = new OutputSearches(log);
    log.append(Buffer.from('\x1b[1mline\r\n'.repeat(lines)));
    for (let line = 0; line < lines; line++) {
      // More keeps coming.
      log.append(Buffer.from('.'));
      const search = searches.open(['line', /never/], view);
      expect(search.find(true).which).toBe(0);
      search.close();
    }
    return size;
  };
  for (const view of ['raw', 'plain'])
    expect(decoded(3000, view) / decoded(300, view)).toBeLessThan(11);
});

test('waitForEnd outlasts the program, and names what is left', async () => {
  await using job = await sh(
    `trap '' HUP; sh -c 'trap "echo late; exit" USR1; echo ready; while :; do :; done' & exit 3`,
  );
  await job.waitForOutput('ready');
  await job.waitForExit();
  expect((await rejection(job.waitForEnd(NOW))).message).toMatch(/Still there: \d+ "sh -c trap/);
  job.kill('SIGUSR1', { group: true });
  expect(await job.waitForEnd()).toEqual({ code: 3, signal: null, coreDumped: false });
  expect([job.output, await job.processes()]).toEqual(['ready\r\nlate\r\n', []]);
});

describe('a wait first takes in what the test has done:', () => {
  test('a signal', async () => {
    await using job = await start('sleep', ['600']);
    job.kill('SIGSTOP');
    await job.waitForStop();
    job.kill('SIGCONT');
    expect((await rejection(job.waitForStop(NOW))).code).toBe('ERR_TTYSIG_TIMEOUT');
    job.kill('SIGWINCH', { group: true });
    await job.waitForSignal('SIGWINCH', NOW);
  });

  test('input that it has not awaited', async () => {
    await using job = await start('sleep', ['600']);
    for (const letter of 'abc') void job.write(letter);
    void job.press('d');
    expect((await job.screen()).lines[0]).toBe('abcd');
    void job.write('e');
    await expect(job).not.toShow(/^abcd$/m, NOW);
  });

  test('but not input that has no room', async () => {
    await using job = await start('sleep', ['600'], { settings: { mode: 'raw' } });
    const writing = rejection(job.write(Buffer.alloc(1e6)));
    await job.waitForSettings({ icanon: false });
    await job.close();
    expect((await writing).code).toBe('ERR_TTYSIG_CLOSED');
  });
});

test('a forgotten await, or a signal in the place of options, is a TypeError', async () => {
  await using job = await start('cat');
  const promise = Promise.resolve({ echo: false });
  const calls = [
    () => job.waitForSettings(promise),
    async () => job.configure(promise),
    () => expect(job).toHaveSettings(promise),
    () => job.waitForExit(AbortSignal.abort()),
    () => job.waitForOutput('a', /b/),
    () => job.waitForScreen(async () => false),
    () => start('cat', [], { env: promise }),
    () => start('cat', [], { settings: promise }),
    async () => require('../../lib').configure(0, {}, promise),
  ];
  for (const call of calls) expect((await rejection(call())).code).toBe('ERR_INVALID_ARG_TYPE');
});
