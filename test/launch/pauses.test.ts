// A child that is stopped, and not by the user's shell or key.
import { describe, expect, test } from '@jest/globals';
import { spawn } from 'node:child_process';
import { root, start, statusOf, until } from '../helpers';
import {
  atEnd,
  catching,
  launcherIn,
  launching,
  marksIn,
  mark,
  nodeWords,
  PLACES,
  RUN,
  subject,
} from './subject';

const isStopped = (pid) => statusOf(pid).state === 'T';
const childIn = (job) => job.waitForProcess(({ command }) => command.startsWith(subject));

describe.each(Object.entries(PLACES))('a child %s', (_, place) => {
  /** At each SIGURG the launcher takes the next step, and says so a few turns later. */
  async function host(...steps) {
    const job = await start(
      ...place(
        nodeWords(`const child = ${launching()}.on('exit', exitAs), steps = [${steps.map((step) => `() => ${step}`)}];
      process.on('SIGURG', () => (steps.shift()(), setImmediate(() => setImmediate(say, 'stepped')))); say('listens');`),
      ),
    );
    await until(() => job.output.includes('ready') && job.output.includes('listens'));
    const [launcher, child] = [await launcherIn(job), await childIn(job)];
    const step = () => (process.kill(launcher.pid, 'SIGURG'), job.waitForOutput('stepped'));
    return Object.assign(job, { step, child, launcher });
  }

  test.each([
    `child.kill('SIGSTOP')`,
    `child.kill('SIGTSTP')`,
    `process.kill(child.pid, 'SIGSTOP')`,
  ])('that %s has paused does not stop the launcher, and a later ^Z does', async (pause) => {
    await using job = await host(pause, '0', `child.kill('SIGCONT')`);
    await job.step();
    await until(() => isStopped(job.child.pid));
    await job.step();
    expect(isStopped(job.child.pid)).toBe(true);
    await job.step();
    await job.write('hello\n');
    await job.waitForOutput('did hello');
    await job.press('^Z');
    await until(() => isStopped(job.launcher.pid));
  });

  test('that is paused does not keep ^Z from stopping the job', async () => {
    await using job = await host(`child.kill('SIGSTOP')`);
    await job.step();
    await until(() => isStopped(job.child.pid));
    await job.press('^Z');
    await job.waitForStop();
    await job.fg();
    await job.write('hello\n');
    await job.waitForOutput('did hello');
  });

  test('that another process stops and continues gets one SIGCONT, and then what the launcher gets', async () => {
    const env = { ...process.env, DEAF: '1' };
    await using job = await start(...place([...RUN, subject, ...catching('CONT', 'TERM')]), {
      env,
    });
    await job.waitForOutput('ready');
    const [launcher, child] = [await launcherIn(job), await childIn(job)];
    process.kill(child.pid, 'SIGSTOP');
    // Only there is a shell waiting for the launcher.
    await until(() => isStopped(launcher.pid === job.pid ? launcher.pid : child.pid));
    process.kill(child.pid, 'SIGCONT');
    await job.waitForText(mark('CONT'));
    for (let round = 0; round < 2; round++) {
      process.kill(launcher.pid, 'SIGTERM');
      await job.waitForText(mark('TERM'));
    }
    expect(marksIn(job.output)).toEqual(['CONT', 'TERM', 'TERM']);
  });
});

test('with no terminal, the launcher does not stop with its child', async () => {
  // In the session of another Node, so that its group is not orphaned.
  const inner =
    nodeWords(`const child = spawnForeground('sh', ['-c', 'kill -STOP $$']).on('exit', exitAs);
    process.on('SIGCHLD', () => setTimeout(() => child.kill('SIGCONT'), 20));`);
  using host = atEnd(
    spawn(RUN[0], [...RUN.slice(1), ...inner], { cwd: root, detached: true }),
    (one) => one.kill('SIGKILL'),
  );
  await until(() => host.exitCode !== null);
  expect(host.exitCode).toBe(0);
});
