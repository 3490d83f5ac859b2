import { expect, test } from '@jest/globals';
import { ready, screenAfter, start } from '../helpers';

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

test.each([
  ['🚀✅ name: \x1b[12GBob', '🚀✅ name: Bob'],
  ['🫠\x1b[3Gx', '🫠x'],
  ['🇩🇪✔é\x1b[5Gx', '🇩🇪✔éx'],
  ['漢a\u1ab0\x1b[4Gx', '漢a\u1ab0x'],
])('characters take the columns that they do in a terminal: %j', async (text, line) => {
  expect((await screenAfter(text)).lines[0]).toBe(line);
});

test.each([
  ['\x1b]11;?\x07', ']11;rgb:0000/0000/0000'],
  ['\x1b]10;?\x1b\\', ']10;rgb:ffff/ffff/ffff'],
  ['\x1b]4;202;?\x07', ']4;202;rgb:ffff/5f5f/0000'],
  ['\x1b[18t', '[8;24;80t'],
])('the query %j is answered', async (query, reply) => {
  await using job = await ready(asks(`${query}ready`), { screen: true });
  await job.waitForOutput(`reply "\\u001b${reply}`);
});

test('a screen whose start was dropped is an error, unless the emulator saw it', async () => {
  const text = `\x1b[?25l${'.'.repeat(2000)}`;
  await expect(screenAfter(text, { maxBuffer: 1000 })).rejects.toMatchObject({
    code: 'ERR_TTYSIG_DROPPED',
    message: expect.stringContaining('screen: true'),
  });
  expect((await screenAfter(text, { maxBuffer: 1000, screen: true })).modes.cursorHidden).toBe(
    true,
  );
});

test('a screen past the limit is refused, and nothing changes', async () => {
  const huge = { rows: 65535, columns: 65535 };
  await expect(screenAfter('', huge)).rejects.toThrow('at most 1000000');
  await expect(start('cat', [], { ...huge, screen: true })).rejects.toThrow('at most 1000000');
  await using job = await start('cat', [], { screen: true });
  expect(() => job.resize(huge)).toThrow('at most 1000000');
  expect([(await job.screen()).lines.length, job.signals]).toEqual([24, []]);
});

test('waitForScreen and toShow wait for a text, a pattern or a function', async () => {
  await using job = await ready(
    `process.stdin.setRawMode(true); onKey((key) => write('\\x1b[2J\\x1b[Hkey\\n' + key + '> ')); say('ready');`,
  );
  await job.write('a');
  expect((await job.waitForScreen('key\na> ')).cursor).toEqual({ row: 1, column: 3 });
  await job.write('b');
  await expect(job).not.toShow('a>');
  await expect(job).toShow(/^b>$/m);
  const short = job.waitForScreen(({ lines }) => lines.length === 3);
  job.resize({ rows: 3 });
  await short;
  await expect(expect(job).not.toShow('key', { timeout: 0 })).rejects.toThrow('not to show "key"');
  await expect(job.waitForScreen('c>', { timeout: 0 })).rejects.toThrow(
    /to show "c>"[^]*\n {2}screen:\n {4}\| key\n {4}\| b>$/,
  );
});
