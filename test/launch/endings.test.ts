// How a launcher and its child end, and what is left.
import { describe, expect, test } from '@jest/globals';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import {
  darwin,
  expectClean,
  linux,
  modesOn,
  node,
  program,
  ready,
  root,
  scratch,
  start,
  testIf,
  until,
} from '../helpers';
import {
  catching,
  launcherIn,
  launching,
  mark,
  nodeWords,
  numbers,
  PLACES,
  RUN,
  subject,
} from './subject';

/** A shell with two children, of which one reads the terminal. */
// OpenBSD's sh would turn a signal into an exit status.
const EXEC = process.platform === 'openbsd' ? 'exec' : '';
const TREE = ['sh', '-c', `sleep 1000 & ${EXEC} '${subject}'; exit`];

describe.each(Object.entries(PLACES))('a child %s', (_, place) => {
  async function running(words, options = {}) {
    const job = await start(...place(words), { screen: true, ...options });
    await job.waitForOutput('ready');
    return job;
  }

  test('that is killed has its settings and its screen repaired', async () => {
    await using job = await running([...RUN, subject]);
    await job.write('wreck\n');
    await job.waitForOutput('did wreck');
    expect(await modesOn(job)).toEqual(['alternateScreen', 'cursorHidden', 'mouse']);
    await job.write(`raise ${numbers.SIGKILL}\n`);
    await job.waitForEnd();
    await expectClean(job);
  });

  test('that ends normally keeps what it changed', async () => {
    await using job = await running([...RUN, subject]);
    await job.write('wreck\nexit 0\n');
    expect(await job.waitForEnd()).toMatchObject({ code: 0 });
    expect(job.termios().toJSON()).toMatchObject({ echo: false, icanon: false });
    expect(await modesOn(job)).toEqual(['alternateScreen', 'cursorHidden', 'mouse']);
  });

  test('does not outlive a launcher that is killed', async () => {
    const options = { env: { ...process.env, DEAF: '1' } };
    await using job = await running([...RUN, subject, ...catching('HUP', 'TERM')], options);
    process.kill((await launcherIn(job)).pid, 'SIGKILL');
    await job.waitForEnd();
    expect(await job.processes()).toEqual([]);
  });

  test('is asked to end when the launcher exits, and is killed if it does not', async () => {
    const code = `process.on('SIGURG', () => process.exit(4)); ${launching(catching('TERM'))}`;
    await using job = await running(nodeWords(code), { env: { ...process.env, DEAF: '1' } });
    process.kill((await launcherIn(job)).pid, 'SIGURG');
    expect(await job.waitForEnd()).toMatchObject({ code: 4 });
    expect(job.output).toContain(mark('TERM').trim());
  });

  test('reads the terminal, and kill() ends its whole tree and nothing else', async () => {
    await using job = await running(
      nodeWords(`process.on('SIGURG', () => say([child.kill(), child.killed]));
        const child = spawnForeground('sh', ${JSON.stringify(TREE.slice(1))});
        require('child_process').spawn('sleep', ['999']);
        child.on('exit', (_, signal) => say([signal, child.kill(), isForeground()]));`),
    );
    await job.write('hello\n');
    await job.waitForOutput('did hello');
    process.kill((await launcherIn(job)).pid, 'SIGURG');
    await job.waitForText('true,true\n');
    await job.waitForText('SIGTERM,false,true\n');
    const others = async () =>
      (await job.processes())
        .map(({ command }) => command)
        .filter((line) => !line.includes(process.execPath));
    await until(async () => (await others()).length === 1);
    expect(await others()).toEqual(['sleep 999']);
  });
});

test.each(['SIGTERM', 'SIGHUP', 'SIGKILL'])(
  "%s to the launcher ends the child's whole group",
  async (signal) => {
    await using job = await start(RUN[0], [...RUN.slice(1), ...TREE]);
    await job.waitForOutput('ready');
    job.kill(signal);
    expect(await job.waitForEnd()).toMatchObject({ signal });
  },
);

test('a stopped launcher wakes when its child is killed', async () => {
  await using job = await start(RUN[0], [...RUN.slice(1), subject]);
  await job.waitForOutput('ready');
  await job.press('^Z');
  await job.waitForStop();
  const child = (await job.processes()).find(({ command }) => command === subject);
  process.kill(child.pid, 'SIGKILL');
  expect(await job.waitForEnd()).toMatchObject({ signal: 'SIGKILL' });
});

test("exitAs runs the 'exit' listeners, passes over those of the signal, and dumps no core", async () => {
  using folder = scratch();
  const code =
    program(`process.on('SIGQUIT', () => say('listener')).on('exit', (code) => say(code));
    process.chdir('${folder.path}'); exitAs(null, 'SIGQUIT')`);
  await using job = await start('sh', [
    '-c',
    'ulimit -c $(ulimit -Hc); exec "$@"',
    'sh',
    process.execPath,
    '-e',
    code,
  ]);
  const end = darwin ? { code: 131, signal: null } : { code: null, signal: 'SIGQUIT' };
  expect(await job.waitForEnd()).toEqual({ ...end, coreDumped: false });
  expect([job.output, readdirSync(folder.path)]).toEqual(['131\r\n', []]);
});

describe.each([
  ['raw mode', 'process.stdin.setRawMode(true)'],
  ['a guard', `configure(0, { echo: false }, { enter: '\\x1b[?25l', leave: '\\x1b[?25h' })`],
])('exitAs undoes %s', (_, setup) => {
  test.each([
    [5, null],
    [null, 'SIGKILL'],
    [null, 'SIGTERM'],
  ])('at %j, %j', async (code, signal) => {
    await using job = await node(`${setup}; exitAs(${code}, ${JSON.stringify(signal)})`);
    expect(await job.waitForEnd()).toMatchObject({ code, signal });
    await expectClean(job);
  });
});

test('after its child, a launcher ends by a signal as any Node program does', async () => {
  await using job =
    await ready(`spawnForeground('true').on('exit', () => process.once('beforeExit', () => {
    process.stdin.setRawMode(true); say('ready ' + process.eventNames().filter((name) => /^SIG/.test(String(name)))); stay(); }))`);
  await job.waitForText(/^ (SIGWINCH)?\n/);
  job.kill('SIGTERM');
  expect(await job.waitForEnd()).toMatchObject({ signal: 'SIGTERM' });
  await expectClean(job);
});

testIf(process.platform !== 'netbsd', 'there a sleeping thread may take it, and be late')(
  'a signal that comes just after the child has ended is not lost',
  async () => {
    await using job = await node(
      `stay(); spawnForeground('true').on('exit', () => process.kill(process.pid, 'SIGUSR2'))`,
    );
    expect(await job.waitForEnd()).toMatchObject({ signal: 'SIGUSR2' });
  },
);

describe('with no terminal', () => {
  async function running(words) {
    const launcher = spawn(words[0], words.slice(1), { detached: true, cwd: root });
    let output = '';
    for (const stream of [launcher.stdout, launcher.stderr])
      stream.on('data', (data) => (output += data));
    const closed = once(launcher, 'close');
    const prints = (text) => until(() => output.includes(text));
    await prints('ready');
    return {
      launcher,
      closed,
      prints,
      output: () => output,
      [Symbol.dispose]: () => launcher.kill('SIGKILL'),
    };
  }

  test('each signal arrives once, and SIGTSTP stops no one', async () => {
    using run = await running([...RUN, subject, ...catching('INT', 'USR1', 'TTIN')]);
    // SIGTTIN comes first, because the SIGCONT that undoes the stop would discard it.
    for (const name of ['TTIN', 'INT', 'USR1']) {
      if (name === 'INT') run.launcher.kill('SIGTSTP');
      run.launcher.kill(`SIG${name}`);
      await run.prints(mark(name));
    }
    run.launcher.kill('SIGTERM');
    expect(await run.closed).toEqual([null, 'SIGTERM']);
    expect(run.output()).toBe(`ready\n${['TTIN', 'INT', 'USR1'].map(mark).join('')}`);
  });

  test.each(['SIGTERM', 'SIGKILL'])(
    '%s ends the whole tree, so its pipes close',
    async (signal) => {
      using run = await running([...RUN, ...TREE]);
      run.launcher.kill(signal);
      expect(await run.closed).toEqual([null, signal]);
    },
  );
});

const INIT = [
  'unshare',
  '--user',
  '--map-root-user',
  '--pid',
  '--fork',
  '--kill-child',
  '--mount-proc',
];
const canBeInit = linux && spawnSync(INIT[0], [...INIT.slice(1), 'true']).status === 0;

describe.each([
  ['with a terminal', []],
  ['with none', ['setsid']],
])('as process 1, %s', (_, before) => {
  testIf(canBeInit, 'it needs a pid namespace')(
    'it passes SIGTERM on, collects orphans, and exits with 143',
    async () => {
      const script = `(true & echo $! >/tmp/orphan); while [ -e /proc/$(cat /tmp/orphan) ]; do :; done; kill -TERM 1; exec sleep 1000`;
      using folder = scratch();
      await using job = await start(INIT[0], [
        ...INIT.slice(1),
        ...before,
        ...RUN,
        'sh',
        '-c',
        script.replaceAll('/tmp', folder.path),
      ]);
      expect(await job.waitForEnd()).toMatchObject({ code: 143 });
    },
  );
});
