// A launcher that has a life of its own: listeners, guards, other children and other copies of ttysig.
import { describe, expect, test } from '@jest/globals';
import { cpSync } from 'node:fs';
import { binaryFolder } from '../../lib/base';
import { count, expectClean, modesOn, node, ready, root, scratch, start, until } from '../helpers';
import {
  catching,
  launcherIn,
  launching,
  mark,
  marksIn,
  nodeWords,
  numbers,
  PLACES,
  RUN,
  subject,
} from './subject';

const subjectsIn = async (job) =>
  (await job.processes()).filter(({ command }) => command.startsWith(subject));

async function stopAndContinue(job) {
  await job.press('^Z');
  await job.waitForStop();
  await until(async () => (await launcherIn(job)).state === 'stopped');
  await until(async () => (await subjectsIn(job)).every(({ state }) => state === 'stopped'));
  await expectClean(job);
  await job.fg();
  await job.write('again\n');
  await job.waitForOutput('did again');
}

describe.each(Object.entries(PLACES))('with its child %s', (_, place) => {
  async function running(code) {
    const job = await start(...place(nodeWords(code)), { screen: true });
    await job.waitForOutput('ready');
    const { pid } = await launcherIn(job);
    const send = async (name) => {
      process.kill(pid, `SIG${name}`);
      await job.waitForText(mark(name));
    };
    return Object.assign(job, { send });
  }

  test("the launcher's own listeners hear each ^C once, also the one that ends the child", async () => {
    await using job =
      await running(`let heard = 0; process.on('SIGINT', () => say('heard ' + ++heard));
      ${launching(catching('INT'))}.on('exit', () => ${launching()}.on('exit', (_, signal) => say(signal)));`);
    await job.press('^C');
    await job.waitForOutput('heard 1');
    await job.write('exit 0\n');
    await job.waitForOutput('ready');
    await job.press('^C');
    expect(await job.waitForEnd()).toMatchObject({ code: 0 });
    expect([marksIn(job.output), count(job, 'heard'), count(job, 'SIGINT')]).toEqual([
      ['INT'],
      2,
      1,
    ]);
  });

  test("child.kill() does not come back to the launcher's own listeners", async () => {
    await using job = await running(`process.on('SIGINT', () => say('heard'));
      process.on('SIGURG', () => child.kill('SIGINT'));
      const child = ${launching(catching('INT', 'USR2'))};`);
    process.kill((await launcherIn(job)).pid, 'SIGURG');
    await job.waitForText(mark('INT'));
    await job.send('USR2');
    await job.write('exit 0\n');
    await job.waitForEnd();
    expect([marksIn(job.output), count(job, 'heard')]).toEqual([['INT', 'USR2'], 0]);
  });

  test('a ^C that has ended one child does not reach the next', async () => {
    await using job = await running(
      `${launching()}.on('exit', () => ${launching(catching('USR2'))}.on('exit', exitAs));`,
    );
    await job.press('^C');
    await job.waitForOutput('ready');
    await job.send('USR2');
    await job.write('exit 7\n');
    expect(await job.waitForEnd()).toMatchObject({ code: 7 });
  });

  test('keys that come while the launcher is busy are not doubled', async () => {
    await using job = await running(`${launching(catching('INT', 'USR2'))}.on('exit', exitAs);
      require('child_process').spawnSync('${subject}', ['${numbers.SIGINT}'], { argv0: 'blocker', env: { DEAF: '1' }, stdio: ['ignore', 1, 'ignore'] });`);
    await until(() => count(job, 'ready') === 2);
    const blocker = await job.waitForProcess(({ command }) => command.startsWith('blocker'));
    for (let round = 0; round < 3; round++) {
      await job.press('^C');
      await job.waitForText(mark('INT'));
      // Until the watchdog has taken that SIGINT, the kernel would merge the next one into it.
      await job.waitForIdle();
    }
    process.kill(blocker.pid, 'SIGKILL');
    await job.send('USR2');
    expect(marksIn(job.output)).toEqual(['INT', 'INT', 'INT', 'USR2']);
  });

  test('with several children, ^C and ^Z reach all, and each gets its turn at the terminal', async () => {
    const one = launching(catching('INT', 'USR2'));
    await using job = await running(`${one}; ${one.replace('{}', `{ env: { DEAF: '1' } }`)};`);
    await until(() => count(job, 'ready') === 2);
    await job.press('^C');
    await until(() => marksIn(job.output).length === 2);
    await stopAndContinue(job);
    await job.send('USR2');
    await until(() => marksIn(job.output).length >= 4);
    expect(marksIn(job.output)).toEqual(['INT', 'INT', 'USR2', 'USR2']);
  });

  const USES = {
    'raw mode': `process.stdin.setRawMode(true)`,
    'protect()': `protect(); process.stdin.setRawMode(true); write('\\x1b[?25l')`,
  };

  test.each(Object.entries(USES))(
    'a launcher in %s lends the terminal, and gets it back',
    async (_, use) => {
      await using job = await running(`${use}; onKey((key) => say('key ' + key));
      ${launching(catching('INT', 'USR2'))}.on('exit', () => say('back'));`);
      await expectClean(job);
      await job.press('^C');
      await job.waitForText(mark('INT'));
      // Until the launcher has taken that SIGINT, the kernel would merge the next one into it.
      await job.send('USR2');
      await job.send('INT');
      await stopAndContinue(job);
      await job.send('USR2');
      await job.write('wreck\nexit 0\n');
      await job.waitForOutput('back');
      await job.write('x');
      await job.waitForOutput('key x');
      expect(marksIn(job.output)).toEqual(['INT', 'USR2', 'INT', 'USR2']);
      expect(await modesOn(job)).toEqual(use.includes('25l') ? ['cursorHidden'] : []);
    },
  );

  test('a launcher keeps its keys if the child has no stdin, and gives the terminal back at ^Z', async () => {
    await using job = await running(`${USES['protect()']}; onKey((key) => say('did ' + key));
      ${launching([], `{ stdio: ['ignore', 1, 2], env: { DEAF: '1' } }`)};`);
    await stopAndContinue(job);
    expect(await modesOn(job)).toEqual(['cursorHidden']);
  });

  test('a launcher that begins to read later takes no input from the child', async () => {
    await using job = await running(
      `${launching()}.on('exit', () => say('back')); onKey((key) => say('key ' + key));`,
    );
    await job.write('one\n');
    await job.waitForOutput('did one');
    await job.write('exit 0\n');
    await job.waitForOutput('back');
    await job.write('two\n');
    await job.waitForOutput('key two');
    expect(count(job, 'key')).toBe(1);
  });

  test('it works where a copy without spawnForeground leads, and has a guard', async () => {
    using folder = scratch();
    for (const name of ['package.json', 'dist'])
      cpSync(`${root}/${name}`, `${folder.path}/${name}`, { recursive: true });
    for (const name of ['ttysig.node', 'ttysig-launcher'])
      cpSync(`${binaryFolder()}/${name}`, `${folder.path}/build/Release/${name}`);
    await using job = await running(`delete process[Symbol.for('ttysig.launcher')];
      configure(0, { echo: false }, { enter: '\\x1b[?25l', leave: '\\x1b[?25h' });
      const later = require('${folder.path}');
      later.${launching(catching('INT', 'USR2'))}.on('exit', later.exitAs);`);
    await expectClean(job);
    await job.press('^C');
    await stopAndContinue(job);
    await job.send('USR2');
    await job.write('raise 9\n');
    await job.waitForEnd();
    await expectClean(job);
    expect(marksIn(job.output)).toEqual(['INT', 'USR2']);
  });
});

test('a second child that wants the terminal waits until the first has ended', async () => {
  await using job = await ready(
    `${launching()}.on('exit', (code) => say('first ' + code)); ${launching()}.on('exit', exitAs);`,
  );
  await until(async () => (await subjectsIn(job)).some(({ state }) => state === 'stopped'));
  await job.write('exit 1\n');
  await job.waitForOutput('first 1');
  await job.write('exit 2\n');
  expect(await job.waitForEnd()).toMatchObject({ code: 2 });
  expect(job.events.map(({ type }) => type)).not.toContain('stopped');
});

test.each([
  ['with TOSTOP', { settings: { tostop: true } }],
  ['in an orphaned group', { orphaned: true }],
])("%s, the child shares the launcher's group", async (_, options) => {
  await using job = await start(RUN[0], [...RUN.slice(1), subject], options);
  await job.waitForOutput('ready');
  expect((await subjectsIn(job))[0].pgid).toBe(job.pgid);
  await job.write('exit 3\n');
  expect(await job.waitForEnd()).toMatchObject({ code: 3 });
});

test.each([
  ['spawn', `require('child_process').spawn('${subject}', [], { stdio: 'inherit' })`],
  ['spawnForeground', launching()],
])('lendTerminal(() => %s(…)) lasts until that child has ended', async (_, call) => {
  await using job = await node(`process.stdin.setRawMode(true); onKey((key) => say('key ' + key));
    lendTerminal(() => ${call}).on('exit', () => say('raw ' + !tcgetattr(0).flag('icanon')));`);
  await job.waitForOutput('ready');
  await expectClean(job);
  await job.write('exit 0\n');
  await job.waitForOutput('raw true');
  expect(job.output).not.toContain('key');
});

test('a loan for a child that cannot start ends at once', async () => {
  await using job = await node(`process.stdin.setRawMode(true);
    lendTerminal(() => require('child_process').spawn('no such program')).on('error', () => {});
    say('raw ' + !tcgetattr(0).flag('icanon'));`);
  await job.waitForOutput('raw true');
});

test('a ^Z that comes after fg, before the launcher has continued its child, stops the job again', async () => {
  await using job = await ready(`${launching()}.on('exit', exitAs);
    process.once('SIGCONT', () => { say('busy'); while (tcgetwinsize(0).rows !== 30); });`);
  await job.press('^Z');
  await job.waitForStop();
  await job.fg();
  await job.waitForOutput('busy');
  await job.press('^Z');
  job.resize({ rows: 30 });
  await job.waitForStop();
  await job.fg();
  await job.write('exit 3\n');
  expect(await job.waitForEnd()).toMatchObject({ code: 3 });
});
