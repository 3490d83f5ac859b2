// A guarded program and job control.
import { describe, expect, test } from '@jest/globals';
import { readdirSync, readFileSync } from 'node:fs';
import { spawn } from 'optional-node-pty';
import { inspect } from '../../lib/testing/inspection';
import {
  compileC,
  detached,
  installed,
  launchers,
  linux,
  node,
  preloading,
  program,
  ready,
  root,
  simulated,
  start,
  states,
  testIf,
  until,
} from '../helpers';
import { afterBgAndFg } from './bash';

const CBREAK = `configure(0, { mode: 'cbreak' }, { enter: '<', leave: '>' });`;
const ECHO_KEYS = `onKey((key) => say('key ' + key)); say('ready');`;
const marks = (job) => job.output.replace(/[^<>]/g, '');

async function stopAndResume(job, stop = () => job.press('^Z')) {
  const own = job.termios();
  await stop();
  await job.waitForStop();
  await until(async () => (await states(job)).every((state) => state === 'stopped'));
  await expect(job).toHaveRestoredTerminal();
  await job.fg();
  await job.waitForSettings(own.toJSON());
}

describe.each(Object.entries(launchers))('%s', (_, launcher) => {
  test('in cbreak a letter arrives without Enter, and ^Z stops the job with the terminal given back', async () => {
    await using job = await ready(CBREAK + ECHO_KEYS, {}, launcher);
    await job.write('a');
    await job.waitForOutput('key a');
    await stopAndResume(job);
    await job.write('b');
    await job.waitForOutput('key b');
  });

  test.each([
    ['a guard', `configure(0, { mode: 'raw' });`],
    ["Node's raw mode", 'process.stdin.setRawMode(true);'],
    [
      'both, and listeners',
      `process.stdin.setRawMode(true); configure(0, { opost: false }); process.on('SIGTSTP', () => say('listener')).on('SIGCONT', () => {});`,
    ],
  ])('suspend() with %s stops every process, and fg resumes all', async (_, setup) => {
    await using job = await ready(
      `${setup} require('node:child_process').spawn('sleep', ['600'], { stdio: 'ignore' });
      onKey(() => say('returned ' + suspend() + ', echo ' + tcgetattr(0).flag('echo'))); say('ready');`,
      {},
      launcher,
    );
    await stopAndResume(job, () => job.write('z'));
    await job.waitForOutput('returned true, echo false');
    expect(new Set(await states(job))).toEqual(new Set(['running']));
    expect(job.signals[0]).toMatchObject({ signal: 'SIGTSTP' });
    expect(job.output).not.toContain('listener');
  });
});

test('without a guard, ^Z leaves the terminal broken', async () => {
  await using job = await ready(
    `tcsetattr(0, 0, tcgetattr(0).with({ mode: 'cbreak' })); ${ECHO_KEYS}`,
  );
  await job.press('^Z');
  await job.waitForStop();
  expect(job.termios().flag('echo')).toBe(false);
});

test.each(['SIGTSTP', 'SIGTTIN', 'SIGTTOU'])(
  '%s stops a program that is stuck in a loop, by that signal',
  async (signal) => {
    await using job = await ready(`${CBREAK} say('ready'); for (;;);`);
    await stopAndResume(job, () => job.kill(signal));
    expect(job.events).toContainEqual({ type: 'stopped', signal });
  },
);

test('leave and enter balance over three stops and a crash', async () => {
  await using job = await ready(`${CBREAK} onKey(() => process.abort()); say('ready');`);
  for (let round = 1; round <= 3; round++) {
    await job.press('^Z');
    await job.waitForStop();
    expect(marks(job)).toBe('<>'.repeat(round));
    await job.fg();
    await job.waitForOutput('<');
  }
  const before = job.output.length;
  await job.write('x');
  await expect(job).toExitWith({ signal: 'SIGABRT' });
  expect(job.output.slice(before).endsWith('>')).toBe(true);
  expect(job.output.slice(0, before).replace(/[^<>]/g, '')).toBe('<><><><');
});

test('nested guards leave in the reverse of the order in which they enter', async () => {
  await using job = await ready(
    `for (const n of '12') configure(0, {}, { enter: '(' + n, leave: n + ')' }); say('ready'); stay();`,
    { settings: { echo: false } },
  );
  await job.press('^Z');
  await job.waitForStop();
  await job.fg();
  await job.waitForOutput('2)1)(1(2');
});

test('suspend() from a SIGTSTP listener stops once', async () => {
  await using job = await ready(
    `${CBREAK} process.on('SIGTSTP', () => say('returned ' + suspend())); ${ECHO_KEYS}`,
  );
  await stopAndResume(job);
  await job.write('a');
  await job.waitForOutput('key a');
  expect(job.output.match(/returned true/g)).toHaveLength(1);
});

test('suspend() in a worker returns only after fg', async () => {
  const code = `require('node:fs').writeSync(1, 'returned ' + require('ttysig').suspend())`;
  await using job = await node(
    `new (require('node:worker_threads').Worker)(${JSON.stringify(code)}, { eval: true });`,
  );
  await job.waitForStop();
  expect(job.output).toBe('');
  await job.fg();
  await job.waitForOutput('returned true');
});

test('suspend() in an orphaned group returns false, and touches nothing', async () => {
  await using job = await node(`${CBREAK} say('returned ' + suspend()); stay();`, {
    orphaned: true,
  });
  await job.waitForOutput('returned false');
  expect([marks(job), job.events, job.termios().flag('echo')]).toEqual(['<', [], false]);
});

testIf(spawn, 'node-pty is not built')(
  'suspend() as session leader returns false, with the settings kept',
  async () => {
    const terminal = spawn(
      process.execPath,
      [
        '-e',
        program(
          `${CBREAK} say([getsid() === process.pid, suspend(), tcgetattr(0).flag('echo')]); stay();`,
        ),
      ],
      { cwd: root },
    );
    let output = '';
    terminal.onData((data) => (output += data));
    await until(() => output.includes('\n')).finally(() => terminal.kill('SIGKILL'));
    expect(output).toBe('<true,false,false\r\n');
  },
);

test('with no terminal, suspend() and isForeground() are false, and claimForeground() says why it cannot', () => {
  const { stdout } = detached(
    `try { claimForeground(); } catch (error) { console.log(suspend(), isForeground(), error.code); }`,
  );
  expect(stdout).toBe('false false ERR_TTYSIG_NO_TERMINAL\n');
});

test.each([
  ['', ''],
  [', and a SIGCONT listener is called too', `process.on('SIGCONT', () => say('continued'));`],
])(
  'after an outside SIGSTOP and a reset by the shell, fg brings the settings back%s',
  async (_, listener) => {
    await using job = await ready(CBREAK + listener + ECHO_KEYS);
    job.kill('SIGSTOP');
    await job.waitForStop();
    job.configure({ mode: 'sane' });
    await job.fg();
    await job.waitForSettings({ mode: 'cbreak' });
    if (listener) await job.waitForOutput('continued');
    expect(marks(job)).toBe('<');
  },
);

test("the user's stty during a stop is kept", async () => {
  await using job = await ready(CBREAK + ECHO_KEYS);
  await job.press('^Z');
  await job.waitForStop();
  job.configure({ erase: '#' });
  await job.fg();
  await job.waitForSettings({ mode: 'cbreak', erase: '#' });
  await job.press('^\\');
  await job.waitForExit();
  expect(job.termios().toJSON()).toMatchObject({ echo: true, erase: '#' });
});

test.each([
  ['a guard', CBREAK, (job) => job.press('^Z')],
  [
    "suspend() in Node's raw mode",
    `process.stdin.setRawMode(true); process.once('SIGHUP', suspend);`,
    (job) => job.kill('SIGHUP'),
  ],
])(
  'with %s, the job runs on after bg with the terminal untouched, and has its settings after fg',
  async (_, setup, stop) => {
    await using job = await ready(
      `${setup} process.on('SIGUSR2', () => say('foreground ' + isForeground())); stay(); say('ready');`,
    );
    const own = job.termios();
    await stop(job);
    await job.waitForStop();
    await job.bg();
    job.kill('SIGUSR2');
    await job.waitForOutput('foreground false');
    await expect(job).toHaveRestoredTerminal({ timeout: 0 });
    await job.fg();
    await job.waitForSettings(own.toJSON());
  },
);

test('a guard made in the background waits for the foreground, and starts from the settings that it finds there', async () => {
  await using job = await ready(CBREAK + ECHO_KEYS, {
    background: true,
    settings: { echo: false, icanon: false },
  });
  expect([job.state, marks(job)]).toEqual(['running', '']);
  job.configure({ echo: true, icanon: true });
  await job.fg();
  await job.waitForOutput('<');
  await expect(job).toHaveSettings({ mode: 'cbreak' });
  await job.press('^\\');
  await job.waitForExit();
  expect(job.termios().toJSON()).toMatchObject({ echo: true, icanon: true });
});

testIf(installed('bash'), 'bash is not installed')(
  "the settings return after bash's fg, which sends a running job no SIGCONT",
  async () => {
    await using shell = await afterBgAndFg(CBREAK);
    await shell.waitForOutput('<');
    await expect(shell).toHaveSettings({ mode: 'cbreak' });
    expect(shell.output.match(/continued/g)).toHaveLength(1);
  },
);

describe('when the shell has taken the terminal before our handler runs', () => {
  // A signal that waits while the job is in the background stands in for losing the race to a wrapper.
  async function lateHandler(shellSettings) {
    const job = await ready(CBREAK + ECHO_KEYS);
    job.kill('SIGSTOP');
    await job.waitForStop();
    job.configure(shellSettings);
    job.kill('SIGQUIT');
    await job.bg();
    await expect(job).toExitWith({ signal: 'SIGQUIT' });
    return job;
  }

  test('our settings are still undone', async () => {
    await using job = await lateHandler({});
    await expect(job).toHaveRestoredTerminal();
  });

  test("the shell's own settings stay", async () => {
    await using job = await lateHandler({ icrnl: false });
    expect(job.termios().toJSON()).toMatchObject({ echo: false, icanon: false, icrnl: false });
  });
});

describe('after a child has taken the foreground and died', () => {
  const child = `const t = require('ttysig'); t.preserveOnExit(); t.setpgid(0, 0); t.claimForeground(); t.tcsetattr(0, 0, t.tcgetattr(0).with({ mode: 'sane' }));`;
  const parent = (claim) => `${CBREAK}
    require('node:child_process').spawnSync(process.execPath, ['-e', ${JSON.stringify(child)}], { stdio: 'inherit' });
    say('foreground ' + isForeground(0)); ${claim} say('ready');
    say('read ' + require('node:fs').readSync(0, Buffer.alloc(9)));`;

  test('claimForeground() lets the program read, in its own settings', async () => {
    await using job = await ready(parent('claimForeground();'));
    await job.write('a');
    await job.waitForOutput('read 1');
    expect(job.output).toContain('foreground false');
    expect(job.signals).toEqual([]);
  });

  test('a read without it stops the job', async () => {
    await using job = await ready(parent(''));
    await expect(job).toBeStopped('SIGTTIN');
  });
});

testIf(installed('bash'), 'bash is not installed')(
  'a background job that reads is not stopped again when `fg` is typed at bash in one burst',
  async () => {
    const CODE = program(
      `${CBREAK} process.on('SIGCONT', () => say('continued')); onKey((key) => say('key ' + key)); say('ready');`,
    );
    await using shell = await start('bash', ['--norc', '-i'], {
      env: { ...process.env, PS1: '% ', CODE, NODE: process.execPath },
    });
    await shell.write('"$NODE" -e "$CODE"\n');
    await shell.waitForOutput('ready');
    for (let round = 0; round < 30; round++) {
      await shell.press('^Z');
      await shell.waitForOutput(/Stopped[^]*% /);
      await shell.write('bg\n');
      await shell.waitForOutput(/continued[^]*% |% [^]*continued/);
      // Both must be waiting for input, to race for it.
      await until(
        () =>
          !inspect(shell)
            .processes()
            .some(({ busy }) => busy),
      );
      await shell.write('fg\n');
      expect((await shell.waitForOutput(/<|Stopped/))[0]).toBe('<');
      await shell.write('x');
      await shell.waitForOutput('key x');
    }
  },
);

testIf(linux, 'it needs a write that ^S blocks, and /proc')(
  'a SIGCONT that comes during the restore calls off the stop',
  async () => {
    // Each leave waits half a second for the terminal, and so keeps the handler at work.
    await using job =
      await ready(`for (let count = 0; count < 20; count++) configure(0, { echo: false }, { leave: '>' });
    process.on('SIGCONT', () => say('went on')); say('ready'); stay();`);
    const blocked = () =>
      /SigBlk:\s*(\w+)/.exec(readFileSync(`/proc/${job.pid}/status`, 'utf8'))[1];
    await job.press('^S');
    job.kill('SIGTSTP');
    await until(
      () =>
        BigInt(`0x${blocked()}`) !== 0n &&
        /poll/.test(readFileSync(`/proc/${job.pid}/wchan`, 'utf8')),
    );
    job.kill('SIGCONT');
    await job.processes();
    await until(() => /ShdPnd:\s*0+\n/.test(readFileSync(`/proc/${job.pid}/status`, 'utf8')));
    await job.press('^Q');
    await job.waitForOutput('went on');
    expect(job.events.filter(({ type }) => type === 'stopped')).toEqual([]);
  },
);

testIf(linux && !simulated, 'only there does a stop leave poll() running')(
  "a stop does not interrupt a native library's threads",
  async () => {
    using library = compileC(
      `#include <poll.h>
      #include <pthread.h>
      #include <unistd.h>
      static void* wait_(void* none) { for (;;) { poll(0, 0, -1); write(1, "interrupted", 11); } return none; }
      __attribute__((constructor)) static void start(void) {
        pthread_t thread;
        for (int count = 0; count < 32; count++) pthread_create(&thread, 0, wait_, 0);
      }`,
      ['-shared', '-fPIC', '-pthread'],
    );
    await using job = await ready(
      `configure(0, { echo: false }, { onResume: () => say('resumed') }); say('ready'); stay();`,
      { env: preloading(library.path) },
    );
    const tasks = `/proc/${job.pid}/task`;
    const sleeps = (thread) => readFileSync(`${tasks}/${thread}/stat`, 'utf8').includes(') S ');
    for (let round = 0; round < 20; round++) {
      // A thread that has not run since the last stop would take the next signal itself.
      await until(() => readdirSync(tasks).every(sleeps));
      await job.press('^Z');
      await job.waitForStop();
      await job.fg();
      await job.waitForOutput('resumed');
    }
    expect(job.output).not.toContain('interrupted');
  },
);
