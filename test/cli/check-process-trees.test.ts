// `check` on programs with children in other groups, under shells, and in vfork.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { afterAll, expect, test } from '@jest/globals';
import { compileC, full, linux } from '../helpers';
import { concurrentIf } from '../speed';
import { checkOne, CLI, faulty, READY } from './run';

const shell = (script) => ['sh', '-c', script];

function compiled(source) {
  const program = compileC(source);
  afterAll(() => program[Symbol.dispose]());
  return program.path;
}

// check takes a parent in vfork for busy, and waits out its longest limits for it. So only at full
// volume does the parent stay there after fg.
const inVfork = compiled(`#include <signal.h>
  #include <unistd.h>
  int main(void) {
    sigset_t set;
    int signal;
    sigemptyset(&set);
    sigaddset(&set, SIGCONT);
    sigprocmask(SIG_BLOCK, &set, NULL);
    if (vfork() == 0 && write(1, "ready", 5)) {
      do sigwait(&set, &signal); while (${Number(full)});
      execlp("sleep", "sleep", "600", NULL);
    }
    for (;;) pause();
  }`);

concurrentIf(linux, "only Linux's vfork is known to hold the parent").each([
  ['alone', []],
  ['under a shell', shell('"$0"; exit')],
])(
  'a parent that waits in vfork for its stopped child counts as stopped, %s',
  async (_, before) => {
    expect(await checkOne('susp-bg', [...before, inVfork])).toMatchObject({
      verdict: 'pass',
      detail: expect.stringContaining('A parent was waiting in vfork'),
    });
  },
);

const inOwnGroup = compiled(`#include <stdio.h>
  #include <unistd.h>
  int main(void) {
    if (fork()) for (;;) pause();
    setpgid(0, 0);
    for (puts("ready");; puts("tick")) usleep(200000);
  }`);

test.concurrent.each([
  ['term', 'warn', /It ended before "program", which wrote over the shell's prompt/],
  ['intr', 'warn', /It ended before "program"/],
  ['susp-fg', 'fail', /Only part of the job stopped; "program" ran on/],
  ['hangup', 'fail', /"program" survives/],
])('%s is a %s for a child in a group of its own', async (id, verdict, seen) => {
  expect(await checkOne(id, [inOwnGroup])).toMatchObject({
    verdict,
    detail: expect.stringMatching(seen),
    advice: expect.stringContaining('group of its own'),
  });
});

test.concurrent(
  'a child that outlives its wrapper is found, however late check looks',
  async () => {
    // The child keeps check stopped for as long as it lives.
    using program = compileC(`#include <signal.h>
    #include <stdlib.h>
    #include <unistd.h>
    static pid_t checker;
    static void cleanUp(int signal) {
      kill(checker, SIGSTOP);
      sleep(2);
      write(1, "done", 4);
      kill(checker, SIGCONT);
      _exit(128 + signal);
    }
    int main(void) {
      if ((checker = atoi(getenv("CHECKER"))) <= 1) return 1;
      if (fork() == 0) {
        signal(SIGINT, cleanUp);
        write(1, "ready", 5);
      }
      for (;;) pause();
    }`);
    const check = [process.execPath, CLI, 'check', '--json', '--only', 'intr', ...READY];
    const { stdout } = await promisify(execFile)('sh', [
      ...['-c', 'export CHECKER=$$; exec "$@"', 'sh'],
      ...[...check, '--', program.path],
    ]);
    expect(JSON.parse(stdout).checks[0]).toMatchObject({
      verdict: 'warn',
      detail: expect.stringContaining('It ended before "program", which wrote'),
    });
  },
);

test.concurrent('helpers that come and go are no loss', async () => {
  const command = shell('echo ready; while :; do sleep 0.3; done');
  expect(await checkOne('susp-fg', command)).toMatchObject({ verdict: 'pass' });
});

test.concurrent.each([
  ['at its prompt', [], 'is a shell'],
  ['with a job', ['--type', 'echo s""et; sleep 600\n', '--ready', 'set'], '"sleep 600" stopped'],
])('a shell %s is not told to stop', async (_, steps, seen) => {
  const command = ['env', 'PS1=ready', 'ENV=', 'sh', '-i'];
  expect(await checkOne('susp-fg', command, [...READY, ...steps])).toMatchObject({
    verdict: 'pass',
    detail: expect.stringContaining(seen),
  });
});

test.concurrent("a hang-up reaches a shell's foreground job", async () => {
  const steps = [...READY, '--type', 'echo s""et; sleep 600\n', '--ready', 'set'];
  const command = ['env', 'PS1=ready', 'ENV=', 'sh', '-i'];
  expect(await checkOne('hangup', command, steps)).toMatchObject({ verdict: 'pass' });
});

test.concurrent("a pipeline's wrapper shell is named as the cause", async () => {
  // bash and ksh wait for their children on SIGINT, but no shell does on SIGTERM.
  const slow = [...shell('echo | "$@"'), 'sh', ...faulty('ends-late', 'SIGTERM', '1500', '')];
  expect((await checkOne('term', slow)).detail).toMatch(/The wrapper shell "sh -c .* is the cause/);
});

// It takes a moment to restore the terminal, and with an argument it does not at all.
const tidiesLate = compiled(`#include <signal.h>
  #include <termios.h>
  #include <unistd.h>
  static struct termios old;
  static int forgets;
  static void tidy(int number) {
    for (int count = 0; count < 30 && tcgetpgrp(1) == getpgrp(); count++) usleep(10000);
    if (!forgets) tcsetattr(1, TCSANOW, &old);
    raise(number == SIGTSTP ? SIGSTOP : SIGKILL);
  }
  int main(int count, char** words) {
    forgets = count > 1;
    tcgetattr(1, &old);
    struct termios own = old;
    own.c_lflag &= ~ECHO;
    tcsetattr(1, TCSANOW, &own);
    signal(SIGTSTP, tidy);
    signal(SIGTERM, tidy);
    for (write(1, "ready", 5);;) pause();
  }`);

test.concurrent.each(['term', 'susp-fg'])(
  'on %s, the shell is blamed only for what goes right without it',
  async (id) => {
    const under = (...args) => checkOne(id, [...shell('echo | "$@"'), 'sh', tidiesLate, ...args]);
    const [innocent, guilty] = await Promise.all([under(), under('forgets')]);
    expect(innocent).toMatchObject({
      verdict: 'fail',
      detail: expect.stringContaining('is the cause'),
      advice: expect.stringMatching(/^Make the shell/),
    });
    expect(guilty).toMatchObject({
      verdict: 'fail',
      detail: expect.not.stringContaining('is the cause'),
    });
  },
);
