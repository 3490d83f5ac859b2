// One `fg` is one resume, however late its SIGCONT is sent or handled.
import { expect, test } from '@jest/globals';
import {
  compileC,
  count,
  describeIf,
  installed,
  linux,
  preloading,
  ready,
  simulated,
  until,
} from '../helpers';
import { afterBgAndFg } from './bash';

const resuming = (settings, then = '') => `let resumes = 0;
  configure(0, ${settings}, { onResume() { say('resume ' + ++resumes); ${then} } });
  process.on('SIGUSR2', () => setImmediate(() => setImmediate(() => say('total ' + resumes + '.'))));
  process.on('SIGHUP', () => process.kill(process.pid, 'SIGSTOP'));
  stay();`;
const CBREAK = `{ mode: 'cbreak' }`;

async function total(job, pid) {
  process.kill(pid, 'SIGUSR2');
  return Number((await job.waitForOutput(/total (\d+)\./))[1]);
}

describeIf(installed('bash'), 'bash is not installed')('after bg and a fg without SIGCONT', () => {
  async function stopAndResume(shell) {
    process.kill(shell.programPid, 'SIGSTOP');
    await shell.waitForOutput('Stopped');
    await shell.write('fg\n');
    await shell.waitForOutput('resume 2');
    expect(await total(shell, shell.programPid)).toBe(2);
  }

  test('a SIGCONT that follows is no second resume, but the next one is', async () => {
    const late = `if (resumes === 1) process.kill(process.pid, 'SIGCONT');`;
    await using shell = await afterBgAndFg(resuming('{}', late));
    await shell.waitForOutput('resume 1');
    await shell.waitForOutput('continued');
    expect(await total(shell, shell.programPid)).toBe(1);
    await stopAndResume(shell);
  });

  test("a SIGSTOP at once is told from that by the shell's settings", async () => {
    await using shell = await afterBgAndFg(resuming(CBREAK));
    await shell.waitForOutput('resume 1');
    await stopAndResume(shell);
    await shell.waitForSettings({ icanon: false });
  });

  test('a SIGSTOP that changes no setting is told from it after a second', async () => {
    await using shell = await afterBgAndFg(resuming('{}'));
    await shell.waitForOutput('resume 1');
    const since = performance.now();
    await until(() => performance.now() - since > 1000);
    await stopAndResume(shell);
  });
});

// Runs each SIGCONT's handler in a thread of its own, and holds it before its first system call
// until a key is typed.
const SLOW_THREAD = String.raw`
  #define _GNU_SOURCE
  #include <dlfcn.h>
  #include <pthread.h>
  #include <semaphore.h>
  #include <signal.h>
  #include <unistd.h>
  static int (*realMask)(int, const sigset_t*, sigset_t*);
  static int (*realAction)(int, const struct sigaction*, struct sigaction*);
  static void (*handler)(int, siginfo_t*, void*);
  static sem_t arrived;
  static __thread int holds;
  __attribute__((constructor)) static void load(void) {
    realMask = dlsym(RTLD_NEXT, "pthread_sigmask");
    realAction = dlsym(RTLD_NEXT, "sigaction");
    sem_init(&arrived, 0, 0);
  }
  int pthread_sigmask(int how, const sigset_t* set, sigset_t* old) {
    char key;
    if (holds) {
      holds = 0;
      write(2, "held\n", 5);
      // In the background a read fails, since this thread blocks SIGTTIN.
      while (read(0, &key, 1) != 1) usleep(1000);
    }
    return realMask(how, set, old);
  }
  static void* run(void* unused) {
    for (siginfo_t info = {0}; sem_wait(&arrived) == 0; write(2, "handled\n", 8)) {
      holds = 1;
      handler(SIGCONT, &info, 0);
    }
    return unused;
  }
  static void note(int signal, siginfo_t* info, void* context) { sem_post(&arrived); }
  int sigaction(int signal, const struct sigaction* action, struct sigaction* old) {
    if (signal != SIGCONT || !action || !(action->sa_flags & SA_SIGINFO))
      return realAction(signal, action, old);
    struct sigaction noting = *action;
    pthread_t thread;
    handler = action->sa_sigaction;
    noting.sa_sigaction = note;
    pthread_create(&thread, 0, run, 0);
    return realAction(signal, &noting, old);
  }`;

const canPreload = (linux && !simulated) || process.platform === 'freebsd';

describeIf(canPreload, 'the library that it preloads is for Linux and FreeBSD')(
  'a SIGCONT whose handler is slow',
  () => {
    const STOPS = {
      '^Z': (job) => job.press('^Z'),
      "the program's own SIGSTOP": (job) => job.kill('SIGHUP'),
    };
    const cases = Object.keys(STOPS).flatMap((stop) => [
      [stop, 'the fg', ['fg']],
      [stop, 'the next stop', ['fg', 'fg']],
      [stop, 'a bg and the fg', ['bg']],
    ]);

    test.each(cases)('adds no resume after %s, if it outlasts %s', async (stop, _, ways) => {
      using library = compileC(SLOW_THREAD, ['-shared', '-fPIC', '-pthread', '-w']);
      await using job = await ready(`${resuming(CBREAK)} say('ready');`, {
        env: preloading(library.path),
      });
      const printed = (text, times = 1) => until(() => count(job, text) >= times);
      let signals = 0;
      for (const [round, way] of ways.entries()) {
        await STOPS[stop](job);
        await job.waitForStop();
        await job[way]();
        signals++;
        await printed('held');
        if (way === 'bg') {
          await total(job, job.pid);
          await job.fg();
          signals++;
        }
        await printed(`resume ${round + 1}`);
      }
      for (let signal = 1; signal <= signals; signal++) {
        await job.write('x');
        await printed('handled', signal);
      }
      expect(await total(job, job.pid)).toBe(ways.length);
    });
  },
);
