// The tests that the authors of dumb-init and tini would write.
import { afterAll, expect, test } from '@jest/globals';
import { getsid } from '../../lib';
import { alive, canTrace, describeIf, installed, rejection, start, testIf } from '../helpers';
import { canFollow, compileFixture, describeFollowed, named } from './trees';

const ours = compileFixture('init.c');
afterAll(() => ours[Symbol.dispose]());

const describeInit = (command) =>
  canFollow ? describeIf(installed(command), 'it is not installed') : describeFollowed;

for (const [name, init] of [
  ['an init', ours.path],
  ['dumb-init', 'dumb-init'],
]) {
  describeInit(init)(name, () => {
    const run = (script, options = {}) =>
      start(init, ['sh', '-c', script], { descendants: true, ...options });

    test.each([false, true])(
      'passes SIGTERM on to all of a new session (leader: %s)',
      async (leader) => {
        await using job = await run('sleep 600 & exec sleep 601', { leader });
        const child = await job.waitForProcess(named('sleep 601'));
        const grandchild = await job.waitForProcess(named('sleep 600'));
        expect(child.ppid).toBe(job.pid);
        expect(getsid(grandchild.pid)).toBe(child.pid);
        job.kill('SIGTERM');
        expect(await job.waitForEnd()).toMatchObject({ code: 143 });
      },
    );

    test('leaves its child to close() if it is killed', async () => {
      await using job = await run('exec sleep 600');
      const { pid } = await job.waitForProcess(named('sleep 600'));
      job.kill('SIGKILL');
      await job.waitForExit();
      expect(await job.processes()).toMatchObject([{ pid }]);
      await job.close();
      expect(alive(pid)).toBe(false);
    });

    testIf(canTrace, 'only Linux lets a leader give up its terminal')(
      'as a leader, gives its terminal to the child',
      async () => {
        await using job = await run('echo mine >/dev/tty; exec cat', { leader: true, trace: true });
        await job.waitForOutput('mine');
        const { pid } = await job.waitForProcess(named('cat'));
        expect(await job.press('x')).toEqual([]);
        expect(await rejection(job.press('^C'))).toMatchObject({
          code: 'ERR_TTYSIG_UNSUPPORTED',
          message: expect.stringMatching(/leader option.* another session.* write\('\\x03'\)/),
        });
        expect((await rejection(job.waitForSignal('SIGINT', { timeout: 0 }))).message).toContain(
          'in another session',
        );
        await job.write('\x03');
        await expect(job).toReceiveSignal('SIGINT', { pid, times: 1, origin: 'kernel' });
        await expect(job).toExitWith({ code: 130 });
      },
    );
  });
}

describeInit('tini')('tini', () => {
  const run = (flags, script) =>
    start('tini', [...flags, '--', 'sh', '-c', script], { descendants: true, leader: true });

  test('gives the terminal to the group of its child', async () => {
    await using job = await run(['-s'], 'exec cat');
    const { pid } = await job.waitForProcess(named('cat'));
    expect(await job.press('^C')).toEqual(['SIGINT']);
    expect(await job.waitForSignal('SIGINT')).toMatchObject({ pgid: pid });
    await expect(job).toExitWith({ code: 130 });
  });

  test('adopts an orphan, and with -g ends it', async () => {
    await using job = await run(['-s', '-g'], 'trap "" HUP; (sleep 600 &); exec cat');
    await job.waitForProcess(({ command, ppid }) => command === 'sleep 600' && ppid === job.pid);
    job.kill('SIGTERM');
    expect(await job.waitForEnd()).toMatchObject({ code: 143 });
  });
});
