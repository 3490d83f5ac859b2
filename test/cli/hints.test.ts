// Slips on the command line get the line that was meant.
import { expect, test } from '@jest/globals';
import { ttysig } from './run';

test.concurrent.each([
  [['check', 'cat', '-u'], 'after the `--`: ttysig check -- cat -u\n'],
  [
    ['check', '--ready', "it's", 'npm', 'start', '--silent'],
    "ttysig check --ready 'it'\\''s' -- npm start --silent\n",
  ],
  [['check', '--only', 'intr', 'quit', 'cat', '-u'], 'ttysig check --only intr quit -- cat -u\n'],
  [['check', 'npm', 'start', '--', '-p', '80'], 'ttysig check -- npm start -- -p 80\n'],
  [['check', '--json', '--', 'cat -u'], 'Leave out the quotes: ttysig check --json -- cat -u\n'],
  [['check', 'cat -u'], 'Leave out the quotes: ttysig check -- cat -u\n'],
  [
    ['check', '--', 'cat | cat\x1b'],
    "no shell by itself: ttysig check -- sh -c 'cat | cat\\x1b'\n",
  ],
  [['check', '--', 'A=1 cat'], "ttysig check -- sh -c 'A=1 cat'\n"],
  [['check', '--', 'A=1', 'cat'], 'ttysig check -- env A=1 cat\n'],
  [['run', '--', 'ls -l', '/'], 'command not found. Leave out the quotes: ttysig run -- ls -l /\n'],
  [['check', '--press', 'Entr', '--', 'cat'], "Did you mean 'enter'?"],
  [['check', '--redy', 'x', 'cat'], "Did you mean '--ready'?"],
])('%j', async (args, hint) => {
  expect(await ttysig(...args)).toMatchObject({
    stdout: '',
    stderr: expect.stringContaining(hint),
  });
});

test('a reason for skipping stands once', async () => {
  const { stdout } = await ttysig('check', '--', 'sh', '-c', 'echo $$');
  expect([stdout.match(/before it could/g).length, stdout.match(/^ {2}skip/gm).length]).toEqual([
    1, 6,
  ]);
});
