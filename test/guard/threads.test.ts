// Node has several threads, and the systems differ in what one of them means to the others.
import { describe, expect, test } from '@jest/globals';
import { readdirSync, readFileSync } from 'node:fs';
import { count, expectClean, idle, linux, node, ready, simulated, until } from '../helpers';

describe.each([
  ['on this system', {}],
  ...(simulated ? [["with NetBSD's raise", { TTYSIG_SIMULATE: 'netbsd' }]] : []),
])('%s', (_, env) => {
  test.each([
    ['a stop signal', ['SIGTSTP']],
    ['two stop signals', ['SIGTSTP', 'SIGTSTP']],
    ['stop signals of three kinds', ['SIGTSTP', 'SIGTTIN', 'SIGTTOU']],
  ])('%s during a slow restore: one stop, and one leave', async (_, signals) => {
    await using job = await ready(
      `configure(0, { echo: false }, { enter: '<', leave: '>' });
      onKey(() => setImmediate(say, 'went on')); say('ready');`,
      { env: { ...process.env, ...env } },
    );
    // The first handler waits for the terminal, so other threads take the later signals.
    await job.press('^S');
    for (const signal of signals) {
      job.kill(signal);
      await job.processes();
      await idle(job);
    }
    await job.press('^Q');
    await job.waitForStop();
    await job.fg();
    await job.write('\n');
    await until(() => job.output.includes('went on') || job.state === 'stopped');
    await job.waitForSettings({ echo: false });
    await idle(job);
    expect([job.state, count(job, '>')]).toEqual(['running', 1]);
  });
});

/** Whether a thread waits for the terminal. */
const hasReader = (pid) =>
  readdirSync(`/proc/${pid}/task`).some((thread) =>
    /wait_woken|tty_read/.test(readFileSync(`/proc/${pid}/task/${thread}/wchan`, 'utf8')),
  );

test.each([
  ['stdin', '0'],
  ['another descriptor', `require('fs').openSync(ttyname(0))`],
])('a thread that is blocked reading %s does not hold up the end', async (_, fd) => {
  await using job = await ready(`preserveOnExit(); configure(0, { echo: false });
    require('fs').read(${fd}, () => {}); say('ready');`);
  await (linux ? until(() => hasReader(job.pid)) : idle(job));
  job.kill('SIGTERM');
  await expect(job).toExitWith({ signal: 'SIGTERM' });
  await expectClean(job);
});

test('resumes that a stuck program has not heard of do not block its guard', async () => {
  await using job = await ready(`configure(0, { echo: false }, { onResume() {} });
    for (let count = 0; count < 2500; count++) claimForeground();
    say('ready'); stay();`);
  await job.press('^C');
  await expect(job).toExitWith({ signal: 'SIGINT' });
});

describe("what looks like Node's way out, and is not, leaves the guard in force", () => {
  const GUARD = `const guard = () => configure(0, { echo: false }, { leave: '(left)' });`;

  async function expectGuarded(job) {
    await job.waitForOutput('went on');
    expect([job.termios().flag('echo'), count(job, '(left)')]).toEqual([false, 0]);
    await job.press('^\\');
    await job.waitForEnd();
    await expectClean(job);
  }

  test('a SIGABRT that the program sends to its own listener', async () => {
    await using job = await node(`${GUARD} guard(); stay();
      process.on('SIGABRT', () => say('went on')).kill(process.pid, 'SIGABRT');`);
    await expectGuarded(job);
  });

  test('a ^C that interrupts a script', async () => {
    await using job = await ready(`${GUARD} stay();
      globalThis.work = () => { guard(); say('ready'); for (;;); };
      try { require('vm').runInThisContext('work()', { breakOnSigint: true }); } catch { say('went on'); }`);
    await job.press('^C');
    await expectGuarded(job);
  });
});
