// Under a wrapper, a real shell takes the terminal while our handler is still at work.
import { describe, expect } from '@jest/globals';
import { full, installed, program, start, states, testIf, until } from '../helpers';

describe.each([
  ['zsh', ['-f', '-i']],
  ['bash', ['--norc', '-i']],
  ['dash', ['-i']],
])('%s', (name, args) => {
  const test = testIf(installed(name), `${name} is not installed`);

  test("its settings never become the program's, over many stops", async () => {
    // A long `leave` gives the shell time.
    const CODE =
      program(`protect({ onResume: () => say('resumed') }); process.stdin.setRawMode(true);
      configure(0, {}, { leave: '\\x1b[m'.repeat(1300) }); say('ready'); stay();`);
    const env = { ...process.env, PS1: 'shell> ', ENV: '', CODE, NODE: process.execPath };
    await using shell = await start(name, args, { env });
    await shell.waitForOutput('shell> ');
    await shell.write(`sh -c '"$NODE" -e "$CODE"; exit'\n`);
    await shell.waitForOutput('ready');
    await shell.waitForSettings({ susp: '^Z' });
    const own = shell.termios();
    for (let round = 0; round < (full ? 30 : 10); round++) {
      await shell.press('^Z');
      await shell.waitForOutput(/Stopped|[Ss]uspended/);
      await until(
        async () => (await states(shell)).filter((state) => state === 'stopped').length === 2,
      );
      await shell.write('fg\n');
      await shell.waitForOutput('resumed');
      expect(own.diff(shell.termios())).toEqual([]);
    }
  });

  test('its prompt comes only after the restore, if the program reads', async () => {
    const CODE =
      program(String.raw`protect(); process.stdin.setRawMode(true); onKey(() => write('key.'));
      write('\x1b[?1049h\x1b[?2004hframe'); configure(0, {}, { leave: '\x1b[m'.repeat(1300) }); say('ready');`);
    const env = {
      PATH: process.env.PATH,
      TERM: 'xterm',
      PS1: 'shell> ',
      CODE,
      NODE: process.execPath,
    };
    await using shell = await start(name, args, { env });
    await shell.waitForOutput('shell> ');
    await shell.write(`sh -c '"$NODE" -e "$CODE"; exit'\n`);
    await shell.waitForOutput('ready');
    for (let round = 0; round < (full ? 200 : 10); round++) {
      const before = shell.output.length;
      await shell.press('^Z');
      await shell.waitForOutput('shell> ');
      expect(shell.output.slice(before)).toMatch(/\?1049l[^]*\?2004l[^]*(Stopped|[Ss]uspended)/);
      await shell.write('fg\n');
      await shell.waitForOutput('?1049h');
      await shell.press('x');
      await shell.waitForOutput('key.');
    }
  });
});
