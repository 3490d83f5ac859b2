// A stop that no shell notices would hang the terminal, so ttysig makes none.
import { describe, expect, test } from '@jest/globals';
import { installed, program, ready, start, testIf } from '../helpers';

const RAW = `process.stdin.setRawMode(true); process.stderr.write('ready');`;
const ECHO = `(key) => { say('got ' + escape(key)); process.exit(); }`;
const PROGRAMS = {
  'protect()': [`protect(); ${RAW} onKey(${ECHO})`, '^Z', 'got %1A'],
  'named keys': [`protect({ keys: ['susp'] }); ${RAW} onKey(${ECHO})`, '^Z', 'got %1A'],
  signalKeys: [`${RAW} process.stdin.pipe(signalKeys(0)).on('data', ${ECHO})`, '^Z', 'got %1A'],
  'suspend()': [`${RAW} onKey(() => (${ECHO})(suspend()))`, 'x', 'got false'],
  readSecret: [`readSecret('ready').then(${ECHO})`, 'a ^Z b enter', 'got ab'],
};
const RUN = '"$NODE" -e "$CODE"';

async function expectNoStop(name, args, line, [code, keys, result]) {
  const env = {
    PATH: process.env.PATH,
    PS1: 'shell> ',
    CODE: program(code),
    NODE: process.execPath,
  };
  await using shell = await start(name, args, { env });
  await shell.waitForOutput('shell> ');
  await shell.write(`${line}; echo "status $?"\n`);
  await shell.waitForOutput('ready');
  await shell.press(...keys.split(' '));
  expect((await shell.waitForOutput(/got \S+(?=\s)/))[0]).toBe(result);
  await shell.waitForOutput('status 0');
}

describe.each([
  ['bash', ['--norc', '-i']],
  ['zsh', ['-f', '-i']],
  ['dash', ['-i']],
])('in $(…) of %s', (name, args) => {
  for (const [title, row] of Object.entries(PROGRAMS)) {
    testIf(installed(name), `${name} is not installed`)(`${title} makes no stop`, () =>
      expectNoStop(name, args, `x=$(${RUN})`, row),
    );
  }
});

test.each([
  ['under a wrapper in $(…)', `x=$(sh -c '${RUN}; exit')`],
  ['in a script that ignores SIGTSTP', `sh -c 'trap "" TSTP; ${RUN}; exit'`],
])('^Z is input %s', (_, line) => expectNoStop('sh', ['-i'], line, PROGRAMS['protect()']));

test('a launcher in $(…) continues its child, as if that had ignored ^Z', () => {
  const row = [`onKey(${ECHO}); say('ready');`, '^Z a enter', 'got a%0A'];
  return expectNoStop('sh', ['-i'], `x=$("$NODE" dist/cli/main.js run ${RUN})`, row);
});

test('^Z is input in an orphaned group', async () => {
  await using job = await ready(PROGRAMS['named keys'][0], { orphaned: true });
  expect(await job.press('^Z')).toEqual([]);
  await job.waitForOutput('got %1A');
});

test('^\\ still signals where ^Z does not', async () => {
  await using job = await ready(PROGRAMS['protect()'][0], { orphaned: true });
  expect(await job.press('quit')).toEqual(['SIGQUIT']);
});

describe('after a child shell has kept the foreground and ended', () => {
  test.each(['x', '^C', '^Z', 'quit'])(
    '%s stops the program, as it would without ttysig',
    async (key) => {
      await using job = await ready(`protect(); process.stdin.setRawMode(true); write('menu');
      child_process.spawnSync('sh', ['-i', '-c', 'kill -9 $$'], { stdio: ['inherit', 'pipe', 'inherit'] });
      say(isForeground() ? 'foreground' : 'background'); onKey(() => {}); say('ready');`);
      expect(job.output).toContain('background');
      await job.write({ x: 'x', '^C': '\x03', '^Z': '\x1a', quit: '\x1c' }[key]);
      expect(await job.waitForStop()).toBe('SIGTTIN');
      await expect(job).toHaveRestoredTerminal();
    },
  );
});
