import { describe, expect, jest, test } from '@jest/globals';
import { lendTerminal } from '../../lib';
import { Emulator } from '../../lib/testing/screen/emulator';
import {
  allStopped,
  detached,
  expectClean,
  installed,
  launchers,
  modesOn,
  node,
  ready,
  shows,
  start,
  testIf,
} from '../helpers';

const RAW = 'process.stdin.setRawMode(true);';
const ALT = `configure(0, { mode: 'cbreak' }, { enter: '\\x1b[?1049h', leave: '\\x1b[?1049l', onResume: () => say('resumed') });`;
const PROTECTED = `protect({ onResume: () => say('resumed') }); ${RAW} write('\\x1b[?1049h');`;
const KEYS = `onKey((key) => say('key ' + JSON.stringify(key)));`;
const text = JSON.stringify;

const LOANS = {
  spawnSync: (argv) =>
    `const { status, signal } = lendTerminal(() => require('child_process').spawnSync(${argv}, { stdio: 'inherit' }));`,
  'a promise': (argv) =>
    `const [status, signal] = await lendTerminal(() => require('events').once(require('child_process').spawn(${argv}, { stdio: 'inherit' }), 'exit'));`,
};

describe.each(Object.entries(LOANS))('around %s', (_, loan) => {
  /** Lends the terminal to a command, once the streams have begun to read. */
  const lending = (setup, [command, ...args], options = {}, launcher = launchers.directly) =>
    start(
      ...launcher(`${setup} setImmediate(async () => {
        const was = tcgetattr(0);
        ${loan(`${text(command)}, ${text(args)}`)}
        say(['back', status ?? signal, isForeground(), was.diff(tcgetattr(0)).length].join(' '));
      }); stay();`),
      options,
    );
  const shell = (script) => ['sh', '-c', script];

  for (const [name, setup] of Object.entries({ 'a guard': ALT, 'protect()': PROTECTED })) {
    test(`the child gets the user's terminal and all input, and ${name} has it back afterwards`, async () => {
      await using job = await lending(
        setup + KEYS,
        shell('echo child; read a; read b; echo "got $a$b"'),
      );
      await job.waitForOutput('child');
      await expectClean(job);
      await job.write('1\n2\n');
      await job.waitForOutput(/got 12[^]*resumed\s+back 0 true 0/);
      expect(await modesOn(job)).toEqual(['alternateScreen']);
      await job.write('x');
      await job.waitForOutput('key "x"');
      expect(job.output.match(/resumed|key /g)).toEqual(['resumed', 'key ']);
    });

    testIf(installed('vim'), 'vim is not installed')(
      `vim keeps its settings over ^Z, fg and ^C, and ${name} lives on`,
      async () => {
        await using job = await lending(setup + KEYS, ['vim', '-u', 'NONE', '-i', 'NONE', '-n']);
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
          expect(job.termios()).toEqual(vims);
        }
        await job.press('^C');
        await shows(job, ':qa');
        await job.write(':q\r');
        await job.waitForOutput('back 0 true 0');
        expect(job.output.match(/resumed/g)).toHaveLength(1);
      },
    );
  }

  test.each([
    ['^C', 'SIGINT', ''],
    ['^\\', 'SIGQUIT', ''],
    ['^C', 'SIGINT', `require('signal-exit').onExit(() => {});`],
    ['^C', 'SIGINT', `process.on('SIGINT', () => process.exit(9));`],
  ])("%s is the child's, and afterwards ours again (%#)", async (key, signal, setup) => {
    await using job = await lending(setup, shell('echo child; exec cat'));
    await job.waitForOutput('child');
    await job.press(key);
    await job.waitForOutput(`back ${signal} true 0`);
    await expect(job).not.toExitWith({ signal }, { timeout: 100 });
    expect(job.state).toBe('running');
    await job.press(key);
    await expect(job).toExitWith(setup.includes('exit(9)') ? { code: 9 } : { signal });
  });

  test('^Z stops us with the child, whatever our listeners', async () => {
    await using job = await lending(
      `process.on('SIGTSTP', () => say('listener'));`,
      shell('echo child; read a'),
    );
    await job.waitForOutput('child');
    await job.press('^Z');
    await allStopped(job);
    await job.fg();
    await job.write('\n');
    await job.waitForOutput('back 0');
    expect(job.output).not.toContain('listener');
  });

  const DIES = `stty raw -echo erase '#'; printf '\\033[?1049h\\033[?25l\\033[?1003h\\033[?2004h\\033[>1u'; kill -9 $$`;

  test.each([
    ['no guard', '', []],
    ['a guard', ALT, ['alternateScreen']],
    ['raw mode', RAW, []],
    ['protect()', `protect(); ${RAW} write('\\x1b[?25l');`, ['cursorHidden']],
  ])('what a killed child leaves is undone, with %s', async (_, setup, modes) => {
    await using job = await lending(`say('before'); ${setup}`, shell(DIES));
    await job.waitForOutput('back SIGKILL true 0');
    expect(await modesOn(job)).toEqual(modes);
    if (!setup) await shows(job, /^before\nback/);
    job.kill('SIGTERM');
    await job.waitForExit();
    await expectClean(job);
  });

  test('what a child prints stays on the screen, and a dumb terminal gets no sequence', async () => {
    await using job = await lending(`say('before');`, shell('echo child'));
    await shows(job, /^before\nchild\nback 0 true 0$/);
    await using dumb = await lending('', shell('echo child'), {
      env: { ...process.env, TERM: 'dumb' },
    });
    await dumb.waitForOutput(/back.*\r\n/);
    expect(dumb.output).toBe('child\r\nback 0 true 0\r\n');
  });

  test.each([
    ['alone', 'kill -9 $$'],
    ['with a job of its own in the foreground', `sh -c 'kill -9 $PPID; exec sleep 600'`],
  ])('the foreground returns from a shell that dies %s', async (_, command) => {
    await using job = await lending(ALT + KEYS, ['sh', '-i'], {
      env: { ...process.env, PS1: 'inner% ', ENV: '' },
    });
    await job.waitForOutput('inner% ');
    await job.write(`${command}\n`);
    await job.waitForOutput('back SIGKILL true 0');
    await job.write('x');
    await job.waitForOutput('key "x"');
  });

  test.each(Object.entries(launchers))(
    'a loan that ends after bg takes nothing from the shell, %s',
    async (_, launcher) => {
      await using job = await lending(
        PROTECTED,
        shell('echo child $$.; exec sleep 600'),
        {},
        launcher,
      );
      const child = Number((await job.waitForOutput(/child (\d+)\./))[1]);
      await job.press('^Z');
      await allStopped(job);
      await job.bg();
      expect(child).toBeGreaterThan(1);
      process.kill(child, 'SIGTERM');
      await job.waitForOutput('back SIGTERM false');
      await expectClean(job);
      await job.fg();
      await job.waitForOutput('resumed');
      expect([job.termios().flag('icanon'), await modesOn(job)]).toEqual([
        false,
        ['alternateScreen'],
      ]);
    },
  );
});

describe('during a loan', () => {
  const loan = (setup, inside) =>
    ready(`${setup} stay();
    setImmediate(() => lendTerminal(() => new Promise((resolve) => { ${inside}; process.once('SIGUSR2', resolve); setImmediate(say, 'ready'); }))
      .then(() => say('back, icanon ' + tcgetattr(0).flag('icanon'))));`);

  test.each([
    ['a flowing stream', KEYS, ''],
    [
      "a 'readable' listener",
      `process.stdin.on('readable', () => say('key ' + JSON.stringify(String(process.stdin.read()))));`,
      '',
    ],
    ['a stream that starts meanwhile', '', KEYS],
    [
      "an unref'd stream on /dev/tty",
      `new (require('tty').ReadStream)(require('fs').openSync('/dev/tty')).on('data', (key) => say('key ' + JSON.stringify(String(key)))).unref();`,
      '',
    ],
  ])('%s reads nothing, and afterwards reads on', async (_, setup, inside) => {
    await using job = await loan(
      `process.on('SIGHUP', () => setImmediate(() => setImmediate(say, 'turned'))); ${setup}`,
      inside,
    );
    await job.write('a\n');
    job.kill('SIGHUP');
    await job.waitForOutput('turned');
    expect(job.output).not.toContain('key');
    job.kill('SIGUSR2');
    await job.waitForOutput('key "a\\n"');
  });

  test.each([
    ['setRawMode(true)', '', `${RAW} say('isRaw ' + process.stdin.isRaw)`, false],
    ['setRawMode(false)', RAW, 'process.stdin.setRawMode(false)', true],
    ['raw mode off and on', `protect(); ${RAW}`, `process.stdin.setRawMode(false); ${RAW}`, false],
    ['a new guard', '', ALT, false],
    ["a guard's end", `const guard = ${ALT}`, 'guard.restore()', true],
    ["a guard's end under raw mode", `const guard = ${ALT} ${RAW}`, 'guard.restore()', false],
    ['the end of an inner loan', ALT, 'lendTerminal(() => {})', false],
  ])('%s waits for its end', async (_, setup, inside, icanon) => {
    await using job = await loan(setup, inside);
    await expectClean(job);
    expect(job.output).not.toContain('isRaw false');
    job.kill('SIGUSR2');
    await job.waitForOutput(`back, icanon ${icanon}`);
  });

  test("a listener that comes and goes does not make ^C ours, and another terminal's guard stays", async () => {
    await using job = await loan(
      `const { slave } = openpty(); configure(slave, { echo: false });`,
      `process.on('SIGINT', say).off('SIGINT', say).on('SIGQUIT', say); say('echo ' + tcgetattr(slave).flag('echo'))`,
    );
    await job.press('^C');
    await job.press('^\\');
    job.kill('SIGUSR2');
    await job.waitForOutput('back');
    expect(job.output).toMatch(/^echo false\s+ready\s+\^C\^\\\x1b/);
    expect(job.output).not.toContain('SIG');
  });

  test('SIGTERM still ends us', async () => {
    await using job = await loan(ALT, '');
    job.kill('SIGTERM');
    await expect(job).toExitWith({ signal: 'SIGTERM' });
    await expectClean(job);
  });
});

test("results, errors and a thenable's members come through, with the terminal back", async () => {
  await using job =
    await node(`${ALT} const note = (what) => say(what + ':' + tcgetattr(0).flag('echo'));
    note(lendTerminal(() => 'value'));
    try { lendTerminal(() => { throw 'thrown' }) } catch (error) { note(error) }
    (async () => {
      note(await lendTerminal(async () => 'resolved'));
      await lendTerminal(() => Promise.reject('rejected')).catch(note);
      const rich = lendTerminal(() => Object.assign(Promise.resolve(), { member: 'member' }));
      await rich; note(rich.member);
      lendTerminal(() => Promise.reject(new Error('unhandled')));
    })();`);
  await expect(job).toExitWith({ code: 1 });
  expect(job.output.match(/\w+:(true|false)|Error: unhandled/g)).toEqual([
    ...['value', 'thrown', 'resolved', 'rejected', 'member'].map((what) => `${what}:false`),
    'Error: unhandled',
  ]);
});

test('stdin is non-blocking again after a child has inherited it', async () => {
  await using job = await node(`process.stdin.resume(); setImmediate(() => {
    lendTerminal(() => require('child_process').spawnSync('true', { stdio: 'inherit' }));
    try { require('fs').readSync(0, Buffer.alloc(1)) } catch (error) { say(error.code) } });`);
  await job.waitForOutput('EAGAIN');
});

test('with no terminal it only runs the action', () => {
  expect(detached(`console.log(lendTerminal(() => 'ran'))`).stdout).toBe('ran\n');
});

test('the action must be a function', () => {
  expect(() => lendTerminal(Promise.resolve())).toThrow('action must be a function');
});

test.each([
  ['on the alternate screen', '\\x1b[?1049h', 1],
  ['with its cursor hidden', '\\x1b[?25l', 1],
  ['at a plain prompt', '> ', 0],
])("a program %s gets 'resize' as often as it has to draw", async (_, output, times) => {
  await using job = await node(`protect(); ${RAW} write('${output}'); let count = 0;
    process.stdout.on('resize', () => count++); lendTerminal(() => {}); setImmediate(() => say('times ' + count));`);
  await job.waitForOutput(`times ${times}`);
});

test('the alternate screen is drawn again after a loan', async () => {
  await using job = await ready(
    `protect(); write('\\x1b[?1049hpicture'); lendTerminal(() => say('child')); ${KEYS} say('ready');`,
  );
  await shows(job, /^pictureready$/);
});

test.each(Object.entries(LOANS))(
  'and so it is if a child has printed, around %s',
  async (_, loan) => {
    await using job = await ready(`protect(); write('\\x1b[?1049hpicture'); stay();
    setImmediate(async () => { ${loan(`'echo', ['child']`)} say('ready'); });`);
    await shows(job, /^pictureready$/);
  },
);

describe('the reset after a loan', () => {
  async function reset(script) {
    await using job = await node(
      `lendTerminal(() => require('child_process').spawnSync('sh', ['-c', ${text(script)}], { stdio: 'inherit' }))`,
    );
    await job.waitForExit();
    return job.output;
  }

  test.each([
    ['true', false],
    ['stty raw', true],
  ])(
    'of `%s` leaves the cursor where it is, on a terminal with no alternate screen',
    async (script, keyboard) => {
      const output = await reset(script);
      const emulator = new Emulator({ rows: 5, columns: 10 });
      // An old terminal also takes the kitty keyboard's reset for "restore the cursor".
      emulator.write(
        `a\r\nbc${output.replace(/\x1b\[\?1049[hl]/g, '').replaceAll('[=0;1u', '[u')}`,
      );
      expect(emulator.snapshot().cursor).toEqual({ row: 1, column: 2 });
      expect(output.includes('\x1b[=0;1u')).toBe(keyboard);
    },
  );

  test("covers reports, reverse video and the cursor's shape", async () => {
    const output = await reset('true');
    const missing = ['[?2031l', '[?2048l', '[?5l', '[0 q'].filter((one) => !output.includes(one));
    expect(missing).toEqual([]);
  });
});

describe('holdOutput', () => {
  const holding = (inside, setup = '') =>
    ready(`${setup} stay(); lendTerminal(async () => { ${inside};
      const ended = require('events').once(process, 'SIGUSR2'); say('ready'); await ended; }, { holdOutput: true })
      .then(() => write('after'));`);

  test.each([
    ['alone', ''],
    ['under protect()', 'protect();'],
  ])("keeps a spinner from erasing the child's question, %s", async (_, setup) => {
    await using job = await holding(
      String.raw`require('fs').writeSync(1, 'Passphrase: '); await new Promise((done) => write('\r\x1b[Kone ') && process.stderr.write(Buffer.from('two '), done));
      process.stdout.cork(); write('three '); write('é '); process.stdout.uncork()`,
      setup,
    );
    expect(job.output).toBe('Passphrase: ready\r\n');
    job.kill('SIGUSR2');
    await job.waitForOutput('\r\x1b[Kone two three é after');
  });

  test('lets all through, in order, once there is more than 1 MiB', async () => {
    await using job = await holding(
      `write('a'.repeat(2 ** 20)); say('held'); write('b'); write('c')`,
    );
    expect(job.output.replace(/a+/, (all) => all.length)).toBe('held\r\n1048576bcready\r\n');
  });

  test('loses nothing at an exit', async () => {
    await using job = await node(
      `lendTerminal(() => { write('kept'); say('first'); process.exit() }, { holdOutput: true })`,
    );
    await job.waitForOutput('first\r\nkept');
  });

  test.each([
    [{ holdOutput: 'yes' }, 'holdOutput must be'],
    [{ holdoutput: true }, "Did you mean 'holdOutput'?"],
  ])('is checked before the action runs (%#)', (options, message) => {
    const action = jest.fn();
    expect(() => lendTerminal(action, options)).toThrow(message);
    expect(action).not.toHaveBeenCalled();
  });
});

test.each([
  ['protect', `protect({ onResume: report });`],
  ['configure', `configure(0, {}, { onResume: report });`],
])("%s's onResume sees the size that the window got during a loan or a stop", async (_, setup) => {
  await using job =
    await ready(`const report = () => say('resume ' + process.stdout.columns); ${setup}
    process.stdout.on('resize', () => say('resize ' + process.stdout.columns));
    lendTerminal(() => require('child_process').execSync('stty cols 50', { stdio: 'inherit' }));
    // After Node has seen the SIGWINCH of that, or it would emit 'resize' itself after fg.
    setImmediate(() => setImmediate(say, 'ready')); stay();`);
  await job.press('^Z');
  await job.waitForStop();
  job.resize({ columns: 40 });
  await job.fg();
  await job.waitForOutput('resize 40');
  expect(job.output.match(/res\w+ \d+/g)).toEqual([
    'resume 50',
    'resize 50',
    'resume 40',
    'resize 40',
  ]);
});
