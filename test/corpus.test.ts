// A few cells of `npm run corpus`: real programs in tmux, with and without ttysig/register.
import { expect, test } from '@jest/globals';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { installed, linux, root, simulated, testIf } from './helpers';

const corpus = (...args) =>
  spawnSync(process.execPath, [join(root, 'scripts/corpus/run.mjs'), ...args], {
    encoding: 'utf8',
  });

function testWith(...commands) {
  if (!linux || simulated) return testIf(false, 'the corpus is for Linux');
  const missing = ['tmux', 'dash', ...commands].filter((command) => !installed(command));
  return testIf(missing.length === 0, `needs ${missing.join(' and ')}`);
}

function expectNoFault(program, ...options) {
  const { status, stdout, stderr } = corpus('--only', program, '--details', ...options);
  // As an error's message, the screens are printed as they are.
  if (status !== 0) throw new Error(stdout + stderr);
  expect(stdout).toMatch(new RegExp(`^${program}: \\w+ (same|mend)$`, 'm'));
}

testWith('vim')("vim keeps its screen and modes over ^Z and fg in Inquirer's editor prompt", () =>
  expectNoFault('inquirer-editor', '--rounds', '2'),
);

testWith()('a token that Ink has masked stays hidden after fg in a narrower window', () =>
  expectNoFault('ink-token', '--scenario', 'narrow'),
);

testWith()("^C during synchronous work under ora waits for the program's clean-up", () =>
  expectNoFault('ora-lock', '--scenario', 'intr'),
);

testWith('less')('less keeps its screen and modes over ^Z and fg under a readline prompt', () =>
  expectNoFault('readline-less-raw', '--scenario', 'susp'),
);

testWith()("Jest's watch mode prints no run again after fg", () =>
  expectNoFault('jest', '--scenario', 'susp'),
);

test.each([
  ['--onyl', "Unknown option '--onyl'"],
  ['--part protec', '--part is protect or check'],
  ['--only inquire', 'No program is named "inquire"'],
  ['--scenario hup', 'No scenario is named "hup"'],
  ['--jobs 0', '--jobs needs a number'],
  ['--only jest --write', '--write needs every program'],
])('the corpus refuses %s', (line, message) => {
  expect(corpus(...line.split(' '))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});
