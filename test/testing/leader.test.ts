// A program that leads its session, as under ssh.
import { describe, expect, test } from '@jest/globals';
import { getpgid, getsid } from '../../lib';
import {
  alive,
  canTrace,
  compileC,
  describeIf,
  detached,
  rejection,
  sh,
  start,
  testIf,
  thrown,
  until,
} from '../helpers';
import { volume } from '../speed';
import { helperPids, named, wasKilled } from './trees';

const lead = (script, options = {}) => sh(script, { leader: true, ...options });
const openbsd = process.platform === 'openbsd';
const refused = (word) => ({
  code: 'ERR_TTYSIG_UNSUPPORTED',
  message: expect.stringContaining(word),
});

testIf(openbsd, 'only OpenBSD refuses it')('spawnJob says that no program can lead', async () => {
  expect(await rejection(lead('true'))).toMatchObject(refused('The leader option'));
});

test('leader and background are refused together', async () => {
  expect(await rejection(lead('true', { background: true }))).toMatchObject({
    code: 'ERR_INVALID_ARG_VALUE',
    message: expect.stringContaining('leader and background'),
  });
});

describeIf(!openbsd, 'OpenBSD refuses the option')('a leader', () => {
  describe.each([{}, { orphaned: true }, ...(canTrace ? [{ trace: true }] : [])])(
    'with %j',
    (options) => {
      test('has its session, its group and the terminal, and ^C ends it', async () => {
        await using job = await lead('echo ready >/dev/tty; exec cat', options);
        await job.waitForOutput('ready');
        expect([getsid(job.pid), getpgid(job.pid)]).toEqual([job.pid, job.pid]);
        await job.waitForProcess(named('cat'));
        expect(await job.processes()).toMatchObject([{ pid: job.pid }]);
        expect(await job.press('^C')).toEqual(['SIGINT']);
        expect(await job.waitForEnd()).toMatchObject({ signal: 'SIGINT' });
      });

      test('is not stopped by ^Z, but by SIGSTOP', async () => {
        await using job = await start('cat', [], { leader: true, ...options });
        expect(await job.press('^Z')).toEqual(['SIGTSTP']);
        await job.write('one\n');
        await job.waitForOutput('one\r\none');
        expect((await rejection(job.waitForStop({ timeout: 0 }))).message).toContain(
          'With the leader option its group is orphaned',
        );

        job.kill('SIGSTOP');
        expect(await job.waitForStop()).toBe('SIGSTOP');
        job.kill('SIGCONT', { group: true });
        await job.write('two\n');
        await job.waitForOutput('two\r\ntwo');
        expect(job.state).toBe('running');
      });

      test('starts with no child, no signal and no further descriptor', async () => {
        using program = compileC(`#include <fcntl.h>
        #include <stdio.h>
        #include <sys/wait.h>
        int main(void) {
          int open = 0;
          for (int fd = 0; fd < 64; fd++) open += fcntl(fd, F_GETFD) != -1;
          printf("wait %d, open %d", wait(NULL), open);
        }`);
        await using job = await start(program.path, [], { leader: true, ...options });
        await job.waitForEnd();
        expect(job.output).toBe('wait -1, open 3');
        if (options.trace) expect(job.deliveries).toEqual([]);
      });

      test('that cannot start is an error', async () => {
        const failure = (command, more) =>
          rejection(start(command, [], { leader: true, ...options, ...more }));
        expect(await failure('no-such-program')).toMatchObject({
          code: 'ENOENT',
          syscall: 'spawn',
        });
        expect(await failure('cat', { cwd: '/no/such' })).toMatchObject({
          code: 'ENOENT',
          syscall: 'chdir',
        });
      });
    },
  );

  test('is seen to go on when another process continues it', async () => {
    await using job = await lead('kill -STOP $$; exec cat');
    await job.waitForStop();
    process.kill(job.pid, 'SIGCONT');
    await until(() => job.state === 'running');
    expect(job.events).toEqual([{ type: 'stopped', signal: 'SIGSTOP' }, { type: 'continued' }]);
  });

  test('loses none of its last output', async () => {
    for (let round = 0; round < volume(10, 30); round++) {
      await using job = await lead('echo bye');
      await job.waitForEnd();
      expect(job.output).toBe('bye\r\n');
    }
  });

  test.each(['fg', 'bg'])('refuses %s()', async (call) => {
    await using job = await lead('exec cat');
    expect(await rejection(job[call]())).toMatchObject(
      refused(`${call}() cannot be used with the leader option`),
    );
  });

  test('gets the hang-up alone, and its group gets it when it ends', async () => {
    await using job = await lead(`trap 'kill -STOP $$; exit 7' HUP; sleep 600 & wait`);
    const { pid } = await job.waitForProcess(named('sleep 600'));
    await job.hangup();
    await job.waitForStop();
    expect(alive(pid)).toBe(true);
    job.kill('SIGCONT');
    expect(await job.waitForEnd()).toMatchObject({ code: 7 });
  });

  test('that is a shell has job control, and keys are seen for its commands', async () => {
    const env = { ...process.env, PS1: 'shell> ', ENV: '' };
    await using shell = await start('sh', ['-i'], { leader: true, env });
    await shell.waitForOutput('shell> ');
    await shell.write('sleep 600\n');
    const { pgid } = await shell.waitForProcess(named('sleep 600'));
    expect(await shell.press('^Z')).toEqual(['SIGTSTP']);
    expect(await shell.waitForSignal('SIGTSTP')).toMatchObject({ pgid });
    await shell.waitForText(/(Stopped|Suspended)[^]*shell> /);
  });

  test('leaves its terminal as it was, or the error says why that cannot be seen', async () => {
    await using job = await lead('stty -echo');
    await job.waitForExit();
    if (canTrace) expect(job.termios().flag('echo')).toBe(false);
    else expect(thrown(() => job.termios())).toMatchObject(refused('leader option'));
  });

  test('dies with its group by SIGKILL', async () => {
    await using job = await lead('sleep 600 & wait');
    await job.waitForProcess(named('sleep 600'));
    job.kill('SIGKILL', { group: true });
    expect(await job.waitForEnd()).toMatchObject({ signal: 'SIGKILL' });
  });

  const FAMILY = 'trap "" HUP; set -m; sleep 600 & set +m; exec sleep 601';

  test.each(['no one', 'reaper', 'supervisor', 'recorder'])(
    'leaves nothing after close(), if %s was killed',
    async (helper) => {
      await using job = await lead(FAMILY);
      const { supervisor } = helperPids(job);
      const pids = Object.values(helperPids(job));
      for (const command of ['sleep 600', 'sleep 601'])
        pids.push((await job.waitForProcess(named(command))).pid);
      if (helper !== 'no one') {
        const waiting = rejection(job.waitForOutput('never'));
        process.kill(helperPids(job)[helper], 'SIGKILL');
        expect((await waiting).message).toContain(wasKilled(helper));
      }
      await job.close();
      // No one can wait for this orphan, and its exit closes the channel before it is over.
      if (helper === 'reaper') await until(() => !alive(supervisor));
      expect(pids.filter(alive)).toEqual([]);
    },
  );

  test('that is slow to die is dead after close(), although the reaper was killed', async () => {
    using large = compileC(`#include <stdlib.h>
      #include <unistd.h>
      int main(void) {
        volatile char* memory = malloc(1 << 28);
        for (int at = 0; at < 1 << 28; at += 4096) memory[at] = 1;
        if (write(1, "ready", 5) == 5) pause();
      }`);
    await using job = await lead(`exec ${large.path}`);
    await job.waitForOutput('ready');
    const waiting = rejection(job.waitForOutput('never'));
    process.kill(helperPids(job).reaper, 'SIGKILL');
    await waiting;
    await job.close();
    expect(alive(job.pid)).toBe(false);
  });

  test('that has ended still has its survivors listed and killed', async () => {
    await using job = await lead('trap "" HUP; sleep 600 &');
    await job.waitForExit();
    const { pid } = await job.waitForProcess(named('sleep 600'));
    await job.close();
    expect(alive(pid)).toBe(false);
  });

  test('does not outlive a test process that is killed', async () => {
    const run = detached(`(async () => {
      const job = await require('ttysig/testing').spawnJob('sh', ['-c', ${JSON.stringify(FAMILY)}], { leader: true, timeout: 30000 });
      await job.waitForProcess(({ command }) => command === 'sleep 601');
      say(JSON.stringify((await job.processes()).map(({ pid }) => pid)));
      process.kill(process.pid, 'SIGKILL');
    })()`);
    expect(JSON.parse(run.stderr)).toHaveLength(2);
    await until(() => !JSON.parse(run.stderr).some(alive));
  });

  testIf(canTrace, 'only Linux can trace')('has the origin of each signal in a trace', async () => {
    await using job = await lead('trap "" USR1; echo ready; exec cat', { trace: true });
    await job.waitForProcess(named('cat'));
    job.kill('SIGUSR1');
    await expect(job).toReceiveSignal('SIGUSR1', { times: 1, origin: 'harness' });
    await job.press('^C');
    await expect(job).toReceiveSignal('SIGINT', { times: 1, origin: 'kernel' });
  });
});
