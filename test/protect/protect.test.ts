import { describe, expect, test } from '@jest/globals';
import { readdirSync } from 'node:fs';
import { spawn } from 'optional-node-pty';
import { protect } from '../../lib';
import {
  allStopped,
  block,
  darwin,
  describeIf,
  detached,
  DRAW,
  expectClean,
  launchers,
  linux,
  modesOn,
  node,
  program,
  pty,
  ready,
  root,
  sh,
  start,
  tellsKeys,
  slow,
  testIf,
  thrown,
  until,
} from '../helpers';

const RAW = 'process.stdin.setRawMode(true);';
const WAIT = `say('ready'); stay();`;
const SPIN = `say('ready'); ${slow ? 'for (;;);' : block()}`;
const ECHO_KEYS = `onKey((key) => say('key ' + JSON.stringify(key))); say('ready');`;
const ALL_ON = '\x1b[?1049h\x1b[?25l\x1b[?1002h\x1b[?2004h\x1b[>1u';
const ALL_MODES = ['alternateScreen', 'cursorHidden', 'mouse', 'bracketedPaste', 'kittyKeyboard'];
const text = JSON.stringify;

describe('the keys', () => {
  test.each([
    ['after protect()', `protect(); ${RAW}`],
    ['before protect()', `${RAW} protect();`],
    ['for a second time', `protect(); ${RAW} process.stdin.setRawMode(false); ${RAW}`],
    ['twice in a row', `protect(); ${RAW} ${RAW}`],
    [
      'under a guard that names ISIG, then again',
      `protect(); ${RAW} configure(0, { isig: true }); process.stdin.setRawMode(false); ${RAW}`,
    ],
    [
      'around a guard that came and went',
      `protect(); ${RAW} configure(0, { isig: false, echo: true }).restore();`,
    ],
    [
      'on /dev/tty',
      `protect(); new (require('tty').ReadStream)(require('fs').openSync('/dev/tty')).setRawMode(true).unref();`,
    ],
    [
      'on two streams, and off on one',
      `protect(); ${RAW} new (require('tty').ReadStream)(require('fs').openSync('/dev/tty')).setRawMode(true).setRawMode(false);`,
    ],
  ])('signal with JavaScript stuck, when raw mode came on %s', async (_, setup) => {
    await using job = await ready(setup + DRAW + SPIN);
    const own = job.termios();
    expect(await job.press('^C')).toEqual([]);
    expect(await job.press('^Z')).toEqual(['SIGTSTP']);
    await job.waitForStop();
    await expect(job).toHaveRestoredTerminal({ timeout: 0 });
    await job.fg();
    await job.waitForSettings(own.toJSON());
    expect(await job.press('^\\')).toEqual(['SIGQUIT']);
    await expect(job).toExitWith({ signal: 'SIGQUIT' });
    await expect(job).toHaveRestoredTerminal({ timeout: 0 });
  });

  test.each([
    ['protect()', { isig: true, intr: null, quit: '^\\', susp: '^Z' }],
    [`protect({ keys: ['intr'] })`, { isig: true, intr: '^X', quit: null, susp: null }],
    ['protect({ keys: [] })', { isig: false, intr: '^X', quit: '^\\', susp: '^Z' }],
    [`protect({ keys: ['intr'] }); protect()`, { intr: '^X', quit: null }],
    [`protect(); protect({ keys: ['susp'] })`, { quit: null, susp: '^Z' }],
    [`protect(); protect({ keys: ['susp'] }).restore()`, { quit: '^\\', susp: '^Z' }],
  ])("of %s are the user's own", async (call, settings) => {
    await using job = await ready(`${call}; ${RAW} ${DRAW} ${WAIT}`, { settings: { intr: '^X' } });
    expect(job.termios().toJSON()).toMatchObject({ icanon: false, ...settings });
  });

  test.each([
    ['raw mode is off', `protect(); ${RAW} process.stdin.setRawMode(false);`, ''],
    ['restore()', `const guard = protect(); ${RAW} guard.restore();`, RAW],
    ['restore(), and a new raw mode', `protect().restore(); ${RAW}`, RAW],
    [
      'a guard that switches ISIG on',
      `protect(); ${RAW} configure(0, { isig: true });`,
      `${RAW} configure(0, { isig: true });`,
    ],
    ['a guard that switches it off', `protect(); ${RAW} configure(0, { isig: false });`, RAW],
  ])('are as without us after %s', async (_, setup, plainSetup) => {
    await using plain = await ready(plainSetup + WAIT);
    await using job = await ready(setup + WAIT);
    expect(job.termios()).toEqual(plain.termios());
  });

  test('that the user changes during a stop are the ones that signal and that stay', async () => {
    await using job = await ready(`protect(); ${RAW} ${DRAW} ${WAIT}`);
    await job.press('^Z');
    await job.waitForStop();
    job.configure({ intr: '^X', quit: '^G' });
    await job.fg();
    await job.waitForSettings({ icanon: false });
    expect(await job.press('^G')).toEqual(['SIGQUIT']);
    await job.waitForExit();
    expect(job.termios().toJSON()).toMatchObject({ icanon: true, intr: '^X', quit: '^G' });
  });

  test('leave ^C to signalKeys', async () => {
    await using job = await ready(
      `protect(); ${RAW} process.stdin.pipe(signalKeys(0)).resume(); say('ready');`,
    );
    await job.press('^C');
    await expect(job).toExitWith({ signal: 'SIGINT' });
    await expectClean(job);
  });

  test('include ^C while a listener waits on a stream that no one has started', async () => {
    await using job = await ready(`protect(); ${RAW} ${DRAW}
      process.stdin.prependListener('data', (key) => say('key ' + key[0]));
      process.on('SIGINT', () => process.stdin.resume()); ${WAIT}`);
    expect(await job.press('^C')).toEqual(['SIGINT']);
    await job.waitForSettings({ intr: null });
    expect(await job.press('^C')).toEqual([]);
    await job.waitForOutput('key 3');
  });

  test('stay data on any other terminal, such as a serial line', async () => {
    using other = pty();
    await using job = await ready(`protect(); ${RAW}
      const fd = require('fs').openSync('${other.path}', 'r+');
      new (require('tty').ReadStream)(fd).setRawMode(true);
      say('isig ' + tcgetattr(fd).flag('isig')); ${WAIT}`);
    expect(job.output).toContain('isig false');
  });

  testIf(spawn, 'node-pty is not built')(
    'do not disturb the screen of a session leader, which ^Z cannot stop',
    async () => {
      const code = program(`protect(); ${RAW} write('\\x1b[?1049h'); ${ECHO_KEYS}`);
      const terminal = spawn(process.execPath, ['-e', code], { cwd: root });
      let output = '';
      terminal.onData((data) => (output += data));
      try {
        await until(() => output.includes('ready'));
        terminal.write('\x1aa');
        await until(() => output.includes('key'));
      } finally {
        terminal.kill('SIGKILL');
      }
      expect(output).toBe('\x1b[?1049hready\r\nkey "\\u001aa"\r\n');
    },
  );
});

describeIf(tellsKeys, 'OpenBSD cannot tell a key from kill')("a key's listener", () => {
  const LISTENS = `process.on('SIGINT', () => say('heard')).on('SIGQUIT', () => say('heard'));`;
  const INTR = `protect({ keys: ['intr', 'quit'] }); ${RAW} write('\\x1b[?25l');`;

  test.each([
    ['^C', 'SIGINT'],
    ['^\\', 'SIGQUIT'],
  ])('does not keep %s from ending a program that is stuck', async (key, signal) => {
    await using job = await ready(LISTENS + INTR + SPIN);
    await job.press(key);
    await expect(job).toExitWith({ signal });
    await expectClean(job);
  });

  test('is waited for if the signal comes from the job itself', async () => {
    await using job = await ready(`${INTR + LISTENS} process.kill(process.pid, 'SIGINT');
      say('ready'); ${block(3500)} stay();`);
    await job.waitForOutput('heard');
  });

  test('decides if it gets to run, and for a signal that no key raised', async () => {
    await using alive = await ready(INTR + LISTENS + WAIT);
    await using signalled = await ready(`${INTR + LISTENS} say('ready'); ${block()}`);
    await using clock = await ready(`${INTR + LISTENS} say('ready'); ${block()}`);
    await alive.press('^C');
    await alive.waitForOutput('heard');
    // On macOS, a signal from the process that types the keys cannot be told from a key's.
    if (!darwin) signalled.kill('SIGINT');
    // This one is ended later than the others would be.
    await clock.press('^C');
    await clock.waitForExit();
    await expect(alive).not.toExitWith({ signal: 'SIGINT' }, { timeout: 250 });
    expect([alive.state, signalled.state]).toEqual(['running', 'running']);
  });
});

describe('the screen modes that the program switches', () => {
  test.each([
    ['a string', `write(${text(ALL_ON)})`],
    ['stderr', `process.stderr.write(${text(ALL_ON)})`],
    [
      'a byte at a time',
      `for (const byte of Buffer.from(${text(ALL_ON)})) write(Uint8Array.of(byte))`,
    ],
    ['hex', `process.stdout.write('${Buffer.from(ALL_ON).toString('hex')}', 'hex')`],
    [
      'a corked stream',
      `process.stdout.cork(); for (const one of ${text(ALL_ON)}) write(one); write(Buffer.from('.')); process.stdout.uncork()`,
    ],
    ['a write bound before protect()', `early(${text(ALL_ON)})`],
    ['one very long write', `write(${text(ALL_ON)} + 'é'.repeat(${slow ? 3e6 : 3e5}))`],
    [
      'a worker',
      `new (require('worker_threads').Worker)('process.stdout.write(${text(ALL_ON).replaceAll('\\', '\\\\')})', { eval: true })`,
    ],
  ])('by %s are undone at a stop and a death, and redone after fg', async (_, code) => {
    await using job = await ready(
      `const early = process.stdout.write.bind(process.stdout); protect(); ${code}; ${WAIT}`,
    );
    const allOn = () => until(async () => String(await modesOn(job)) === String(ALL_MODES));
    await allOn();
    await job.press('^Z');
    await job.waitForStop();
    await expectClean(job);
    await job.fg();
    await allOn();
    job.kill('SIGHUP');
    await job.waitForExit();
    await expectClean(job);
  });

  test.each([
    ['a return', '', { code: 0 }],
    ['process.exit', 'process.exit(3)', { code: 3 }],
    ['a throw', 'throw 1', { code: 1 }],
    ['an abort', 'process.abort()', { signal: 'SIGABRT' }],
    ['SIGTERM in a loop', `process.kill(process.pid, 'SIGTERM'); for (;;);`, { signal: 'SIGTERM' }],
  ])('are undone after %s', async (_, ending, exit) => {
    for (const [call, left] of [
      ['protect();', []],
      ['', ALL_MODES],
    ]) {
      await using job = await node(`${call} write(${text(ALL_ON)}); ${ending}`);
      await expect(job).toExitWith(exit);
      expect(await modesOn(job)).toEqual(left);
    }
  });

  test.each([
    ['a write is cut short', 1],
    ['one write is cut short again and again', slow ? 20 : 5],
  ])('are undone if %s, although the whole of it would leave none on', async (_, frames) => {
    await using job = await ready(`protect(); say('ready');
      const frame = '\\x1b[?25l\\x1b[?2004h' + '.'.repeat(1e6) + '\\x1b[?2004l\\x1b[?25h';
      (function flood() { write(frame.repeat(${frames})); setImmediate(flood); })();`);
    for (let round = 0; round < 5; round++) {
      await job.waitForOutput('\x1b[?2004h...');
      job.kill('SIGTSTP');
      await job.waitForStop();
      await expectClean(job);
      await job.fg();
      await job.waitForOutput('...\x1b[?2004l');
    }
  });

  testIf(linux, 'only Linux can aim a signal at a thread from outside')(
    'are undone at once if another thread gets the stops during one write',
    async () => {
      await using job = await ready(
        `protect(); say('ready'); write('\\x1b[?25l' + '.'.repeat(1e8) + 'end'); stay();`,
      );
      const thread = readdirSync(`/proc/${job.pid}/task`)
        .map(Number)
        .find((id) => id !== job.pid);
      for (let round = 0; round < 5; round++) {
        await job.waitForOutput('\x1b[?25l...');
        process.kill(thread, 'SIGTSTP');
        await job.waitForStop();
        // The cursor is shown in the middle of the dots, and not after "end".
        expect(job.output.slice(-100)).toContain('.\x1b[?25h');
        await job.fg();
      }
    },
  );

  test.each([
    [
      'inside',
      `configure(0, {}, { enter: '\\x1b[?1049h', leave: '\\x1b[?1049l' }); write('\\x1b[>1u');`,
    ],
    [
      'around',
      `write('\\x1b[?1049h'); configure(0, {}, { enter: '\\x1b[>1u', leave: '\\x1b[<u' });`,
    ],
  ])("%s a guard's own are on the right screen", async (_, setup) => {
    await using job = await ready(
      `protect(); ${setup} onKey(() => { write('\\x1b[?1049l'); say('left') }); say('ready');`,
    );
    await job.press('^Z');
    await job.waitForStop();
    await expectClean(job);
    await job.fg();
    // The echo of an earlier key could land between the two sequences.
    await job.waitForScreen(({ modes }) => modes.alternateScreen && modes.kittyKeyboard);
    await job.write('\n');
    await job.waitForOutput('left');
    expect(await modesOn(job)).toEqual([]);
    expect(job.output).toMatch(/ready[^]*\x1b\[\?1049h.*\x1b\[>1u/);
  });

  test('in the background are undone at its death, and set again when it gets the terminal', async () => {
    await using job = await ready(`protect(); write('\\x1b[?25l'); ${WAIT}`, { background: true });
    await job.fg();
    await job.waitForOutput('\x1b[?25l');
    await using other = await ready(`protect(); write('\\x1b[?25l'); ${WAIT}`, {
      background: true,
    });
    other.kill('SIGTERM');
    await other.waitForExit();
    await expectClean(other);
  });

  test.each(Object.entries(launchers))(
    'are undone %s, with the preload in every process',
    async (_, launcher) => {
      const env = { ...process.env, NODE_OPTIONS: `--require ${root}/dist/register.js` };
      await using job = await ready(`${RAW} write(${text(ALL_ON)}); ${WAIT}`, { env }, launcher);
      await job.waitForSettings({ susp: '^Z' });
      const own = job.termios();
      await job.press('^Z');
      await allStopped(job);
      await expectClean(job);
      await job.fg();
      await job.waitForSettings(own.toJSON());
      await job.press('^\\');
      await job.waitForEnd();
      await expectClean(job);
    },
  );

  test('leave the output itself unchanged', async () => {
    const code = `for (let i = 0; i < 300; i++) write('\\x1b[1m' + i + ' é€😀\\ud800'.repeat(i * 3) + '\\x1b[m\\n');
      process.stdout.write('ÿ', 'latin1'); process.stdout.write('é', 'utf16le', () => say(process.stdout.bytesWritten));`;
    const outputs = [];
    for (const call of ['protect();', '']) {
      await using job = await node(call + code);
      await job.waitForExit();
      // NetBSD writes a CR twice if its queue fills up between that and the NL.
      outputs.push(process.platform === 'netbsd' ? job.output.replace(/\r+/g, '\r') : job.output);
    }
    expect(outputs[0].length).toBeGreaterThan(5e5);
    expect(outputs[0] === outputs[1]).toBe(true);
  });
});

test('a parent and a child that are both in raw mode give the terminal back together', async () => {
  const child = program(`protect(); ${RAW} ${DRAW} ${WAIT}`);
  await using job = await ready(`protect(); ${RAW} ${DRAW}
    require('child_process').spawn(process.execPath, ['-e', ${text(child)}], { stdio: 'inherit' });`);
  await job.waitForSettings({ susp: '^Z' });
  const own = job.termios();
  for (let round = 0; round < 10; round++) {
    await job.press('^Z');
    await allStopped(job);
    await expectClean(job);
    await job.fg();
    await job.waitForSettings(own.toJSON());
  }
});

describe("a Node child's exit", () => {
  const helper = `require('child_process').spawn(process.execPath, ['-e', 'process.on("message", process.exit).send(0)'], { stdio: [0, 1, 2, 'ipc'] })`;
  const scene = (before, between) => `${before}
    const child = ${helper};
    child.on('message', () => { ${between}; globalThis.was = tcgetattr(0); child.send(0); });
    child.on('exit', () => say('changed [' + was.diff(tcgetattr(0)).map(({ name }) => name) + ']'));`;

  test.each([
    ['raw mode', '', RAW],
    ['raw mode over a guard', `configure(0, { mode: 'cbreak' });`, RAW],
    ['a guard', '', `configure(0, { mode: 'cbreak' })`],
    ['the cooked mode that has come since', RAW, 'process.stdin.setRawMode(false)'],
  ])('does not undo %s', async (_, before, between) => {
    await using job = await node(scene(`protect(); write('\\x1b[m'); ${before}`, between));
    await using plain = await node(scene(before, between));
    expect((await job.waitForOutput(/changed (.*)\r/))[1]).toBe('[]');
    expect((await plain.waitForOutput(/changed (.*)\r/))[1]).toMatch(/isig|icanon/);
  });

  test('is seen if it was started before protect()', async () => {
    await using job = await node(scene('', `protect(); ${RAW}`));
    await job.waitForOutput('changed []');
  });
});

describe('in a program that never touches the terminal', () => {
  const code = `const fs = require('fs'); console.log('plain ' + fs.openSync('/dev/null')); console.error(String(process.eventNames()));
    process.stdout.write(fs.readFileSync(0)); process.exitCode = 3; setImmediate(() => { throw new Error('end') })`;

  test.each([
    ['on a terminal', '"$@"'],
    ['in a pipe', 'cat | "$@" 2>&1 | cat'],
  ])('the preload changes no byte %s', async (_, script) => {
    const runs = [];
    for (const preload of ['ttysig/register', 'node:os']) {
      const command = [process.execPath, '--require', preload, '-e', code];
      await using job = await start('sh', ['-c', `${script}; echo $?`, 'sh', ...command], {
        settings: { echo: false },
      });
      await job.write('typed\n\x04');
      await job.waitForExit();
      runs.push([job.output, job.termios()]);
    }
    expect(runs[0][0]).toMatch(/plain[^]*typed[^]*Error: end/);
    expect(runs[0]).toEqual(runs[1]);
  });

  testIf(linux, 'it reads /proc')(
    'there is no handler, thread or descriptor, and none is left after restore()',
    async () => {
      await using job = await node(`
      const fs = require('fs'); process.stdin; process.stderr; write('plain\\n');
      const state = () => JSON.stringify([fs.readFileSync('/proc/self/status', 'utf8').match(/^(SigCgt|SigIgn|Threads).*/gm),
        fs.readdirSync('/proc/self/fd'), process.eventNames().map((name) => process.listenerCount(name)), process._fatalException.name]);
      const before = state();
      const guard = protect(); write('plain\\n');
      const idle = state();
      ${RAW} const engaged = state();
      guard.restore(); while (state() !== before);
      say(['same', idle === before, engaged === before, guard.active]);`);
      await job.waitForOutput('same,true,false,false');
    },
  );
});

describe('active', () => {
  const REPORT = `const guard = protect({ onResume() {} }); console.log('active', String(guard.active)); guard.restore()`;

  test('is true on a terminal, also with the standard streams elsewhere', async () => {
    await using job = await sh(
      `"$0" -e "$CODE" </dev/null 2>&1 | cat`.replace('$0', process.execPath),
      { env: { ...process.env, CODE: program(REPORT) } },
    );
    await job.waitForOutput('active true');
  });

  test('is false with no terminal', () => {
    expect(detached(REPORT)).toMatchObject({ status: 0, stdout: 'active false\n' });
  });

  test.each([
    ['the addon', `process.dlopen = () => { throw new Error('no') };`],
    ['POSIX', `Object.defineProperty(process, 'platform', { value: 'win32' });`],
  ])('is false without %s, and lendTerminal only runs its action', async (_, setup) => {
    await using job = await start(process.execPath, [
      '-e',
      setup + program(`require('ttysig/register'); lendTerminal(() => { ${REPORT} })`),
    ]);
    await expect(job).toExitWith({ code: 0 });
    expect(job.output).toBe('active false\r\n');
  });
});

test('a protect() in a worker leaves the terminal and the main thread alone', async () => {
  await using job = await node(`protect(); ${RAW} const was = tcgetattr(0);
    new (require('worker_threads').Worker)('require("ttysig").protect({ keys: ["intr"], onResume() {} })', { eval: true })
      .on('exit', (code) => say('exit ' + code + ', changes ' + was.diff(tcgetattr(0)).length));`);
  await job.waitForOutput('exit 0, changes 0');
});

test.each([
  [{ keys: 'intr' }, 'keys must be an array of intr, quit, susp'],
  [{ keys: ['int'] }, "Did you mean 'intr'?"],
  [{ onResume: 1 }, 'onResume must be a function'],
  [{ onresume() {} }, "Did you mean 'onResume'?"],
  [null, 'options must be an object'],
])('bad options are refused (%#)', (options, message) => {
  expect(thrown(() => protect(options))).toMatchObject({
    name: 'TypeError',
    message: expect.stringContaining(message),
  });
});
