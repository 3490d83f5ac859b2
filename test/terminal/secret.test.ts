import { expect, test } from '@jest/globals';
import { detached, linux, node, program, start, testIf } from '../helpers';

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

testIf(linux, 'other systems refuse the keys of a long line')(
  'a secret that the kernel may have cut is refused',
  async () => {
    await using job = await asking(`${ask()}.then(() => ${ask()})`);
    await job.write(`${'x'.repeat(4094)}\n`);
    await job.waitForOutput(/got "x{4094}"[^]*Secret: /);
    await job.write(`${'x'.repeat(5000)}\n`);
    await job.waitForOutput('failed ERR_OUT_OF_RANGE');
  },
);

test('a second call at the same time is refused', async () => {
  await using job = await asking(`${ask()}; ${ask()}`);
  await job.waitForOutput('failed ERR_TTYSIG_BUSY');
});

test('with no terminal, the error says so', () => {
  expect(
    detached(`readSecret('').catch((error) => console.log(error.code, error.message))`).stdout,
  ).toMatch(/^ERR_TTYSIG_NO_TERMINAL There is no terminal to read a secret from/);
});
