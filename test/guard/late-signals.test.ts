// The kernel picks a signal's handler when a thread takes the signal. That thread may then wait for
// a processor while the others go on.
import { expect, test } from '@jest/globals';
import { constants } from 'node:os';
import { compileC, describeIf, expectClean, linux, preloading, ready, simulated } from '../helpers';

// Does the kernel's part in two steps, a typed line each: it looks up the handler, then calls it.
// If the second line is 'restore', it installs that handler again, as system(3) does when it returns.
const SLOW_THREAD = String.raw`
  #include <pthread.h>
  #include <signal.h>
  #include <stdlib.h>
  #include <unistd.h>
  static void* run(void* unused) {
    char line[16] = "";
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, 0);
    if (read(0, line, sizeof line - 1) <= 0) return unused;
    siginfo_t info = {.si_signo = atoi(line), .si_code = SI_KERNEL};
    struct sigaction action;
    sigaction(info.si_signo, 0, &action);
    write(2, "taken\n", 6);
    if (read(0, line, sizeof line) <= 0) return unused;
    if (*line == 'r') sigaction(info.si_signo, &action, 0);
    else action.sa_sigaction(info.si_signo, &info, 0);
    write(2, "handled\n", 8);
    return unused;
  }
  __attribute__((constructor)) static void load(void) {
    pthread_t thread;
    pthread_create(&thread, 0, run, 0);
  }`;

/** Takes `signal` after the code `before`, and runs its handler after the code `between`. */
async function handledLate(signal, before, between, line = '') {
  using library = compileC(SLOW_THREAD, ['-shared', '-fPIC', '-pthread', '-w']);
  const job = await ready(
    `let heard = 0, giveBack;
    // protect() makes its guard when there is something to undo.
    const guard = () => [protect(), write('\\x1b[?25l')][0];
    const listen = () => process.on('${signal}', () => heard++);
    const lend = () => void lendTerminal(() => new Promise((resolve) => (giveBack = resolve)));
    process.on('SIGHUP', () => { ${between}; setImmediate(say, 'changed'); });
    process.on('SIGUSR2', () => setImmediate(() => say('heard ' + heard + '.')));
    ${before}; stay(); say('ready');`,
    { env: preloading(library.path) },
  );
  await job.write(`${constants.signals[signal]}\n`);
  await job.waitForOutput('taken');
  job.kill('SIGHUP');
  await job.waitForOutput('changed');
  await job.write(`${line}\n`);
  return job;
}

async function heard(job) {
  await job.waitForOutput('handled');
  job.kill('SIGUSR2');
  return Number((await job.waitForOutput(/heard (\d+)\./))[1]);
}

const canPreload = (linux && !simulated) || process.platform === 'freebsd';

describeIf(canPreload, 'the library that it preloads is for Linux and FreeBSD')(
  'a signal whose handler starts late',
  () => {
    const SETUPS = ['', 'listen();', 'guard();', 'guard(); listen();'];

    test.each(['SIGINT', 'SIGQUIT'].flatMap((signal) => SETUPS.map((setup) => [signal, setup])))(
      "is the child's if it came during a loan: %s %s",
      async (signal, setup) => {
        await using job = await handledLate(signal, `${setup} lend()`, 'giveBack()');
        expect(await heard(job)).toBe(0);
      },
    );

    test.each(['', 'guard();'])(
      "is ours if C code has put a past loan's handler back: %s",
      async (setup) => {
        await using job = await handledLate('SIGINT', `${setup} lend()`, 'giveBack()', 'restore');
        await job.waitForOutput('handled');
        await job.press('^C');
        await expect(job).toExitWith({ signal: 'SIGINT' });
      },
    );

    test('ends us if it came before a loan', async () => {
      await using job = await handledLate('SIGINT', 'guard()', 'lend()');
      await expect(job).toExitWith({ signal: 'SIGINT' });
      await expectClean(job);
    });

    test.each([
      ['a loan has begun', 'SIGINT', 'guard(); listen()', 'lend()'],
      [
        'the last guard has ended',
        'SIGINT',
        'listen(); const protection = guard()',
        'protection.restore()',
      ],
      ['the listener is new', 'SIGTERM', 'guard()', 'listen()'],
    ])('reaches its listener if %s', async (_, signal, before, between) => {
      await using job = await handledLate(signal, before, between);
      expect(await heard(job)).toBe(1);
    });

    test('stops us after the last guard has ended, and the next guard misses no resume', async () => {
      await using job = await handledLate(
        'SIGTSTP',
        `const protection = guard(); process.on('SIGALRM', () => {
          configure(0, { echo: false }, { onResume: () => say('resumed') }); say('guarded'); })`,
        'protection.restore()',
      );
      await job.waitForStop();
      await job.fg();
      await job.waitForOutput('handled');
      job.kill('SIGALRM');
      await job.waitForOutput('guarded');
      job.kill('SIGSTOP');
      await job.waitForStop();
      await job.fg();
      await job.waitForOutput('resumed');
      expect(job.termios().flag('echo')).toBe(false);
    });
  },
);
