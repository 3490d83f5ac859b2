// How `check` gets a program to the moment that is tried, and how its reports are laid out.
import { expect, test } from '@jest/globals';
import { fc } from '../seeded';
import { ProgramRun } from '../../lib/cli/check/program-run';
import { forTime, watch } from '../../lib/cli/check/watch';
import { wrapText } from '../../lib/cli/print';
import { fixture, start } from '../helpers';
import { check, checkOne, CLI, faulty, READY, ttysig } from './run';

const shell = (script) => ['sh', '-c', script];
const LONG = ['--timeout', '30'];

test.concurrent('steps lead to a second prompt', async () => {
  const steps = ['--ready', 'Name?', '--type', 'Ann', '--press', 'enter', '--ready', 'Fruit?'];
  const inquirer = [process.execPath, fixture('programs/inquirer.mjs')];
  const { detail } = await checkOne('term', inquirer, [...LONG, ...steps, '--press', 'down']);
  expect(detail).toMatch(/cursor hidden.*"(❯|>) banana"/);
});

test.concurrent.each([
  [['--type', 'a b', '--press', 'Enter'], 'a b'],
  [['--type', 'ab', '--press', 'erase', '--type', 'c\r\n'], 'ac'],
  [['--type=-$(x) \\n é', '--press', '^M'], '-$(x) \\n é'],
])('%j is typed as it is, in order', async (steps, line) => {
  const command = [
    ...shell('read -r line; [ "$line" = "$1" ] && echo ready && exec cat'),
    'sh',
    line,
  ];
  expect(await checkOne('intr', command, [...steps, ...READY])).toMatchObject({ verdict: 'pass' });
});

test.concurrent('a later --ready needs new text', async () => {
  const steps = ['--ready', 'again', '--press', 'enter', '--ready', 'again', '--timeout', '3'];
  const verdicts = await Promise.all(
    ['echo again', ':'].map((then) =>
      checkOne('intr', shell(`echo again; read line; ${then}; exec cat`), steps),
    ),
  );
  expect(verdicts).toMatchObject([
    { verdict: 'pass' },
    { verdict: 'skip', detail: expect.stringContaining('the --ready text "again" within 3 s') },
  ]);
});

test.concurrent.each([
  [['--type', ''], '--type'],
  [['--press', ''], '--press'],
  [['--press', 'dwn'], "'down'"],
  [['--ready', 'a', '--ready', ''], '--ready'],
])('%j is refused before anything runs', async (steps, named) => {
  expect(await ttysig('check', ...steps, '--', 'no-such-program')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(named),
  });
});

const spinner = (time) => [
  process.execPath,
  '-e',
  `setInterval(() => process.stdout.write('.'), 20); setTimeout(process.exit, ${time})`,
];

test.concurrent.each([
  [shell('echo Working; exec cat'), 'pass', 'first fell quiet, at the line "Working"'],
  [spinner(1e6), 'pass', 'never quiet'],
  [spinner(1000), 'skip', 'to be tried once it was quiet'],
])('the report says how the moment was chosen for %j', async (command, verdict, how) => {
  const [{ checks }, { stdout }] = await Promise.all([
    check(['--only', 'term'], command),
    ttysig('check', '--only', 'term', '--', ...command),
  ]);
  expect(checks[0].verdict).toBe(verdict);
  for (const text of [checks[0].detail, stdout.replace(/\s+/g, ' ')]) {
    expect(text).toContain(how);
    expect(text).toContain('give --ready TEXT');
  }
});

const QUIET = { quiet: 300, fallback: 300, limit: 10_000, wall: 500 };

/** Watches a quiet program, and cannot run for 600 ms in one sample. */
async function watchWithStall(limits, at) {
  const run = await ProgramRun.start({ argv: ['cat'], steps: [], timeout: 1000 }, false);
  await using job = run.job;
  await job.waitForIdle();
  let samples = 0;
  const end = await watch(run, limits, () => {
    if (++samples === at) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 600);
    return false;
  });
  return { end, samples };
}

test.each([1, 2])('a quiet program is not called busy if check stalls in sample %i', async (at) => {
  expect(await watchWithStall(QUIET, at)).toMatchObject({ end: 'idle' });
});

test('a stall does not lengthen a wait for a fixed time', async () => {
  expect(await watchWithStall(forTime(500, 500), 1)).toEqual({ end: 'active', samples: 1 });
});

const WIDE = faulty('screen-left', `\x1b[?25l${'漢字🚀'.repeat(12)}\r\n${'x'.repeat(75)}\r\n`);

test.concurrent.each(
  [50, 69, 80].flatMap((columns) =>
    [
      ['--help'],
      ['probe', 'erase', 'eof'],
      ['check', '--only', 'nonsense', '--', 'cat'],
      ['check', ...READY, '--only', 'term', '--', ...WIDE],
    ].map((args) => [columns, args.slice(0, 3), args]),
  ),
)('at %i columns, no line of %j is broken by the terminal', async (columns, _, args) => {
  await using job = await start(process.execPath, [CLI, ...args], { columns, rows: 100 });
  await job.waitForEnd();
  const { cursor } = await job.screen();
  expect(cursor.row).toBeGreaterThan(1);
  expect(cursor.row).toBe(job.output.split('\n').length - 1);
});

test('wrapping keeps every character, and fits', () => {
  const text = fc.string({
    unit: fc.constantFrom('a', 'bcdefghij', ' ', '\n', '🚀'),
    size: 'large',
  });
  fc.assert(
    fc.property(text, fc.nat(30), (words, indent) => {
      const wrapped = ' '.repeat(indent) + wrapText(words, indent);
      expect(wrapped.replace(/\s/g, '')).toBe(words.replace(/\s/g, ''));
      expect(Math.max(...wrapped.split('\n').map((line) => line.length))).toBeLessThanOrEqual(100);
    }),
    { seed: 1 },
  );
});
