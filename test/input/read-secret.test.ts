import { describe, expect, test } from '@jest/globals';
import { fc } from '../seeded';
import { readSync, writeSync } from 'node:fs';
import { LineEditor } from '../../lib/input/line-editor';
import { typedText } from '../../lib/input/typed-text';
import { inspect } from '../../lib/testing/inspection';
import {
  detached,
  expectClean,
  idle,
  linux,
  modesOn,
  node,
  program,
  pty,
  start,
  testIf,
  until,
} from '../helpers';

const ask = (options = '') =>
  `readSecret('Secret: ', { ${options} }).then((text) => say('got ' + JSON.stringify(text)), (error) => say('failed ' + error.code))`;

async function asking(code = ask()) {
  const job = await node(code);
  await job.waitForOutput('Secret: ');
  return job;
}

test('with stdin and stdout piped, nothing is shown and editing works', async () => {
  await using job = await start('sh', [
    '-c',
    'echo piped | "$0" -e "$1" | cat',
    process.execPath,
    program(ask()),
  ]);
  await job.waitForOutput('Secret: ');
  await job.write('wrong\x15one two\x17pä€\x7fß\r');
  await expect(job).toExitWith({ code: 0 });
  expect(job.output).toBe('Secret: \r\ngot "one päß"\r\n');
});

test('echo is back as soon as it resolves, and no descriptor is left open', async () => {
  const lowest = `(() => { const fs = require('node:fs'), fds = [0, 0, 0, 0, 0].map(() => fs.openSync('/dev/null')); fds.forEach((fd) => fs.closeSync(fd)); return String(fds); })()`;
  await using job = await asking(`(async () => {
    await ${ask()}; const before = ${lowest};
    await ${ask()}; say('echo ' + tcgetattr(0).flag('echo') + ', same ' + (before === ${lowest}));
  })();`);
  await job.write('first\nsecond\n');
  await job.waitForOutput(/got "first"[^]*got "second"\s+echo true, same true/);
});

test('^C kills, with echo back', async () => {
  await using job = await asking(
    `const f = () => {}; process.on('SIGINT', f).off('SIGINT', f); ${ask()}`,
  );
  await job.write('half');
  await job.press('^C');
  await expect(job).toExitWith({ signal: 'SIGINT' });
  await expect(job).toHaveRestoredTerminal();
  expect(job.output).not.toContain('half');
});

test.each([
  ['on an empty line is an error', '\x04', 'failed ERR_TTYSIG_EOF'],
  ['twice ends a line', 'ab\x04\x04', 'got "ab"'],
  ['once does not', 'ab\x04cd\n', 'got "abcd"'],
])('^D %s', async (_, keys, expected) => {
  await using job = await asking();
  await job.write(keys);
  await job.waitForOutput(expected);
  await expect(job).toExitWith({ code: 0 });
});

test('^Z gives echo back, and after fg it asks again', async () => {
  await using job = await asking();
  await job.write('dropped');
  // Where ttysig edits the line, a byte that it is just reading outlasts a key.
  await until(() => inspect(job).unreadInput() === 0);
  await idle(job);
  await job.press('^Z');
  await job.waitForStop();
  await expect(job).toHaveRestoredTerminal();
  await job.fg();
  await job.waitForOutput('Secret: ');
  await job.write('kept\n');
  await job.waitForOutput('got "kept"');
});

test('an abort rejects, and the half-typed secret does not reach the next reader', async () => {
  await using job =
    await asking(`const stop = new AbortController(); process.on('SIGUSR2', () => stop.abort());
    ${ask('signal: stop.signal')}.then(() => onKey((line) => say('next ' + JSON.stringify(line))));`);
  await job.write('half');
  job.kill('SIGUSR2');
  await job.waitForOutput('failed ABORT_ERR');
  await job.write('ls\n');
  await job.waitForOutput('next "ls\\n"');
});

test('a readline interface does not see the secret, and goes on afterwards', async () => {
  await using job = await asking(
    `require('node:readline').createInterface(process.stdin, process.stdout).on('line', (line) => say('line ' + line)); ${ask()}`,
  );
  await job.write('hidden\r');
  await job.waitForOutput('got "hidden"');
  await expect(job).toHaveSettings({ icanon: false, isig: false });
  await job.write('shown\r');
  await job.waitForOutput('line shown');
  expect(job.output.match(/hidden/g)).toHaveLength(1);
});

test('a secret that the kernel may have cut is refused', async () => {
  await using job = await asking(`${ask()}.then(() => ${ask()})`);
  await job.write(`${'x'.repeat(4094)}\n`);
  await job.waitForOutput(/got "x{4094}"[^]*Secret: /);
  await job.write(`${'x'.repeat(5000)}\n`);
  await job.waitForOutput('failed ERR_OUT_OF_RANGE');
});

test('a second call at the same time is refused', async () => {
  await using job = await asking(`${ask()}; ${ask()}`);
  await job.waitForOutput('failed ERR_TTYSIG_BUSY');
});

test('with no terminal, the error says so', () => {
  expect(
    detached(`readSecret('').catch((error) => console.log(error.code, error.message))`).stdout,
  ).toMatch(/^ERR_TTYSIG_NO_TERMINAL There is no terminal to read a secret from/);
});

describe.each([
  [
    'a guard',
    String.raw`configure(0, { mode: 'raw' }, { enter: '\x1b[>1u\x1b[?2004h\x1b[?1003h', leave: '\x1b[?1003l\x1b[?2004l\x1b[<u' });`,
  ],
  [
    'protect()',
    String.raw`protect(); process.stdin.setRawMode(true); write('\x1b[>1u\x1b[?2004h\x1b[?1003h');`,
  ],
])('under %s with the kitty keyboard, pastes and the mouse on', (_, setup) => {
  test('all are off while it asks, also after ^Z and fg, and on again afterwards', async () => {
    await using job = await asking(`${setup} ${ask()}; stay();`);
    expect(await modesOn(job)).toEqual([]);
    await job.press('^Z');
    await job.waitForStop();
    await expectClean(job);
    await job.fg();
    await job.waitForOutput('Secret: ');
    expect(await modesOn(job)).toEqual([]);
    await job.write('abc\r');
    await job.waitForOutput('got "abc"');
    expect(await modesOn(job)).toEqual(['mouse', 'bracketedPaste', 'kittyKeyboard']);
  });

  test('^C interrupts', async () => {
    await using job = await asking(setup + ask());
    await job.write('abc');
    expect(await job.press('^C')).toEqual(['SIGINT']);
    await expect(job).toExitWith({ signal: 'SIGINT' });
    await expectClean(job);
  });
});

test.each([
  ['the marks of a paste', '\x1b[200~pä\x1b[201~ss'],
  ['reports of the mouse and the focus', '\x1b[<35;1;2Mpä\x1b[O\x1b[I\x1b[M !!ss'],
  ['cursor keys and replies', 'p\x1b[Dä\x1bOA\x1b]11;rgb:0/0/0\x1b\\ss'],
  ["a key's release", 'pä\x1b[115u\x1b[115;1:3us'],
])('a secret is free of %s', async (_, typed) => {
  await using job = await asking();
  await job.write(`${typed}\r`);
  await job.waitForOutput('got "päss"');
});

test('text with no escape sequence is the secret, whatever comes between its characters', () => {
  const report = fc.constantFrom(
    '',
    '\x1b[200~',
    '\x1b[I',
    '\x1b[<0;1;1m',
    '\x1b[M\x1b[[',
    '\x1bOP',
  );
  const character = fc
    .integer({ min: 0, max: 0xff })
    .filter((byte) => byte !== 0x1b)
    .map(String.fromCharCode);
  fc.assert(
    fc.property(fc.array(fc.tuple(report, character)), (parts) => {
      expect(typedText(parts.flat().join(''), () => {})).toBe(parts.map(([, one]) => one).join(''));
    }),
  );
});

test('a ^C in a protocol that no guard knows of interrupts at the end of the line', async () => {
  await using job = await asking();
  await job.write('abc\x1b[99;5u\r');
  await expect(job).toExitWith({ signal: 'SIGINT' });
  expect(job.output).not.toContain('got');
});

test("a stream with a 'readable' listener does not see the secret", async () => {
  await using job = await asking(
    `process.stdin.on('readable', () => say('stole ' + process.stdin.read())); setImmediate(() => ${ask()})`,
  );
  await job.write('hidden\r');
  await job.waitForOutput('got "hidden"');
  await job.write('shown\r');
  await job.waitForOutput('stole shown');
});

test('after a ^C that a listener takes, the line starts afresh', async () => {
  await using job = await asking(`process.on('SIGINT', () => say('heard')); ${ask()}`);
  await job.write('wrong');
  await until(() => inspect(job).unreadInput() === 0);
  await job.press('^C');
  await job.waitForOutput('heard');
  await job.write('right\r');
  await job.waitForOutput('got "right"');
});

test('process.exit() while it asks is a plain exit', async () => {
  await using job = await asking(`process.on('SIGUSR2', () => process.exit(7)); ${ask()}`);
  job.kill('SIGUSR2');
  await expect(job).toExitWith({ code: 7 });
  await expect(job).toHaveRestoredTerminal();
});

testIf(linux, "other kernels erase a word's parts")(
  "our line editor gives what the kernel's does",
  () => {
    const keys = { erase: 0x7f, werase: 0x17, kill: 0x15, eof: 0x04, lnext: 0x16 };
    const parts = [
      'a',
      'b',
      '€',
      ' ',
      '\x7f',
      '\x17',
      '\x15',
      '\x04',
      '\n',
      '\x16\x15',
      '\x16\x04',
    ];
    // To Linux, a control character is no part of a word.
    const plain = (typed) => !(typed.includes('\x17') && /\x16|€/.test(typed));
    const typing = fc
      .array(fc.constantFrom(...parts), { maxLength: 20 })
      .map((list) => `${list.join('')}\n`);
    fc.assert(
      fc.property(typing.filter(plain), (typed) => {
        using terminal = pty({ settings: { mode: 'sane', iutf8: true, echo: false } });
        const editor = new LineEditor(keys, 4095);
        const reads = [...Buffer.from(typed)].flatMap((byte) => editor.type(byte) ?? []);
        writeSync(terminal.master, typed);
        const buffer = Buffer.alloc(100);
        for (const read of reads)
          expect(buffer.subarray(0, readSync(terminal.slave, buffer))).toEqual(read);
        expect(reads.at(-1).at(-1)).toBe(0x0a);
      }),
    );
  },
);

describe('what was typed before the question', () => {
  const OLD_LEADER = `const { readSecret: first } = require('ttysig');
    Object.defineProperty(process, Symbol.for('ttysig.leader'), { value: { version: 1, readSecret: (prompt, options) => 'flush' in options ? Promise.reject({ code: 'unknown' }) : first(prompt, options) } });
    delete require.cache[require.resolve('ttysig')]; Object.assign(globalThis, require('ttysig'));`;

  test.each([
    ['is the answer by default', '', '', 'early'],
    ['is dropped with flush', '', 'flush: true', 'late'],
    ['is dropped also if the first release leads', OLD_LEADER, 'flush: true', 'late'],
  ])('%s', async (_, setup, options, secret) => {
    await using job = await node(`${setup} const alive = stay();
      process.on('SIGUSR2', () => ${ask(options)}.then(() => clearInterval(alive))); say('ready');`);
    await job.waitForOutput('ready');
    await job.write('early\nhalf');
    await job.waitForOutput('half');
    job.kill('SIGUSR2');
    await job.waitForOutput('Secret: ');
    if (options) await job.write('late\n');
    await job.waitForOutput(`got "${secret}"`);
  });
});
