import { expect, jest, test } from '@jest/globals';
import { probe } from '../../lib/cli/probe/command';
import { compare } from '../../lib/cli/probe/rule';
import { RULES } from '../../lib/cli/probe/rules';
import { version } from '../../package.json';
import { full, start } from '../helpers';
import { CLI, ttysig } from './run';

test.concurrent('--json lists the rules, as expected', async () => {
  // kernel/rules.test.ts tries them all.
  const ids = full ? [] : ['intr', 'status', 'erase', 'chld'];
  const { status, stdout } = await ttysig('probe', '--json', ...ids);
  const { system, rules } = JSON.parse(stdout);
  expect(rules.filter(({ result, expected }) => result !== expected)).toEqual([]);
  expect(rules[0]).toEqual({
    id: 'intr',
    result: 'holds',
    expected: 'holds',
    detail: 'INTR raises SIGINT',
  });
  expect([status, rules.length, typeof system]).toEqual([0, ids.length || 40, 'string']);
  expect(RULES).toHaveLength(40);
});

test.concurrent('the table is plain in a pipe, and has the rules that were asked for', async () => {
  const { status, stdout } = await ttysig('probe', 'WINCH,', 'intr');
  expect(stdout).toMatch(
    /^[^\x1b]*\n {2}intr +holds +INTR raises SIGINT\n\nJob control\n {2}winch +holds[^\x1b]*2 holds\. All as expected/,
  );
  expect(status).toBe(0);
});

test.concurrent.each([
  [{}, true],
  [{ NO_COLOR: '1' }, false],
])('on a terminal with %j, colour is %s', async (env, coloured) => {
  await using job = await start(process.execPath, [CLI, 'probe', 'intr'], {
    env: { TERM: 'xterm-256color', ...env },
  });
  await expect(job).toExitWith({ code: 0 });
  expect(job.output.includes('\x1b[32mholds')).toBe(coloured);
});

test('a rule that differs is shown with what was seen, and the status is 1', async () => {
  let output = '';
  const write = jest
    .spyOn(process.stdout, 'write')
    .mockImplementation((text) => Boolean((output += text)));
  const observe = async (context) =>
    compare('signals', await (await context.start()).job.press('^X'), ['SIGINT']);
  const status = await probe(
    [],
    [{ title: '', rules: [{ id: 'wrong', text: '', observe }] }],
  ).finally(() => write.mockRestore());
  expect(output).toMatch(/differs.*signals: saw \[\], not \[ 'SIGINT' \]/);
  expect(status).toBe(1);
});

test.concurrent('--help and --version', async () => {
  expect(await ttysig('--version')).toEqual({ status: 0, stdout: `${version}\n`, stderr: '' });
  for (const args of [['--help'], ['probe', '-h'], ['check', '--help']]) {
    expect(await ttysig(...args)).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('Exit status'),
    });
  }
});

test.concurrent.each([
  [[], 'Give a command'],
  [['porbe'], "Did you mean 'probe'?"],
  [['probe', '--jsno'], "Did you mean '--json'?"],
  [['probe', 'hang-up'], "Did you mean 'hangup'?"],
  [['probe', '\x1b[2J'], '\\x1B[2J'],
  [['check'], 'Give the program'],
  [['check', '--ready'], '--ready'],
  [['check', '--json', '--junit', '--', 'cat'], 'not both'],
  [['check', '--only', 'susp', '--', 'cat'], "Did you mean 'susp-fg'?"],
  [['check', '--timeout', 'soon', '--', 'cat'], '--timeout must be'],
  [['check', 'npm', '--', 'start'], 'after the `--`'],
  [
    ['check', '--', 'no-such-program'],
    "ENOENT: no such file or directory, spawn 'no-such-program'",
  ],
])('%j exits with 2', async (args, message) => {
  expect(await ttysig(...args)).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});

test.each([[[]], [['--json']]])(
  'a rule that throws is reported, and the rest are tried (%j)',
  async (flags) => {
    let output = '';
    const write = jest
      .spyOn(process.stdout, 'write')
      .mockImplementation((text) => Boolean((output += text)));
    const rules = [
      { id: 'throws', text: '', observe: () => Promise.reject(new Error('Out of order')) },
      { id: 'no-job', text: '', observe: (context) => context.start({ settings: { ehco: true } }) },
      { id: 'fine', text: '', observe: () => Promise.resolve() },
    ];
    const status = await probe(flags, [{ title: '', rules }]).finally(() => write.mockRestore());
    expect(output).toMatch(
      /throws[^]*unknown[^]*Out of order[^]*no-job[^]*unknown[^]*ehco[^]*fine[^]*holds/,
    );
    expect(output).not.toContain('differs');
    expect(status).toBe(2);
  },
);
