// The delayed suspend key: the kernel's own where there is one, and that of signalKeys, case by case.
import { afterAll, describe, expect, test } from '@jest/globals';
import {
  allStopped,
  compileC,
  count,
  describeIf,
  expectClean,
  hasDsusp,
  program,
  ready,
  start,
  until,
} from '../helpers';

const describeKernel = describeIf(hasDsusp, 'this kernel has no DSUSP');

// Reads nothing until it gets SIGUSR2. Then it prints what it reads, in hex, up to a full stop.
const reader = compileC(String.raw`
  #include <errno.h>
  #include <signal.h>
  #include <stdio.h>
  #include <unistd.h>
  static void caught(int signal) { if (write(1, "caught\n", 7) < 0) _exit(signal); }
  int main(int count, char** words) {
    unsigned char bytes[64];
    sigset_t go;
    int number;
    sigemptyset(&go);
    sigaddset(&go, SIGUSR2);
    sigprocmask(SIG_BLOCK, &go, 0);
    if (fork() == 0) for (;;) pause();
    if (count > 1) signal(SIGTSTP, caught);
    setbuf(stdout, 0);
    puts("ready");
    sigwait(&go, &number);
    for (;;) {
      const long size = read(0, bytes, sizeof bytes);
      if (size < 0 && errno != EINTR && errno != EAGAIN) return 1;
      for (long at = 0; at < size; at++) printf("[%02x]", bytes[at]);
    }
  }`);
afterAll(() => reader[Symbol.dispose]());

const EMULATING = (dsusp) => `process.stdin.setRawMode(true);
  if (process.argv[1]) process.on('SIGTSTP', () => say('caught'));
  require('child_process').spawn('sleep', ['600'], { stdio: 'ignore' });
  const keys = process.stdin.pipe(signalKeys(0, { dsusp: ${JSON.stringify(dsusp)} }));
  process.on('SIGUSR2', () => keys.on('data', (data) => write(data.toString('hex').replace(/../g, '[$&]'))));
  say('ready');`;

const byKernel =
  (icanon) =>
  ({ key = '^Y', settings, args = [], orphaned }) =>
    start(reader.path, args, { orphaned, settings: { icanon, dsusp: key, ...settings } });
const byEmulation = ({ key = true, args = [], orphaned }) =>
  start(process.execPath, ['-e', program(EMULATING(key)), ...args], { orphaned });

const readBy = (job) =>
  Buffer.from([...job.output.matchAll(/\[(\w\w)\]/g)].map(([, hex]) => parseInt(hex, 16)))
    .toString('latin1')
    .replace(/\.\n?$/, '');
const stopsOf = (job) => job.events.filter(({ type }) => type === 'stopped').length;

/** Types the text, lets the program read, and continues it after each of the stops. */
async function play(job, text, stops) {
  await job.waitForOutput('ready');
  await job.write(`${text}.\n`);
  await expect(job).not.toReceiveSignal('SIGTSTP');
  job.kill('SIGUSR2');
  for (let left = stops; left > 0; left--) {
    await expect(job).toReceiveSignal('SIGTSTP');
    await allStopped(job);
    expect(job.output).not.toContain('[2e]');
    await job.fg();
  }
  await until(() => job.output.includes('[2e]'));
  expect(stopsOf(job)).toBe(stops);
}

const CASES = [
  ['stops the whole group when it is read, and is dropped', {}, 'ab\x19cd', 1, 'abcd'],
  ['acts as the first byte', {}, '\x19cd', 1, 'cd'],
  ['acts twice in a row', {}, 'ab\x19\x19cd', 2, 'abcd'],
  ['can be another key', { key: '^B' }, 'a\x19\x02b', 1, 'a\x19b'],
  ['is data if there is no such key', { key: null }, 'a\x19b', 0, 'a\x19b'],
  ['is dropped in an orphaned group', { orphaned: true }, 'a\x19b', 0, 'ab'],
];

for (const [group, title, begin] of [
  [describeKernel, "the kernel's DSUSP in canonical mode", byKernel(true)],
  [describeKernel, "the kernel's DSUSP in noncanonical mode", byKernel(false)],
  [describe, 'the emulated DSUSP', byEmulation],
]) {
  group(title, () => {
    test.each(CASES)('%s', async (_, setup, text, stops, read) => {
      await using job = await begin(setup);
      await play(job, text, stops);
      expect(readBy(job)).toBe(read);
    });

    test('can be caught', async () => {
      await using job = await begin({ args: ['catch'] });
      await play(job, 'a\x19b', 0);
      await until(() => count(job, 'caught') === 1);
      expect(readBy(job)).toBe('ab');
    });
  });
}

describeKernel("the kernel's DSUSP", () => {
  test.each([
    ['-isig', { isig: false }, 'a\x19b'],
    ['-iexten', { iexten: false }, 'a\x19b'],
    ["mode 'raw'", { mode: 'raw' }, 'a\x19b'],
    ["mode 'cbreak'", { mode: 'cbreak', dsusp: undefined }, 'a\x19b'],
    ['^V before it', {}, 'a\x16\x19b'],
  ])('is data with %s', async (_, settings, text) => {
    await using job = await byKernel(undefined)({ settings });
    await play(job, text, 0);
    expect(readBy(job)).toBe('a\x19b');
  });

  const CBREAK = `configure(0, { mode: 'cbreak', dsusp: '^Y' }, { enter: '<', leave: '>' });`;

  test.each([
    ['under a guard', `${CBREAK} const keys = process.stdin;`],
    [
      'beside signalKeys',
      `${CBREAK} const keys = process.stdin.pipe(signalKeys(0, { dsusp: true }));`,
    ],
  ])('%s gives one stop, with the terminal given back', async (_, setup) => {
    await using job = await ready(
      `${setup} keys.on('data', (data) => say('data ' + data)); say('ready');`,
    );
    await job.write('\x19');
    await expect(job).toBeStopped('SIGTSTP');
    await expectClean(job);
    await job.fg();
    await job.waitForOutput('><');
    await job.write('x');
    await job.waitForOutput('data x');
    expect([stopsOf(job), count(job, '>'), count(job, 'data')]).toEqual([1, 1, 1]);
  });
});
