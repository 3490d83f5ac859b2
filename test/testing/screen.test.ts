import { expect, test } from '@jest/globals';
import { ready, start } from '../helpers';

async function screenAfter(text, options = {}) {
  await using job = await start('printf', ['%s', text], options);
  await job.waitForExit();
  return await job.screen();
}

const modesOn = async (text) =>
  Object.entries((await screenAfter(text)).modes).flatMap(([name, on]) => (on ? name : []));

test('it shows lines and the cursor as a terminal would', async () => {
  const { lines, cursor } = await screenAfter(
    'gone\x1b[2J\x1b[Hone\n\x1b[31mtwo\x1b[0m wraps€\x1b[1;2H',
    { rows: 4, columns: 8 },
  );
  expect({ lines, cursor }).toEqual({
    lines: ['one', 'two wrap', 's€', ''],
    cursor: { row: 0, column: 1 },
  });
});

test.each([
  ['alternateScreen', '\x1b[?1049h', '\x1b[?1049l'],
  ['cursorHidden', '\x1b[?25l', '\x1b[?25h'],
  ['mouse', '\x1b[?1002h', '\x1b[?1002l'],
  ['bracketedPaste', '\x1b[?2004h', '\x1b[?2004l'],
  ['kittyKeyboard', '\x1b[>1u', '\x1b[<u'],
  ['kittyKeyboard', '\x1b[>1u\x1b[>3u\x1b[<u', '\x1b[<9u'],
  ['kittyKeyboard', '\x1b[=5u', '\x1b[=5;3u'],
])('%s goes on with %j, and off with %j or a reset', async (name, on, off) => {
  expect([await modesOn(on), await modesOn(on + off), await modesOn(`${on}\x1bc`)]).toEqual([
    [name],
    [],
    [],
  ]);
});

test('kitty flags that were pushed on the alternate screen stay there', async () => {
  expect(await modesOn('\x1b[?1049h\x1b[>1u\x1b[?1049l')).toEqual([]);
});

const asks = (text) =>
  `process.stdin.setRawMode(true); onKey((reply) => say('reply ' + JSON.stringify(reply))); process.stdout.write(${JSON.stringify(text)});`;

test.each([
  ['cursor', '\x1b[6n', '[1;6R'],
  ['device', '\x1b[c', '[?1;2c'],
])('the first screen() answers a %s query that is still open', async (_, query, reply) => {
  await using job = await ready(asks(`ready${query}`));
  await job.waitForOutput(query);
  await job.screen();
  await job.waitForOutput(`reply "\\u001b${reply}"`);
});

test('a query that the program has moved on from gets no late answer', async () => {
  await using job = await ready(asks('\x1b[6nready'));
  await job.screen();
  await job.write('!');
  expect((await job.waitForOutput(/reply (.*)\r/))[1]).toBe('"!"');
});

test('with screen: true, every query is answered', async () => {
  await using job = await ready(asks('\x1b[6nready'), { screen: true });
  await job.waitForOutput('reply "\\u001b[1;1R"');
});

test('output from before a resize is laid out at the size that it was written for', async () => {
  await using job = await start('sh', ['-c', String.raw`printf '\033[1;99Hx'; read line`], {
    columns: 10,
  });
  await job.waitForOutput('x');
  job.resize({ rows: 2, columns: 40 });
  expect((await job.screen()).lines).toEqual([`${' '.repeat(9)}x`, '']);
});
