// A child process that has the terminal, with no call of lendTerminal.
import { describe, expect, test } from '@jest/globals';
import {
  allStopped,
  asShell,
  count,
  DRAW,
  expectClean,
  idle,
  installed,
  modesOn,
  node,
  READER,
  shows,
  testIf,
  until,
} from '../helpers';

const RAW = 'process.stdin.setRawMode(true);';
const PROMPT = String.raw`${RAW} write('\x1b[?25l? question');`;
const PROTECT = `protect({ onResume: () => say('resumed') });`;
const text = JSON.stringify;

/** Each runs a command, and then says 'back'. They take node:child_process before protect() is called. */
const WAYS = {
  spawn: (argv, stdio = 'inherit') =>
    `spawn(${text(argv[0])}, ${text(argv.slice(1))}, { stdio: ${text(stdio)} }).on('exit', () => say('back'));`,
  spawnSync: (argv, stdio = 'inherit') =>
    `spawnSync(${text(argv[0])}, ${text(argv.slice(1))}, { stdio: ${text(stdio)} }); say('back');`,
  'execFileSync, with descriptors': (argv, stdio = [0, 1, 2]) =>
    `try { execFileSync(${text(argv[0])}, ${text(argv.slice(1))}, { stdio: ${text(stdio)} }); } catch {} say('back');`,
};
const run = (code, options = {}) =>
  node(
    `const { spawn, spawnSync, execFileSync } = require('child_process'); ${code}; stay();`,
    options,
  );
const sh = (script) => ['sh', '-c', script];

/** The job has had the terminal for longer than protect() waits for a child to take it. */
const pastTheWait = (job) => expect(job).not.toBeStopped(undefined, { timeout: 300 });

describe.each(Object.entries(WAYS))('a child from %s', (_, way) => {
  test('starts with the settings that it would have without us, and the keys return after it', async () => {
    const child = way(sh('echo "<$(stty -g)>"'));
    await using plain = await run(RAW + child);
    await using job = await run(`protect(); ${RAW} ${DRAW} ${child}`);
    const modes = async (one) => (await one.waitForOutput(/<.*>/))[0];
    expect(await modes(job)).toBe(await modes(plain));
    await job.waitForSettings({ isig: true, susp: '^Z', intr: null });
  });

  test('gets SIGINT from ^C if it switches ISIG on', async () => {
    await using job = await run(`protect(); ${RAW} ${way(sh('stty isig; echo child; exec cat'))}`);
    await job.waitForOutput('child');
    expect(await job.press('^C')).toEqual(['SIGINT']);
  });

  testIf(installed('vim'), 'vim is not installed')(
    "keeps vim's screen and settings over ^Z and fg, and the shell gets the user's",
    async () => {
      const vim = way(['vim', '-u', 'NONE', '-i', 'NONE', '-n']);
      await using job = await run(PROTECT + PROMPT + vim);
      await shows(job, 'VIM - Vi IMproved');
      const vims = job.termios();
      for (let round = 0; round < 3; round++) {
        await job.press('^Z');
        await allStopped(job);
        await expectClean(job);
        await job.fg();
        await job.waitForSettings(vims.toJSON());
        await job.write(`:echo ${round} + 100\r`);
        await shows(job, `10${round}`);
        await pastTheWait(job);
        expect([job.termios(), count(job, 'question'), count(job, 'resumed')]).toEqual([
          vims,
          1,
          0,
        ]);
      }
      await job.write(':q\r');
      await job.waitForOutput('resumed');
      expect(job.termios().toJSON()).toMatchObject({ icanon: false, susp: '^Z', intr: null });
      expect([await modesOn(job), count(job, 'question')]).toEqual([['cursorHidden'], 1]);
    },
  );

  testIf(installed('less'), 'less is not installed')(
    "leaves the shell the user's settings, however late less puts ours back",
    async () => {
      await using job = await run(PROTECT + PROMPT + way(['less', 'package.json']));
      await shows(job, '"name": "ttysig"');
      for (let round = 0; round < 10; round++) {
        // less misses a signal that comes between its prompt and its read.
        await idle(job);
        job.kill('SIGTSTP', { group: true });
        await allStopped(job);
        await expectClean(job);
        await job.fg();
        await until(async () => (await modesOn(job)).includes('alternateScreen'));
        await job.waitForSettings({ icanon: false });
        await shows(job, /package\.json$|:$/);
      }
      expect(count(job, 'question')).toBe(1);
    },
  );

  test('that takes the terminal through /dev/tty is not drawn over', async () => {
    const child = `exec </dev/tty; old=$(stty -g); take() { stty -icanon -echo min 2; echo taken; }
      trap 'stty $old; kill -STOP $$; take' TSTP; take; while :; do read line; done`;
    await using job = await run(
      PROTECT + PROMPT + way(sh(child), ['ignore', 'inherit', 'inherit']),
    );
    await job.waitForOutput('taken');
    await job.press('^Z');
    await allStopped(job);
    await expectClean(job);
    await job.fg();
    await job.waitForOutput('taken');
    await pastTheWait(job);
    expect([job.termios().toJSON().min, count(job, 'question')]).toEqual([2, 1]);
  });

  test("that never changes the settings has the program's again after fg, and is not drawn over", async () => {
    await using job = await run(PROTECT + PROMPT + way(sh(`echo child; ${READER}`)));
    await job.waitForOutput('child');
    const found = job.termios();
    job.kill('SIGTSTP', { group: true });
    await allStopped(job);
    await expectClean(job);
    await job.fg();
    await job.waitForSettings(found.toJSON());
    await pastTheWait(job);
    expect([count(job, 'question'), count(job, 'resumed')]).toEqual([1, 0]);
  });

  test('that changes the settings and knows nothing of ^Z keeps them', async () => {
    await using job = await run(
      PROTECT + PROMPT + way(sh(`stty isig min 2; echo child; ${READER}`)),
    );
    await job.waitForOutput('child');
    const childs = job.termios();
    await job.press('^Z');
    await allStopped(job);
    await job.fg();
    await pastTheWait(job);
    expect([job.termios(), count(job, 'question')]).toEqual([childs, 1]);
  });

  test('that clears the screen has erased what the program drew for good', async () => {
    await using job = await run(PROTECT + PROMPT + way(['printf', String.raw`\033[H\033[2J`]));
    await job.waitForSettings({ isig: true, icanon: false });
    await job.waitForOutput('back');
    await job.press('^Z');
    await job.waitForStop();
    await job.fg();
    await job.waitForOutput('resumed');
    await pastTheWait(job);
    expect(count(job, 'question')).toBe(1);
  });
});

describe('the protection stays on beside', () => {
  const SLEEPER = ['sleep', '600'];
  const READING = 'process.stdin.resume();';

  test.each([
    [
      'a worker that shares stdout',
      READING + WAYS.spawn(SLEEPER, ['ignore', 'inherit', 'inherit']),
    ],
    [
      'the same, if the program does not read',
      WAYS.spawn(SLEEPER, ['ignore', 'inherit', 'inherit']),
    ],
    ['a child that shares stdin while the program reads', READING + WAYS.spawn(SLEEPER)],
    [
      'a child that could not be started',
      `spawn('/none', { stdio: 'inherit' }).on('error', () => {});`,
    ],
    [
      "a worker, after the program's own tcsetattr",
      `${READING} ${WAYS.spawn(SLEEPER, 'ignore')} tcsetattr(0, constants.TCSANOW, tcgetattr(0).with({ time: 1 }));`,
    ],
    [
      "a worker, after the program's own stty",
      `${READING} ${WAYS.spawn(SLEEPER, 'ignore')} spawnSync('stty', ['time', '1'], { stdio: [0] });`,
    ],
  ])('%s', async (_, code) => {
    // What was drawn before a child that shares stdout is unknown.
    const again = code.includes('sleep') ? String.raw`write('\r\x1b[K? question');` : '';
    await using job = await run(
      `protect(); ${PROMPT} ${code} setImmediate(() => { ${again} say('ready'); })`,
    );
    await job.waitForOutput('ready');
    await job.press('^Z');
    await allStopped(job);
    expect([job.termios().flag('icanon'), await modesOn(job)]).toEqual([true, []]);
    asShell(job, '\x1b[H\x1b[2J$ fg\n');
    await job.fg();
    await shows(job, /^\$ fg\n\? question$/);
    expect(job.termios().flag('icanon')).toBe(false);
    await job.press('^\\');
    await expect(job).toExitWith({ signal: 'SIGQUIT' });
  });
});

describe('what a child that shares stdout has erased is not drawn again', () => {
  const CLEAR = String.raw`printf '\033[H\033[2Jcleared'`;
  const SHARED = ['ignore', 'inherit', 'inherit'];

  test.each([
    ['after it has ended', WAYS.spawn(['sh', '-c', CLEAR]), 'back'],
    ['if it had no stdin', WAYS.spawn(['sh', '-c', CLEAR], SHARED), 'back'],
    ['while it runs', WAYS.spawn(['sh', '-c', `${CLEAR}; exec sleep 600`], SHARED), 'cleared'],
  ])('%s', async (_, code, done) => {
    await using job = await run(`protect(); ${PROMPT} ${code}
      onKey(() => setImmediate(write, 'answer'));`);
    await job.waitForOutput(done);
    await job.press('^Z');
    await allStopped(job);
    await job.fg();
    await job.waitForSettings({ icanon: false });
    await job.press('x');
    await job.waitForOutput('answer');
    expect(count(job, 'question')).toBe(1);
  });
});

test('a child gets the terminal when the program stops reading, and loses it when that goes raw again', async () => {
  await using job =
    await run(`protect(); ${RAW} ${DRAW} process.stdin.resume(); ${WAYS.spawn(['sleep', '600'])}
    process.on('SIGUSR2', () => { process.stdin.pause(); say('paused'); });
    process.on('SIGHUP', () => { ${RAW} say('raw'); }); say('ready')`);
  await job.waitForOutput('ready');
  job.kill('SIGUSR2');
  await job.waitForOutput('paused');
  expect(await job.press('^Z')).toEqual([]);
  job.kill('SIGHUP');
  await job.waitForOutput('raw');
  expect(await job.press('^Z')).toEqual(['SIGTSTP']);
});

test('watching the children prints no warning of a deprecation', async () => {
  const env = { ...process.env, NODE_OPTIONS: '--pending-deprecation --throw-deprecation' };
  await using job = await node(`protect(); say(String(process.noDeprecation))`, { env });
  await expect(job).toExitWith({ code: 0 });
  expect(job.output).toBe('undefined\r\n');
});

test('raw mode that comes on just after fg, beside a child that wants nothing, is undone for a loan', async () => {
  await using job = await run(`protect(); process.stdin; write('\\x1b[?25l');
    spawn('sleep', ['600'], { stdio: 'ignore' });
    process.on('SIGCONT', () => { ${RAW} lendTerminal(() => say('echo ' + tcgetattr(0).flag('echo'))); });
    setImmediate(say, 'ready')`);
  await job.waitForOutput('ready');
  await job.press('^Z');
  await allStopped(job);
  await job.fg();
  expect((await job.waitForOutput(/echo (\w+)\s/))[1]).toBe('true');
});
