// Processes that leave the job's session.
import { afterAll, describe, expect, test } from '@jest/globals';
import { spawn, spawnSync } from 'node:child_process';
import {
  alive,
  canTrace,
  compileC,
  detached,
  rejection,
  sh,
  start,
  testIf,
  statusOf,
  until,
} from '../helpers';
import { volume } from '../speed';
import {
  canFollow,
  compileDaemon,
  describeFollowed,
  helperPids,
  IN_TREE,
  named,
  startTree,
  treeScript,
  wasKilled,
} from './trees';

const daemon = compileDaemon();
afterAll(() => daemon[Symbol.dispose]());

const follow = (script, options = {}) => sh(script, { descendants: true, ...options });
const commands = async (job) => (await job.processes()).map(({ command }) => command).sort();

const TREE = treeScript(daemon);
const tree = (options) => startTree(daemon, options);

testIf(!canFollow, 'this system can follow them')(
  'spawnJob says that it cannot follow descendants',
  async () => {
    expect(await rejection(follow('echo ran'))).toMatchObject({
      code: 'ERR_TTYSIG_UNSUPPORTED',
      message: expect.stringContaining('The descendants option'),
    });
  },
);

test.each(['descendants', 'leader'])('%s must be a boolean', async (name) => {
  await expect(start('cat', [], { [name]: 'yes' })).rejects.toThrow(`${name} must be`);
});

test('by default a daemon is not listed, waited for or killed', async () => {
  await using job = await sh(`${daemon.path} sh -c 'echo "pid $$."; exec sleep 600'; exec cat`);
  const pid = Number((await job.waitForOutput(/pid (\d+)\./))[1]);
  try {
    await job.waitForProcess(named('cat'));
    expect(await commands(job)).toEqual(['cat']);
    await job.press('^C');
    await job.waitForEnd();
    await job.close();
    expect(alive(pid)).toBe(true);
  } finally {
    process.kill(pid, 'SIGKILL');
  }
});

describeFollowed('with descendants', () => {
  describe.each([
    {},
    { orphaned: true },
    { leader: true },
    ...(canTrace ? [{ trace: true }, { trace: true, leader: true }] : []),
  ])('and %j', (options) => {
    test('daemons are listed, and close() kills them', async () => {
      const { job, pids } = await tree(options);
      expect(await commands(job)).toEqual(IN_TREE);
      await job.close();
      expect(pids.filter(alive)).toEqual([]);
    });

    test('waitForEnd waits for a daemon, and has its output', async () => {
      const script = `${daemon.path} sh -c 'kill -STOP $$; echo late'; exit 3`;
      await using job = await follow(script, options);
      await job.waitForExit();
      const { pid } = await job.waitForProcess(({ state }) => state === 'stopped');
      const { message } = await rejection(job.waitForEnd({ timeout: 0 }));
      expect(message).toContain(`Still there: ${pid} "sh -c kill`);
      process.kill(pid, 'SIGCONT');
      expect(await job.waitForEnd()).toMatchObject({ code: 3 });
      // FreeBSD takes the terminal away when its session's leader ends.
      if (canTrace || !options.leader) expect(job.output).toBe('late\r\n');
    });
  });

  test('a daemon that ends leaves no zombie', async () => {
    await using job = await follow(`${daemon.path} sleep 600; exec cat`);
    const { pid } = await job.waitForProcess(named('sleep 600'));
    process.kill(pid, 'SIGKILL');
    await until(() => !statusOf(pid));
    expect(job.state).toBe('running');
  });

  test('job control is as without the option', async () => {
    await using job = await start('cat', [], { descendants: true, background: true });
    expect(await job.waitForStop()).toBe('SIGTTIN');
    await job.fg();
    expect(await job.press('^Z')).toEqual(['SIGTSTP']);
    expect(await job.waitForStop()).toBe('SIGTSTP');
    await job.hangup();
    expect(await job.waitForEnd()).toMatchObject({ signal: 'SIGHUP' });
  });

  test('a stopped child is still hung up when its group becomes orphaned', async () => {
    await using job = await follow(`sh -c 'trap "echo hung up" HUP; kill -STOP $$; :' & read line`);
    await job.waitForProcess(({ state }) => state === 'stopped');
    await job.write('\n');
    await job.waitForEnd();
    expect(job.output).toContain('hung up');
  });

  test('a daemon is not lost while its parents fork and exit', async () => {
    const script = `${daemon.path} ${daemon.path} ${daemon.path} echo late`;
    for (let round = 0; round < volume(20, 200); round++) {
      await using job = await follow(script);
      await job.waitForEnd();
      expect(job.output).toBe('late\r\n');
    }
  });

  test('a daemon is found after more than a thousand other processes', async () => {
    const many = 'i=0; while [ $((i += 1)) -le 1100 ]; do (:); done';
    await using job = await follow(`${many}; ${daemon.path} sleep 600`);
    await job.waitForExit();
    const { pid } = await job.waitForProcess(named('sleep 600'));
    await job.close();
    expect(alive(pid)).toBe(false);
  });

  test('close() kills a daemon that keeps changing its pid', async () => {
    // It holds a lock for as long as any of its processes lives, and gives up after a minute.
    using runner = compileC(`#include <fcntl.h>
      #include <stdio.h>
      #include <sys/file.h>
      #include <time.h>
      #include <unistd.h>
      int main(int count, char** words) {
        if (flock(open(words[0], O_RDONLY), LOCK_EX | LOCK_NB) == -1) return 1;
        if (count < 2) return 0;
        puts("running");
        for (time_t end = time(NULL) + 60; time(NULL) < end && fork() == 0;) continue;
      }`);
    await using job = await follow(`${daemon.path} ${runner.path} run; exec cat`);
    await job.waitForOutput('running');
    expect(spawnSync(runner.path).status).toBe(1);
    await job.close();
    expect(spawnSync(runner.path).status).toBe(0);
  });

  test("another job's processes, and the test's own, are neither listed nor killed", async () => {
    const [one, other] = await Promise.all([tree(), tree()]);
    const own = spawn('sleep', ['600'], { detached: true, stdio: 'ignore' });
    try {
      expect(await commands(one.job)).toEqual(IN_TREE);
      await one.job.close();
      expect([...other.pids, own.pid].filter((pid) => !alive(pid))).toEqual([]);
    } finally {
      own.kill();
      await other.job.close();
    }
  });

  test.each([
    ['ends by itself', '', { status: 0 }],
    ['is killed', `process.kill(process.pid, 'SIGKILL')`, { signal: 'SIGKILL' }],
  ])('no daemon outlives a test process that %s', async (_, ending, result) => {
    const run = detached(`(async () => {
      const job = await require('ttysig/testing').spawnJob('sh', ['-c', ${JSON.stringify(TREE)}], { descendants: true, timeout: 30000 });
      for (const wanted of ${JSON.stringify(IN_TREE)}) await job.waitForProcess(({ command }) => command === wanted);
      say(JSON.stringify((await job.processes()).map(({ pid }) => pid)));
      ${ending}
    })()`);
    expect(run).toMatchObject(result);
    expect(JSON.parse(run.stderr)).toHaveLength(4);
    await until(() => !JSON.parse(run.stderr).some(alive));
  });

  test.each(['supervisor', 'recorder'])(
    'if the %s is killed, waits say so and no daemon survives',
    async (helper) => {
      const { job, pids } = await tree();
      const waiting = rejection(job.waitForOutput('never'));
      process.kill(helperPids(job)[helper], 'SIGKILL');
      expect((await waiting).message).toContain(wasKilled(helper));
      await job.close();
      expect(pids.filter(alive)).toEqual([]);
    },
  );

  test('if the reaper is killed, waits say so, and what still has a parent in the job is killed', async () => {
    const code = `child_process.spawn('sleep', ['600'], { detached: true })`;
    await using job = await start(process.execPath, ['-e', code], { descendants: true });
    const { pid } = await job.waitForProcess(named('sleep 600'));
    const waiting = rejection(job.waitForEnd());
    process.kill(helperPids(job).reaper, 'SIGKILL');
    expect(await waiting).toMatchObject({
      code: 'ERR_TTYSIG_LOST',
      message: expect.stringContaining('reaper'),
    });
    await job.close();
    expect([job.pid, pid].filter(alive)).toEqual([]);
  });

  testIf(canTrace, 'only Linux can trace')("a trace has a daemon's signals", async () => {
    await using job = await follow(`${daemon.path} sleep 600; exec cat`, { trace: true });
    const { pid } = await job.waitForProcess(named('sleep 600'));
    process.kill(pid, 'SIGTERM');
    await expect(job).toReceiveSignal('SIGTERM', { pid, times: 1 });
  });
});
