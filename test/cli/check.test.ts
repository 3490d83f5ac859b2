import { expect, test } from '@jest/globals';
import { execFileSync } from 'node:child_process';
import { canTrace, darwin, installed, start } from '../helpers';
import { concurrentIf } from '../speed';
import { check, CLI, faulty, quickly, READY } from './run';

test.concurrent.each([
  // Apple's cat really does end after fg.
  ['a plain program', [], darwin ? ['sleep', '600'] : ['cat']],
  ['a guarded program', READY, faulty('sound')],
  [
    'a guarded program under a wrapper',
    READY,
    ['sh', '-c', '"$@"; exit $?', 'sh', ...faulty('sound')],
  ],
  ['an editor, which handles ^C and goes on', [...READY, '--only', 'intr'], faulty('editor')],
])('%s passes', async (_, options, command) => {
  const report = await check(options, command);
  expect(report.checks.filter(({ verdict }) => verdict !== 'pass')).toEqual([]);
  expect(report).toMatchObject({ status: 0, command });
  expect(report.checks).toHaveLength(options.includes('--only') ? 1 : 6);
});

test.concurrent.each([
  // Where check sees a pending time-out and waits for it, the program need not spin all the while.
  [
    'hangup',
    'fail',
    ['spins', canTrace ? '4500' : '0'],
    'spins after the hang-up',
    'Exit on SIGHUP',
  ],
  ['quit', 'fail', ['settings-left'], 'left changed after it ended: -echo', 'Restore the modes'],
  [
    'susp-fg',
    'fail',
    ['settings-left'],
    'left changed while it was stopped: -echo',
    'SIGTSTP handler',
  ],
  ['intr', 'fail', ['screen-left', '\x1b[?25l'], 'the cursor hidden after it ended', 'ESC[?25h'],
  ['term', 'fail', ['screen-left', '\x1b[?1049h'], 'the alternate screen on', 'ESC[?1049l'],
  [
    'susp-fg',
    'fail',
    ['screen-left', '\x1b[?1000h'],
    'mouse reports on while it was stopped',
    'ESC[?1000l',
  ],
  ['intr', 'fail', ['screen-left', '\x1b[?2004h'], 'bracketed paste on', 'ESC[?2004l'],
  ['intr', 'fail', ['screen-left', '\x1b[>1u'], 'the kitty keyboard on', 'ESC[<u'],
  [
    'susp-fg',
    'fail',
    ['settings-not-back'],
    'not back after fg; the terminal still had: echo',
    'SIGCONT',
  ],
  ['susp-bg', 'fail', ['draws-in-background'], 'the cursor hidden in the background', 'tcgetpgrp'],
  [
    'susp-fg',
    'fail',
    ['child-runs-on'],
    'Only part of the job stopped; "sleep 600" ran on',
    'whole group',
  ],
  ['hangup', 'fail', ['survives-hangup'], 'survives after the hang-up', 'Exit on SIGHUP'],
  ['intr', 'warn', ['exits-zero'], 'exited with status 0', 'die by SIGINT'],
  ['susp-fg', 'warn', ['swallows-susp'], '^Z was swallowed', 'signalKeys'],
  ['intr', 'warn', ['impatient-wrapper'], 'It ended before', 'exec its child'],
])('%s is a %s for %j', async (id, verdict, program, seen, advice) => {
  expect(await check([...READY, '--only', id], faulty(...program))).toMatchObject({
    status: verdict === 'fail' ? 1 : 0,
    checks: [
      {
        id,
        verdict,
        detail: expect.stringContaining(seen),
        advice: expect.stringContaining(advice),
      },
    ],
  });
});

test.concurrent('a program that stops only itself fails under a wrapper', async () => {
  const { checks } = await check(
    [...READY, '--only', 'susp-fg'],
    ['sh', '-c', '"$@"; exit $?', 'sh', ...faulty('stops-itself')],
  );
  expect(checks).toMatchObject([
    { verdict: 'fail', detail: expect.stringContaining('Only part of the job stopped; "sh -c') },
  ]);
});

test.concurrent('--strict makes a warning fail, and --only takes several ids', async () => {
  const report = await check(
    [...READY, '--strict', '--only', 'term', 'intr'],
    faulty('exits-zero'),
  );
  expect(report).toMatchObject({
    status: 1,
    checks: [
      { id: 'intr', verdict: 'fail' },
      { id: 'term', verdict: 'pass' },
    ],
  });
});

test.concurrent.each([
  [[], ['true'], 'It exited with status 0 before it could be tried.'],
  [
    ['--ready', 'never', '--timeout', '0.1'],
    ['cat'],
    'It did not print the --ready text within 0.1 s.',
  ],
])('with %j, %j is skipped and the status is 2', async (options, command, detail) => {
  expect(await check(options, command)).toMatchObject({
    status: 2,
    checks: Array(6).fill({ verdict: 'skip', detail }),
  });
});

test.concurrent('the --ready text may be split by escape sequences', async () => {
  const { checks } = await check(
    [...READY, '--only', 'intr'],
    ['sh', '-c', String.raw`printf 're\033[1mady'; exec cat`],
  );
  expect(checks).toMatchObject([{ verdict: 'pass' }]);
});

const HOSTILE = faulty('screen-left', '\x1b[?25l\x1b]0;x\x07\u009b\u202e\uffff</failure>]]>&"');

test.concurrent.each([[[]], [['--json']], [['--junit']]])(
  "the program's text is escaped in the report (%j)",
  async (format) => {
    const { status, stdout } = await quickly(
      'check',
      ...READY,
      '--only',
      'intr',
      ...format,
      '--',
      ...HOSTILE,
    );
    expect(stdout).toMatch(/\\x1b\[\?25l/);
    expect(stdout).not.toMatch(/[\0-\x09\x0b-\x1f\x7f-\x9f\u202e]/);
    expect(status).toBe(1);
  },
);

concurrentIf(installed('python3'), 'python3 is not installed')(
  '--junit is well-formed XML',
  async () => {
    const { stdout } = await quickly(
      'check',
      ...READY,
      '--only',
      'intr,hangup',
      '--junit',
      '--',
      ...HOSTILE,
    );
    const script = `import sys, xml.etree.ElementTree as E
suite = E.parse(sys.stdin.buffer).getroot()[0]
print(suite.get('tests'), suite.get('failures'), [(c.get('name'), c[0].tag) for c in suite], '</failure>]]>&' in suite[0][0].text)`;
    expect(String(execFileSync('python3', ['-c', script], { input: stdout }))).toBe(
      "2 1 [('intr', 'failure'), ('hangup', 'system-out')] True\n",
    );
  },
);

concurrentIf(canTrace, 'the report has a line more without a tracer')(
  'progress shows on a terminal, and is gone from the final screen',
  async () => {
    await using job = await start(process.execPath, [CLI, 'check', '--only', 'intr', '--', 'cat']);
    await job.waitForOutput('[1/1] trying ^C');
    await expect(job).toExitWith({ code: 0 });
    expect((await job.screen()).lines.join('\n').trim()).toBe(
      'Checking `cat`\n\n  pass  intr     ^C       It died by SIGINT.\n\n1 pass.',
    );
  },
);

test.concurrent(
  'the program is not told that it is in CI, unless its command says so',
  async () => {
    const sees = async (...prefix) => {
      const program = ['sh', '-c', 'echo "<$CI$CONTINUOUS_INTEGRATION$OTHER>"; exec cat'];
      const args = [CLI, 'check', '--only', 'term', '--', ...prefix, ...program];
      const env = { ...process.env, CI: 'a', CONTINUOUS_INTEGRATION: 'b', OTHER: 'c' };
      await using job = await start(process.execPath, args, { env, columns: 200 });
      return (await job.waitForText(/"<(\w*)>"/))[1];
    };
    expect([await sees(), await sees('env', 'CI=yes')]).toEqual(['c', 'yesc']);
  },
);
