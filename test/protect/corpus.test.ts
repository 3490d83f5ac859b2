// A few cells of `npm run corpus`: real programs in tmux, with and without ttysig/register.
import { expect, test } from '@jest/globals';
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { installed, linux, root, simulated, slow, SLOW_ONLY } from '../helpers';

const corpus = (...args) =>
  new Promise<{ status: unknown; output: string }>((resolve) =>
    execFile(
      process.execPath,
      [join(root, 'scripts/corpus/run.mjs'), ...args],
      (error, stdout, stderr) =>
        resolve({ status: error ? error.code : 0, output: stdout + stderr }),
    ),
  );

/** The cells run side by side, because each mostly waits. */
function cell(name, line, commands: string[] = []) {
  const missing = ['tmux', 'dash', 'ps', ...commands].filter((command) => !installed(command));
  const reason =
    (!slow && SLOW_ONLY) ||
    (!linux || simulated ? 'needs Linux' : missing.length > 0 && `needs ${missing.join(' and ')}`);
  if (reason) return test.skip(`${name} (skipped: ${reason})`, () => {});
  test.concurrent(name, async () => {
    const { status, output } = await corpus(...line.split(' '), '--details');
    // As an error's message, the screens are printed as they are.
    if (status !== 0) throw new Error(output);
    expect(output).toMatch(/^[\w-]+: \w+ (same|mend)$/m);
  });
}

cell(
  "vim keeps its screen and settings over ^Z and fg in Inquirer's editor prompt",
  '--only inquirer-editor --rounds 2',
  ['vim'],
);
cell(
  'a token that Ink has masked stays hidden after fg in a narrower window',
  '--only ink-token --scenario narrow',
);
cell(
  "^C during synchronous work under ora waits for the program's clean-up",
  '--only ora-lock --scenario intr',
);
cell(
  'less has the settings and the keys that a readline prompt leaves it',
  '--only readline-less-raw --scenario susp',
  ['less'],
);
cell(
  "Jest's watch mode shows its last run after fg, and no earlier one",
  '--only jest --scenario susp',
);

test.each([
  ['--onyl', "Unknown option '--onyl'"],
  ['--part protec', '--part is protect, starts or check'],
  ['--start cron', 'No start is named "cron"'],
  ['--shell fish', 'No shell is named "fish"'],
  ['--shell zsh --scenario susp', 'belong to different parts'],
  ['--shell zsh --write', '--write needs every program'],
  ['--only inquire', 'No program is named "inquire"'],
  ['--scenario hup', 'No scenario is named "hup"'],
  ['--jobs 0', '--jobs needs a number'],
  ['--only jest --write', '--write needs every program'],
])('the corpus refuses %s', async (line, message) => {
  expect(await corpus(...line.split(' '))).toEqual({
    status: 2,
    output: expect.stringContaining(message),
  });
});
