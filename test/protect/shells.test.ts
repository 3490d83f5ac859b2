// Under a wrapper, a real shell takes the terminal while our handler is still at work.
import { describe, expect } from '@jest/globals';
import { installed, program, start, states, testIf, until } from '../helpers';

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
    const own = shell.termios();
    for (let round = 0; round < 30; round++) {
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
});
