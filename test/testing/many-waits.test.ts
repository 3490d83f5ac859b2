// Many waits at once. The benchmark has their times; these count the work.
import { expect, jest, test } from '@jest/globals';
import { OutputLog } from '../../lib/testing/harness/output';
import { Emulator } from '../../lib/testing/screen/emulator';
import { matchesIn } from '../../lib/testing/screen/matches';
import { snapshotOf } from '../../lib/testing/screen/screen';
import { OutputSearches } from '../../lib/testing/waits/output-search';
import { Waits } from '../../lib/testing/waits/waits';
import { sh, start } from '../helpers';
import { fc } from '../seeded';

test.each(['waitForText', 'waitForOutput'])(
  'of 300 %s, each gets a match of its own, in order, and the rest time out',
  async (wait) => {
    await using job = await sh('read line; seq 300; read line');
    const waits = Array.from({ length: 300 }, () => job[wait](/(\d+)\r?\n/));
    await job.write('\n');
    expect((await Promise.all(waits)).map((match) => match[1] - 1)).toEqual([...waits.keys()]);
    const late = await Promise.allSettled(
      waits.slice(-20).map(() => job[wait](/\d/, { timeout: 1 })),
    );
    expect(new Set(late.map(({ reason }) => reason.code))).toEqual(new Set(['ERR_TTYSIG_TIMEOUT']));
  },
);

test('a wait that ends early lets those behind it go on', async () => {
  await using job = await start('cat', [], { settings: { echo: false } });
  const aborter = new AbortController();
  const options = [{ timeout: 1 }, {}, { signal: aborter.signal }, {}];
  const waits = options.map((one) => job.waitForText('x', one).catch(({ code }) => code));
  aborter.abort();
  await waits[0];
  await job.write('xx\n');
  expect((await Promise.all(waits)).map(String)).toEqual([
    'ERR_TTYSIG_TIMEOUT',
    'x',
    'ABORT_ERR',
    'x',
  ]);
});

test('a report checks only the first of the waits for the same thing', async () => {
  const waits = new Waits(1e6, () => '');
  let [checks, supply] = [0, 0];
  const check = () => (checks++, supply > 0 ? supply-- : undefined);
  const all = Array.from({ length: 100 }, () => waits.until({ goal: () => '', check, queue: 'a' }));
  for (let count = 0; count < 100; count++) {
    supply++;
    waits.recheck();
  }
  await Promise.all(all);
  expect(checks).toBeLessThanOrEqual(300);
});

test('many different waits are checked once for a burst of output', async () => {
  const waits = new Waits(1e6, () => '');
  let [checks, result] = [0, undefined];
  const check = () => (checks++, result);
  const all = Array.from({ length: 100 }, () => waits.until({ goal: () => '', check }));
  for (let count = 0; count < 100; count++) waits.recheckOutput();
  result = true;
  await Promise.all(all);
  expect(checks).toBe(200);
});

test.each(['raw', 'plain'])(
  'ten times as many searches read ten times as much, in %s text',
  (view) => {
    const read = (count) => {
      const log = new OutputLog(2 ** 24);
      const bytes = jest.spyOn(log, 'bytes');
      const searches = new OutputSearches(log);
      const open = Array.from({ length: count }, () => searches.open(['line'], view));
      log.append(Buffer.from('é line\r\n'.repeat(count)));
      expect(open.filter((search) => !search.find(true))).toEqual([]);
      const sizes = bytes.mock.results.map(({ value }) => value.length);
      // A walk of plain text takes a view of its block, and reads only the start.
      return view === 'raw' ? sizes.reduce((sum, size) => sum + size) : sizes.length;
    };
    expect(read(300) / read(30)).toBeLessThan(13);
  },
);

test('searches at once find what each would by looking from the start', () => {
  const unit = fc.constantFrom('a', 'b', 'é', '😀', '.'.repeat(70), '\x1b[1m');
  const wanted = fc.array(fc.constantFrom('a', 'b', 'ab', 'é😀'), { size: 'medium' });
  fc.assert(
    fc.property(
      fc.string({ unit, size: 'medium' }),
      wanted,
      fc.boolean(),
      (output, patterns, plain) => {
        const log = new OutputLog(1e6);
        const searches = new OutputSearches(log);
        const open = patterns.map((pattern) => searches.open([pattern], plain ? 'plain' : 'raw'));
        log.append(Buffer.from(output));
        const text = plain ? output.replaceAll('\x1b[1m', '') : output;
        let free = text;
        for (const [at, pattern] of patterns.entries()) {
          const match = open[at].find(true)?.match;
          const place = match ? text.length - match.input.length + match.index : -1;
          expect(place).toBe(free.indexOf(pattern));
          free = free.replace(pattern, '#'.repeat(pattern.length));
        }
      },
    ),
  );
});

test('all the matches on a screen share its cells', () => {
  const emulator = new Emulator({ rows: 3, columns: 10 });
  emulator.write('x'.repeat(30));
  const matches = [...matchesIn(snapshotOf(emulator.snapshot()), /./)];
  expect(matches.length).toBeLessThanOrEqual(60);
  expect(new Set(matches.flatMap(({ glyphs }) => glyphs)).size).toBe(30);
});
