// The keys that protect() must leave to the program, and the ways to say so.
import { describe, expect, test } from '@jest/globals';
import { fc } from '../seeded';
import { readFileSync } from 'node:fs';
import { spawn } from 'optional-node-pty';
import { readKeysVariable } from '../../lib/protect/keys-variable';
import {
  block,
  count,
  DRAW,
  program,
  ready,
  root,
  start,
  tellsKeys,
  testIf,
  until,
} from '../helpers';

const RAW = 'process.stdin.setRawMode(true);';
const WAIT = `say('ready'); stay();`;

describe('a program that holds a pty', () => {
  const OPEN = 'const { master } = openpty();';

  test.each([
    ['from before protect()', `${OPEN} protect(); ${RAW}`],
    ['from before raw mode', `protect(); ${OPEN} ${RAW}`],
    ['from after raw mode', `protect(); ${RAW} ${OPEN}`],
  ])('%s keeps its keys', async (_, setup) => {
    await using job = await ready(setup + WAIT);
    expect([await job.press('^Z'), await job.press('^\\')]).toEqual([[], []]);
  });

  testIf(spawn, 'node-pty is not built')('passes ^Z and ^\\ on to a pane of node-pty', async () => {
    await using job = await ready(`protect(); ${RAW}
      const pane = require('optional-node-pty').spawn('sh', ['-c', 'trap "echo TSTP" TSTP; trap "echo QUIT" QUIT; echo ready; while :; do read x; done']);
      pane.onData(write); onKey((key) => pane.write(key));`);
    await job.press('^Z');
    await job.waitForOutput('TSTP');
    await job.press('^\\');
    await job.waitForOutput('QUIT');
    expect(job.state).toBe('running');
  });

  test('loses those that it names', async () => {
    await using job = await ready(`protect({ keys: ['susp'] }); ${OPEN} ${RAW} ${WAIT}`);
    expect(await job.press('^Z')).toEqual(['SIGTSTP']);
  });

  test('is protected again when the pty is closed', async () => {
    await using job = await ready(
      `protect(); ${RAW} ${OPEN} require('fs').closeSync(master); write('.'); ${WAIT}`,
    );
    await job.waitForSettings({ isig: true, susp: '^Z' });
  });

  test('is protected if the pty has only leaked into it', async () => {
    const child = JSON.stringify(program(`protect(); ${RAW} ${DRAW} ${WAIT}`));
    await using job = await ready(
      `${OPEN} require('child_process').spawn(process.execPath, ['-e', ${child}], { stdio: [0, 1, 2, master] })`,
    );
    await job.waitForSettings({ susp: '^Z' });
    expect(await job.press('^Z')).toEqual(['SIGTSTP']);
  });
});

describe('TTYSIG_KEYS', () => {
  async function preloaded(value, code = '') {
    const env = { ...process.env, TTYSIG_KEYS: value };
    const args = [
      '--require',
      'ttysig/register',
      '-e',
      program(`${code} ${RAW} setImmediate(write, 'ready\\n'); stay();`),
    ];
    const job = await start(process.execPath, args, { env });
    await job.waitForOutput('ready');
    return job;
  }

  test.each([
    ['quit', { intr: null, quit: '^\\', susp: null }],
    ['INTR, Quit susp', { intr: '^C', quit: '^\\', susp: '^Z' }],
    ['none', { isig: false }],
    ['', { intr: null, quit: '^\\', susp: '^Z' }],
  ])('=%s', async (value, settings) => {
    await using job = await preloaded(value);
    expect([job.termios().toJSON(), job.output]).toMatchObject([settings, 'ready\r\n']);
  });

  test('with a wrong word gives one warning that names it, and the default', async () => {
    const worker = `new (require('worker_threads').Worker)('', { eval: true }).on('exit', () => say('done'));`;
    await using job = await preloaded('quit,\x1b[2Jsusb,tstp', worker);
    await until(() => job.output.includes('done'));
    expect(count(job, "TTYSIG_KEYS has the unknown word '\\u{1b}[2Jsusb'.")).toBe(1);
    expect(job.termios().toJSON()).toMatchObject({ intr: null, quit: '^\\', susp: '^Z' });
  });

  test.each([
    ['"quit susp"', ['quit', 'susp']],
    [' ,susp,,QUIT,susp\r\n', ['quit', 'susp']],
    ['\ufeff\u201cquit\u201d\u00a0\uff53usp\u200b', ['quit', 'susp']],
    ['None', []],
  ])('reads %j', (value, keys) => expect(readKeysVariable(value)).toEqual({ keys }));

  test.each([
    ['none quit', "has 'none' beside 'quit'"],
    ['constructor', "unknown word 'constructor'"],
    ['quit '.repeat(1e5), 'longer than 256'],
  ])('refuses a wrong value (%#)', (value, complaint) =>
    expect(readKeysVariable(value)).toEqual({ complaint: expect.stringContaining(complaint) }),
  );

  test('of any text gives keys or a short complaint in plain ASCII', () => {
    const unit = fc.oneof(
      fc.constantFrom('quit', 'SUSP', 'none', ',', ' '),
      fc.string({ unit: 'binary' }),
    );
    fc.assert(
      fc.property(fc.string({ unit }), (value) => {
        const { keys, complaint = '' } = readKeysVariable(value);
        expect(complaint).toMatch(keys ? /^$/ : /^[ -~]{0,600}$/);
        if (keys) expect(readKeysVariable(keys.join() || 'none')).toEqual({ keys });
      }),
    );
  });
});

describe('a ^C that only signals because no one reads it', () => {
  const DEAF = `protect(); ${RAW} process.stdin.prependListener('data', () => {});
    process.on('SIGINT', () => { say('cleaned'); process.exit(3); });`;

  test('waits for the listener through synchronous work', async () => {
    const BUSY = `say('ready'); ${block(3500)} stay();`;
    await using job = await ready(DEAF + BUSY);
    expect(await job.press('^C')).toEqual(['SIGINT']);
    await expect(job).toExitWith({ code: 3 });
  });

  testIf(tellsKeys, 'OpenBSD cannot tell a key from kill')(
    'ends a stuck program the second time',
    async () => {
      await using job = await ready(`${DEAF} say('ready'); ${block()}`);
      await job.press('^C');
      await expect(job).not.toExitWith({ signal: 'SIGINT' }, { timeout: 2500 });
      await job.press('^C');
      await expect(job).toExitWith({ signal: 'SIGINT' });
      await expect(job).toHaveRestoredTerminal();
    },
  );
});

test("the docs' line for NODE_OPTIONS reaches a child in another folder, and leaves its entry CommonJS", async () => {
  const [line] = /^NODE_OPTIONS=.*"(?= npm start$)/m.exec(
    readFileSync(`${root}/docs/terminal.md`, 'utf8'),
  );
  const child = `console.log(typeof require, Symbol.for("ttysig.leader") in process)`;
  await using job = await start('sh', ['-c', `${line} sh -c 'cd / && node -e "$0"' "$0"`, child]);
  await job.waitForText('function true');
});
