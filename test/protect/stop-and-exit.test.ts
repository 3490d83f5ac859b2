// What the shell finds when a program under protect() has stopped or ended.
import { describe, expect, test } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { Emulator } from '../../lib/testing/screen/emulator';
import {
  count,
  expectClean,
  linux,
  modesOn,
  node,
  program,
  ready,
  scratch,
  screenText,
  start,
  testIf,
  until,
} from '../helpers';

const RAW = 'process.stdin.setRawMode(true);';
const text = JSON.stringify;
/** Says 'ready' in a title, which leaves the screen alone. */
const UNSEEN = String.raw`require('fs').writeSync(1, '\x1b]0;ready\x07'); stay();`;

describe("the shell's prompt is on a line of its own", () => {
  const LIST = 'one\ntwo\nthree';
  const SCREENS = [
    ['the first line of a list', `${LIST}\x1b[2A\r`, LIST],
    ['the end of a prompt', 'Name? Ann', 'Name? Ann'],
    ['the line below a list', `${LIST}\n`, LIST],
    ['a place that it had saved', `one\x1b7\ntwo\nthree\x1b8`, LIST],
    [
      'a list that has shrunk',
      `${LIST}\x1b[2K\x1b[A\x1b[2K\x1b[A\x1b[2K\rone\ntwo\x1b[A`,
      'one\ntwo',
    ],
    ['a list with its end erased', `${LIST}\x1b[A\r\x1b[J\x1b[A`, 'one'],
    ['a fixed row', `\x1b[2J\x1b[3Hthree\x1b[Hone\ntwo`, LIST],
    ['a prompt that has asked for the size', 'Name?\x1b7\x1b[999;999H\x1b8', 'Name?'],
    ['a region as high as the window', '\x1b[1;24rone', 'one'],
    [
      'what follows a region on the alternate screen',
      'one\n\x1b[?1049h\x1b[2;9r\x1b[?1049l',
      'one',
    ],
    ['the alternate screen', `one\n\x1b[?1049h${LIST}\x1b[2A`, 'one'],
  ];

  test.each(SCREENS)('at a stop and a death, with the cursor on %s', async (_, output, screen) => {
    for (const signal of ['SIGTSTP', 'SIGTERM']) {
      await using job = await ready(`protect(); ${RAW} write(${text(output)}); ${UNSEEN}`);
      job.kill(signal);
      await (signal === 'SIGTERM' ? job.waitForExit() : job.waitForStop());
      const { cursor } = await job.screen();
      expect([await screenText(job), cursor]).toEqual([
        screen,
        { row: screen.split('\n').length, column: 0 },
      ]);
    }
  });

  test('at an exit from the middle of a list', async () => {
    await using job = await node(`protect(); ${RAW} write(${text(SCREENS[0][1])}); process.exit()`);
    await job.waitForExit();
    expect((await job.screen()).cursor).toEqual({ row: 3, column: 0 });
  });

  test.each([
    ['an exit in its last line', `${RAW} write('bye')`, 'bye'],
    [
      'a death after plain text',
      String.raw`write('\x1b[1ma\x1b[m'); process.kill(process.pid)`,
      '\x1b[1ma\x1b[m',
    ],
  ])('but nothing is added to %s', async (_, code, output) => {
    await using job = await node(`protect(); ${code}`);
    await job.waitForExit();
    expect(job.output).toBe(output);
  });
});

describe('an exit message on the alternate screen', () => {
  const ALT = String.raw`protect(); write('\x1b[?1049h\x1b[Hframe\n');`;
  const SAY = `console.error('the reason');`;

  test.each([
    ['process.exit', `${SAY} process.exit(1)`, 'the reason'],
    ['a signal', `${SAY} process.kill(process.pid)`, 'the reason'],
    ['exitCode', `${SAY} process.exitCode = 2`, 'the reason'],
    [
      'a cursor that is shown again',
      String.raw`${SAY} write('\x1b[?25h'); process.exit(1)`,
      'the reason',
    ],
    [
      'an older message',
      `console.error('secret'); setImmediate(() => { ${SAY} process.exit(1) })`,
      'the reason',
    ],
    ["an 'exit' listener", `process.on('exit', () => { ${SAY} }); process.exit(1)`, 'the reason'],
    [
      'several writes',
      `process.stderr.write('one '); ${SAY} process.stderr.write('é'); process.exit(1)`,
      'one the reason\né',
    ],
    [
      'more than is kept',
      String.raw`console.error('x'.repeat(1e5) + '\n'.repeat(50)); ${SAY} process.exit(1)`,
      /\nthe reason$/,
    ],
    ['an uncaught error', `${SAY} throw 'thrown'`, /^the reason\n[^]*thrown/],
  ])('can be read after a failure, with %s', async (_, code, expected) => {
    await using job = await node(ALT + code, { rows: 40, columns: 400 });
    await job.waitForExit();
    expect(await screenText(job)).toEqual(
      expected.exec ? expect.stringMatching(expected) : expected,
    );
    await expectClean(job);
  });

  test.each([
    ['a success', `${SAY} process.exit(0)`, ''],
    ["the program's own leave", String.raw`${SAY} write('\x1b[?1049l'); process.exit(130)`, ''],
    ['a mask on stdout', String.raw`${SAY} write('\x1b[A\r**********'); process.exit(1)`, ''],
    ['a turn of the event loop', `${SAY} setImmediate(() => process.exit(1))`, ''],
    ['a turn, and a signal', `${SAY} setImmediate(() => process.kill(process.pid))`, ''],
    [
      'a turn, and exitCode',
      `${SAY} setImmediate(() => setImmediate(() => process.exitCode = 1))`,
      '',
    ],
    [
      'a child that has cleared the screen',
      String.raw`${SAY} child_process.spawnSync('printf', ['\x1b[2J'], { stdio: 'inherit' }); process.exit(1)`,
      '',
    ],
    ['it was erased', String.raw`${SAY} write('\x1b[2J'); process.exit(1)`, ''],
    ['it was a frame', String.raw`process.stderr.write('\x1b[Hone\ntwo\n'); process.exit(1)`, ''],
    [
      'the program has drawn on',
      `${SAY} setTimeout(() => { write('frame'); process.exit(1) }, 1100)`,
      '',
    ],
    [
      'the program has said it again',
      String.raw`${SAY} write('\x1b[?1049l'); ${SAY} process.exit(1)`,
      'the reason',
    ],
  ])('is not written again after %s', async (_, code, expected) => {
    await using job = await node(ALT + code);
    await job.waitForExit();
    expect(await screenText(job)).toBe(expected);
  });
});

describe('a string that is incomplete is ended before the restore', () => {
  const HIDE = '\x1b[?25l';

  test.each([
    ['an image in DCS', '\x1bPq#0~~'],
    ['an image in APC', '\x1b_Ga=T;AAAA'],
    ['a title', '\x1b]0;tit'],
    ["tmux's wrapping of a sequence", '\x1bPtmux;\x1b\x1b[31m'],
  ])('%s', async (_, half) => {
    await using job = await node(
      `protect(); write(${text(HIDE + half)}); process.kill(process.pid);`,
    );
    await job.waitForExit();
    expect(job.output.startsWith(`${HIDE}${half}\x1b\\`)).toBe(true);
    expect(job.output).toContain('\x1b[?25h');
  });

  test('in the middle of one long write', async () => {
    await using job =
      await node(String.raw`protect(); write('\x1b[?25l'); const image = '\x1b_G' + 'A'.repeat(4e6) + '\x1b\\';
      for (;;) write(image);`);
    await job.waitForOutput('AAAA');
    job.kill('SIGTERM');
    await job.waitForExit();
    expect(job.output.slice(-60)).toMatch(/A\x1b\\(\x1b\\)?(\x1b\[0m)?\x1b\[\?25h/);
  });

  test('but not one that is whole', async () => {
    const whole = `${HIDE}\x1b]0;t\x07\x1bPq\x1b\\\x1b_G\x1b\\`;
    await using job = await node(`protect(); write(${text(whole)});`);
    await job.waitForExit();
    expect(job.output).toBe(`${whole}\x1b[?25h`);
  });
});

describe('if a stop cuts a write', () => {
  /** The depth of the kitty keyboard's stack after this output, and the least that it had. */
  function depths(output) {
    let [depth, least] = [0, 0];
    for (const [, how, number] of output.matchAll(/\x1b\[([<>])(\d*)u/g)) {
      depth += how === '>' ? 1 : -(Number(number) || 1);
      least = Math.min(least, depth);
    }
    return [depth, least];
  }

  const modesAfter = ({ output }) => {
    const emulator = new Emulator({ rows: 2, columns: 10 });
    emulator.write(output.replace(/\.+/g, ''));
    return Object.entries(emulator.snapshot().modes).flatMap(([name, on]) => (on ? name : []));
  };

  const FILL = `'.'.repeat(8e6)`;
  test.each([
    ['before its push', String.raw`write(${FILL} + '\x1b[>1u')`, 1],
    ['after its push', String.raw`write('\x1b[>1u' + ${FILL})`, 1],
    ['before its second push', String.raw`write('\x1b[>2u'); write(${FILL} + '\x1b[>1u')`, 2],
    ['before its pop', String.raw`write('\x1b[>1u'); write(${FILL} + '\x1b[<u')`, 0],
    ['between its push and its pop', String.raw`write('\x1b[>1u' + ${FILL} + '\x1b[<u')`, 0],
  ])('%s, the pushes and pops of the kitty keyboard balance', async (_, code, depth) => {
    const flagsOn = (job) => modesAfter(job).includes('kittyKeyboard');
    await using job = await node(`protect(); ${code}; say('written'); stay();`);
    await job.waitForOutput('....');
    // The write cannot finish while the output is stopped. ^Z starts it again.
    await job.press('^S');
    await job.press('^Z');
    await job.waitForStop();
    expect([count(job, 'written'), flagsOn(job)]).toEqual([0, false]);
    await job.fg();
    await job.waitForOutput('written');
    expect([depths(job.output), flagsOn(job)]).toEqual([[depth, 0], depth > 0]);
    job.kill('SIGTERM');
    await job.waitForExit();
    expect(depths(job.output)).toEqual([0, 0]);
  });

  /** The write of `text` is stopped before the terminal has it, and ends in the background. */
  async function cutAndSentToBackground(text) {
    const job = await node(`protect(); write(${FILL} + ${JSON.stringify(text)}); say('written');
      process.on('SIGUSR2', () => say('asked')); say('ready'); stay();`);
    await job.waitForOutput('....');
    await job.press('^S');
    await job.press('^Z');
    await job.waitForStop();
    expect(count(job, 'written')).toBe(0);
    await job.bg();
    await job.waitForOutput('ready');
    return job;
  }

  test.each([
    ['stop', 'SIGTSTP', 'waitForStop'],
    ['death', 'SIGTERM', 'waitForExit'],
  ])('and it ends after bg, its screen modes go off at the next %s', async (_, signal, wait) => {
    await using job = await cutAndSentToBackground('\x1b[?25l\x1b[?1000h');
    expect(modesAfter(job)).toEqual(['cursorHidden', 'mouse']);
    job.kill(signal);
    await job[wait]();
    expect(modesAfter(job)).toEqual([]);
  });

  test('and it ends after bg, its kitty keyboard is back after each later fg', async () => {
    await using job = await cutAndSentToBackground('\x1b[>1u');
    for (let round = 0; round < 2; round++) {
      await job.fg();
      job.kill('SIGUSR2');
      await job.waitForOutput('asked');
      await until(() => modesAfter(job).includes('kittyKeyboard'));
      expect(depths(job.output)).toEqual([1, 0]);
      job.kill('SIGTSTP');
      await job.waitForStop();
      expect([depths(job.output), modesAfter(job)]).toEqual([[0, 0], []]);
    }
  });
});

describe('when ^S has stopped the output at the end', () => {
  const HIDDEN = String.raw`protect(); write('\x1b[?25l'); process.on('SIGUSR2', () => process.exit()); say('ready'); stay();`;

  testIf(linux, 'it needs a write that ^S blocks')('the restore waits for ^Q', async () => {
    await using job = await ready(HIDDEN);
    await job.press('^S');
    job.kill('SIGUSR2');
    await expect(job).not.toExitWith({ code: 0 }, { timeout: 1000 });
    await job.press('^Q');
    await expect(job).toExitWith({ code: 0 });
    expect(await modesOn(job)).toEqual([]);
  });

  testIf(linux, 'there a write is queued, and waits for ^Q in the kernel')(
    'and no ^Q comes, the program ends and the restore gets through',
    async () => {
      await using job = await ready(HIDDEN);
      await job.press('^S');
      job.kill('SIGTERM');
      await expect(job).toExitWith({ signal: 'SIGTERM' });
      expect(await modesOn(job)).toEqual([]);
    },
  );
});

describe('after a hang-up', () => {
  async function saves(setup, failing, method = 'on', ending = 'process.exit(0)') {
    using folder = scratch();
    const file = text(`${folder.path}/log`);
    await using job =
      await ready(`${setup} const log = (word) => require('fs').appendFileSync(${file}, word);
      process.on('exit', (code) => log(' ' + code)); process.stdin; write('plain');
      process.${method}('SIGHUP', () => { log('saving'); ${failing}; setTimeout(() => { log(' saved'); ${ending}; }, 50); });
      say('ready'); stay();`);
    await job.hangup();
    let log = '';
    await until(() =>
      /\d$/.test((log = readFileSync(`${folder.path}/log`, { encoding: 'utf8', flag: 'a+' }))),
    );
    return log;
  }

  test.each([
    ['a write', '', `write('bye')`, 'on'],
    ['a write, from a listener that runs once', '', `write('bye')`, 'once'],
    ['a write to stderr', 'process.stderr;', `process.stderr.write('bye')`, 'on'],
    [
      "a write, as FreeBSD's fails",
      '',
      `process.stdout.destroy(Object.assign(new Error(), { code: 'ENXIO' }))`,
      'on',
    ],
    ['setRawMode', RAW, 'process.stdin.setRawMode(false)', 'on'],
  ])('the error of %s does not cut a SIGHUP listener short', async (_, setup, failing, method) => {
    expect(await saves(`protect(); ${setup}`, failing, method)).toBe('saving saved 0');
    // There the settings can still be set after a hang-up.
    const harmless = setup === RAW && ['netbsd', 'openbsd'].includes(process.platform);
    expect(await saves(setup, failing, method)).toBe(harmless ? 'saving saved 0' : 'saving 1');
  });

  test.each([
    ['writes once', `write('restarting')`],
    ['keeps writing', `write('.'); setInterval(write, 100, '.')`],
  ])('a program that goes on, and %s, still ends by the error', async (_, failing) => {
    expect(await saves('protect();', failing, 'on', '')).toBe('saving saved 1');
    expect(await saves('', failing, 'on', '')).toBe('saving 1');
  });

  test('a program that listens for the error gets it at once, and has all the time it needs', async () => {
    const setup = `protect(); process.stdout.on('error', () => log(' error'));`;
    const late = 'setTimeout(() => process.exit(0), 2500)';
    expect(await saves(setup, `write('bye')`, 'on', late)).toBe('saving error saved 0');
  });
});

test('--abort-on-uncaught-exception leaves the terminal clean', async () => {
  for (const failure of ['throw new Error()', 'Promise.reject(new Error())']) {
    const code = program(
      String.raw`protect(); ${RAW} write('\x1b[?25l'); setImmediate(() => { ${failure} });`,
    );
    await using job = await start(process.execPath, ['--abort-on-uncaught-exception', '-e', code]);
    expect((await job.waitForExit()).signal).toMatch(/SIG(ABRT|TRAP|ILL)/);
    await expectClean(job);
  }
});
