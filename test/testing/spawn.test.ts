// How a job starts.
import { expect, test } from '@jest/globals';
import { chmodSync, realpathSync, writeFileSync } from 'node:fs';
import { spawnJob } from '../../lib/testing';
import {
  compileC,
  detached,
  installed,
  linux,
  rejection,
  scratch,
  sh,
  simulated,
  slow,
  start,
  testIf,
} from '../helpers';

async function outputOf(starting) {
  await using job = await starting;
  await expect(job).toExitWith({ code: 0 });
  return job.output;
}

test('arguments reach the program as they are, with no shell in between', async () => {
  const args = ['$HOME', 'a b', '', '*', '"', 'é', ';'];
  expect(await outputOf(start('printf', ['[%s]', ...args]))).toBe(
    args.map((arg) => `[${arg}]`).join(''),
  );
});

test('cwd and env apply, and PATH is the one in env', async () => {
  using folder = scratch();
  writeFileSync(`${folder.path}/tool`, '#!/bin/sh\necho "$A|${HOME-unset}|$(pwd -P)"', {
    mode: 0o755,
  });
  const options = { cwd: folder.path, env: { PATH: folder.path, A: 'x=y', HOME: undefined } };
  expect(await outputOf(start('tool', [], options))).toBe(
    `x=y|unset|${realpathSync(folder.path)}\r\n`,
  );
});

test('by default the environment is ours, with a TERM that suits the emulator', async () => {
  expect(await outputOf(sh('echo "$TERM $PATH"'))).toBe(`xterm-256color ${process.env.PATH}\r\n`);
});

test('the program sees its settings and size first thing', async () => {
  const settings = { echo: false, iutf8: linux, intr: '^X' };
  const output = await outputOf(start('stty', ['-a'], { settings, rows: 7, columns: 99 }));
  expect(output).toMatch(/(rows 7|7 rows); (columns 99|99 columns)/);
  expect(output).toMatch(/\s-echo\s/);
  expect(output).toContain('intr = ^X');
  if (linux) expect(output).toMatch(/\siutf8/);
});

testIf(installed('ps'), 'ps is not installed')(
  'the program leads its own group, in the foreground of its controlling terminal',
  async () => {
    await using job = await sh('ps -o pid= -o pgid= -o tpgid= -p $$; tty; echo own > /dev/tty');
    await job.waitForExit();
    expect(job.output.trim().split(/\s+/)).toEqual([
      ...Array(3).fill(String(job.pid)),
      job.ttyPath,
      'own',
    ]);
    expect(job.pgid).toBe(job.pid);
  },
);

test('a job starts with default actions, an empty mask and descriptors 0 to 2, whatever state the test is in', () => {
  using inspector = compileC(`#include <fcntl.h>\n#include <signal.h>\n#include <stdio.h>
    int main(void) {
      sigset_t mask; struct sigaction action;
      sigprocmask(SIG_BLOCK, 0, &mask);
      for (int s = 1; s < NSIG; s++) {
        if (sigismember(&mask, s) == 1) printf("blocked %d ", s);
        if (sigaction(s, 0, &action) == 0 && action.sa_handler != SIG_DFL) printf("ignored %d ", s);
      }
      for (int fd = 0; fd < 1024; fd++) if (fcntl(fd, F_GETFD) != -1) printf("fd %d ", fd);
      return 0;
    }`);
  // Node ignores SIGPIPE itself. Descriptor 40 lies past those that Node marks close-on-exec.
  const { stdout } = detached(
    `(async () => {
      const { spawnJob } = require('ttysig/testing');
      await spawnJob('cat');
      process.on('SIGINT', () => {});
      const job = await spawnJob(${JSON.stringify(inspector.path)});
      await job.waitForExit();
      console.log(job.output);
    })()`,
    { stdio: ['ignore', 'pipe', 'inherit', ...Array(37).fill('ignore'), 1] },
  );
  expect(stdout).toBe('fd 0 fd 1 fd 2 \n');
});

testIf(linux && !simulated, "it is about Linux's libc")(
  "not even libc's internal signals start ignored",
  async () => {
    expect(await outputOf(start('grep', ['-E', '^Sig(Ign|Blk)', '/proc/self/status']))).toMatch(
      /^SigBlk:\s0+\r\nSigIgn:\s0+\r\n$/,
    );
  },
);

test.each([false, true])(
  'a program that cannot start is an error, not an exit status (orphaned: %s)',
  async (orphaned) => {
    using folder = scratch();
    writeFileSync(`${folder.path}/plain`, '');
    chmodSync(`${folder.path}/plain`, 0o644);
    const fault = (command, options = {}) =>
      rejection(start(command, [], { orphaned, ...options }));
    expect(await fault('no-such-program')).toMatchObject({
      code: 'ENOENT',
      syscall: 'spawn',
      path: 'no-such-program',
    });
    expect(await fault(`${folder.path}/plain`)).toMatchObject({ code: 'EACCES' });
    expect(await fault('cat', { cwd: `${folder.path}/gone` })).toMatchObject({
      code: 'ENOENT',
      syscall: 'chdir',
    });
  },
);

test('arguments past the system limit are refused', async () => {
  expect((await rejection(start('echo', ['x'.repeat(2 ** 23)]))).code).toBe('E2BIG');
});

test.each([
  [[''], 'command must be'],
  [['cat', { cwd: '/' }], 'args must be an array'],
  [['cat', [1]], 'args[0] must be a string'],
  [['cat', ['a\0b']], 'NUL'],
  [['cat', [], { cols: 5 }], "Did you mean 'columns'?"],
  [['cat', [], { env: { 'A=B': '' } }], 'A name in env'],
  [['cat', [], { settings: { intr: 300 } }], 'intr must be'],
  [['cat', [], { timeout: -1 }], 'timeout must be'],
  [['cat', [], { maxBuffer: 0 }], 'maxBuffer must be'],
  [['cat', [], { background: 'yes' }], 'background must be true or false'],
  [['cat', [], { signal: 'SIGINT' }], 'an AbortSignal'],
  [['cat', [], { signal: AbortSignal.abort() }], 'aborted'],
])('bad arguments are refused (%#)', async (args, message) => {
  await expect(spawnJob(...args)).rejects.toThrow(message);
});

test('^C the moment that spawnJob resolves kills, many times, ten at a time', async () => {
  const rounds = slow ? 50 : 10;
  const lane = async () => {
    const endings = [];
    for (let round = 0; round < rounds; round++) {
      await using job = await start('sleep', ['600']);
      endings.push(`${await job.press('^C')} ${(await job.waitForExit()).signal}`);
    }
    return endings;
  };
  expect((await Promise.all(Array.from({ length: 10 }, lane))).flat()).toEqual(
    Array(10 * rounds).fill('SIGINT SIGINT'),
  );
});
