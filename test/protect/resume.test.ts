// What a program gets when the terminal is its own again: onResume, 'resize' and the redraw.
import { describe, expect, test } from '@jest/globals';
import {
  asShell,
  count,
  expectClean,
  installed,
  node,
  program,
  ready,
  screenText,
  shows,
  testIf,
} from '../helpers';
import { afterBgAndFg } from '../guard/bash';

const RAW = 'process.stdin.setRawMode(true);';
const WAIT = `say('ready'); stay();`;
const ON_RESUME = `onResume: () => say('resumed, icanon ' + tcgetattr(0).flag('icanon'))`;

async function stop(job) {
  await job.press('^Z');
  await job.waitForStop();
}

describe.each([
  ['configure', `guard = configure(0, { mode: 'cbreak' }, { ${ON_RESUME} });`],
  ['protect', `guard = protect({ ${ON_RESUME} }); ${RAW}`],
])("%s's onResume", (_, setup) => {
  const PING = `process.on('SIGUSR2', () => setImmediate(say, 'pong'));`;
  async function settled(job) {
    job.kill('SIGUSR2');
    await job.waitForOutput('pong');
  }

  test('runs once after each fg, with the settings back, and not after bg', async () => {
    await using job = await ready(setup + PING + WAIT);
    for (let round = 0; round < 3; round++) {
      await stop(job);
      if (round === 1) await job.bg().then(() => settled(job));
      expect(count(job, 'resumed')).toBe(round);
      await job.fg();
      await job.waitForOutput('resumed, icanon false');
    }
  });

  test('runs after a SIGSTOP from outside', async () => {
    await using job = await ready(setup + WAIT);
    job.kill('SIGSTOP');
    await job.waitForStop();
    job.configure({ mode: 'sane' });
    await job.fg();
    await job.waitForOutput('resumed, icanon false');
  });

  test('has run when suspend() returns, and does not keep the process alive', async () => {
    await using job = await node(`${setup} suspend(); say('returned');`);
    await job.waitForStop();
    await job.fg();
    await expect(job).toExitWith({ code: 0 });
    expect(job.output).toBe('resumed, icanon false\r\nreturned\r\n');
  });

  test('does not run after restore()', async () => {
    await using job = await ready(
      `configure(0, {}, { onResume: () => say('other') }); ${setup} guard.restore(); ${PING} ${WAIT}`,
    );
    job.kill('SIGTSTP');
    await job.waitForStop();
    await job.fg();
    await job.waitForOutput('other');
    await settled(job);
    expect(count(job, 'resumed')).toBe(0);
  });

  testIf(installed('bash'), 'bash is not installed')(
    "runs after bash's fg, which sends no SIGCONT",
    async () => {
      await using shell = await afterBgAndFg(setup);
      await shell.waitForOutput('resumed, icanon false');
      expect([count(shell, 'continued'), count(shell, 'resumed')]).toEqual([1, 1]);
    },
  );
});

test('onResume runs in the worker whose guard it is', async () => {
  const code = program(`configure(0, { mode: 'cbreak' }, { ${ON_RESUME} }); ${WAIT}`);
  await using job = await ready(
    `new (require('worker_threads').Worker)(${JSON.stringify(code)}, { eval: true });`,
  );
  await stop(job);
  await job.fg();
  await job.waitForOutput('resumed, icanon false');
});

test('a guard that ends in the background leaves raw mode for fg, and none of its own settings', async () => {
  await using job =
    await ready(`const guard = configure(0, { erase: '#' }, { enter: '<', leave: '>' }); ${RAW}
    process.on('SIGUSR2', () => { guard.restore(); say('active ' + guard.active); });
    process.on('SIGHUP', () => { process.stdin.setRawMode(false); say('cooked'); }); ${WAIT}`);
  job.kill('SIGTSTP');
  await job.waitForStop();
  await job.bg();
  job.kill('SIGUSR2');
  await job.waitForOutput('active false');
  await job.fg();
  await job.waitForSettings({ icanon: false, erase: '^?' });
  job.kill('SIGHUP');
  await job.waitForOutput('cooked');
  await expectClean(job);
  expect(job.output.replace(/[^<>]/g, '')).toBe('<>');
});

test.each([
  ['before', `LISTEN protect();`],
  ['after', `protect(); LISTEN`],
])(
  "stdout emits 'resize' once after fg, with the size of now, to a listener from %s protect()",
  async (_, setup) => {
    const listen = `process.stdout.on('resize', () => say('columns ' + process.stdout.columns));`;
    await using job = await ready(setup.replace('LISTEN', listen) + WAIT);
    for (const columns of [80, 60]) {
      await stop(job);
      job.resize({ columns });
      await job.fg();
      await job.waitForOutput(`columns ${columns}`);
    }
    await stop(job);
    expect(count(job, 'columns')).toBe(2);
  },
);

describe('after fg', () => {
  async function resumed(code, keys = '') {
    const job = await ready(
      `protect({ onResume: () => setImmediate(say, '') }); ${RAW} ${code}; write('ready'); stay();`,
      { rows: 6 },
    );
    await stop(job);
    asShell(job, '\x1b[H\x1b[2J$ fg\n');
    await job.write(keys);
    await job.fg();
    return job;
  }

  test.each([
    [
      'a prompt is drawn below the shell',
      `write('\\x1b[?25lone\\nold\\r\\x1b[Ktwo\\n')`,
      /^\$ fg\none\ntwo\nready$/,
    ],
    [
      'the alternate screen is drawn',
      `write('\\x1b[?1049h\\x1b[2;3Hmiddle\\x1b[4H')`,
      /^\n {2}middle\n\nready$/,
    ],
    [
      'only the last frame is drawn',
      `for (let i = 0; i < 2e3; i++) write('\\x1b[2J\\x1b[H' + i + ' '.repeat(999) + '\\r\\x1b[H' + i + '\\n')`,
      /^1999\nready$/,
    ],
    [
      'an earlier prompt is not drawn',
      `write('\\x1b[Kfirst\\n'); process.stdin.setRawMode(false); write('label: '); ${RAW} write('\\x1b[K')`,
      /^\$ fg\nlabel: ready$/,
    ],
    [
      "a program that draws on 'resize' is left to it",
      `write('\\x1b[Kold\\n'); process.stdout.on('resize', () => write('new'))`,
      /^\$ fg\nnew$/,
    ],
  ])('%s', async (_, code, expected) => {
    await using job = await resumed(code);
    await shows(job, expected);
  });

  test('plain lines are not written again', async () => {
    await using job = await resumed(`write('a \\x1b[1mline\\x1b[m\\n')`);
    await job.waitForOutput(/fg\r\n[^]*\n/);
    expect(await screenText(job)).toBe('$ fg');
  });

  test.each([
    [
      'a log is not printed again',
      `write('\\x1b[?25l\\x1b[2K'); for (const line of 'abc') console.log(line)`,
      /^\$ fg\nready$/,
    ],
    [
      'a heading is still there after 10 MB of changes line by line',
      `write('\\x1b[?25lhead\\n-\\n'); const line = '\\x1b[A\\x1b[K' + '.'.repeat(70) + '\\n';
      for (let i = 0; i < 13e3; i++) write(line.repeat(10)); write('\\x1b[A\\x1b[Klast\\n')`,
      /^\$ fg\nhead\nlast\nready$/,
    ],
    [
      "a program that erases its frame on 'resize' leaves the shell's lines",
      `write('\\x1b[?25lold\\n'); process.stdout.on('resize', () => write('\\x1b[2K\\x1b[A\\x1b[2K\\x1b[Gnew'))`,
      /^\$ fg\nnew$/,
    ],
    [
      'a program that draws on SIGCONT is left to it',
      `write('\\x1b[Kold\\n'); process.on('SIGCONT', () => write('new'))`,
      /^\$ fg\n+new$/,
    ],
  ])('%s', async (_, code, expected) => {
    await using job = await resumed(code);
    await shows(job, expected);
  });

  test.each([
    ['counts its rows', 2],
    ['knows that they wrap', 3],
  ])(
    'in a narrower window, lines wrap, and none stays behind if the program %s',
    async (_, rows) => {
      await using job =
        await ready(`protect(); ${RAW} write('\\x1b[?25l0123456789abcdef\\nsecond\\n');
      onKey(() => write('\\x1b[2K\\x1b[A'.repeat(${rows}) + '\\x1b[2Knew')); say('ready');`);
      await stop(job);
      job.resize({ columns: 10 });
      asShell(job, '\x1b[H\x1b[2J$ fg\n');
      await job.fg();
      await shows(job, /^\$ fg\n0123456789\nabcdef\nsecond$/);
      await job.write('x');
      await shows(job, /^\$ fg\nnew$/);
    },
  );

  test('the redraw comes before the first change to the screen', async () => {
    await using job = await ready(`protect(); ${RAW} write('\\x1b[?25lone\\ntwo\\n'); say('ready');
      const fs = require('fs'), fd = fs.openSync('/dev/tty');
      const read = () => { try { return fs.readSync(fd, Buffer.alloc(1)); } catch (error) { if (error.code !== 'EINTR') throw error; } };
      while (!read());
      write('\\x1b[Anew\\n'); stay();`);
    await stop(job);
    asShell(job, '\x1b[H\x1b[2J$ fg\n');
    await job.fg();
    await job.waitForSettings({ icanon: false });
    await job.write('x');
    await shows(job, /^\$ fg\none\nnew$/);
  });
});
