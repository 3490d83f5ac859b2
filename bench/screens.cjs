// Tests of text and screens: beside our own plainer wait, and beside the other kits.
const { EventEmitter } = require('node:events');
const { setTimeout: pause } = require('node:timers/promises');
const { median, save } = require('./programs.cjs');

// Late, so that other cases do not find it loaded.
const spawnJob = (...args) => require('ttysig/testing').spawnJob(...args);

const RUNS = 5;
const ROUNDS = 30;
const LIST = `${__dirname}/../test/fixtures/programs/ink-list.mjs`;
const FRUITS = ['apple', 'banana', 'cherry'];
// Ink draws nothing in CI.
const env = { ...process.env, TERM: 'xterm-256color', CI: 'false' };

/** The times that the two waits take for the last line of a log. They take turns. */
async function colouredLog() {
  const line =
    '\x1b[90m12:00:00\x1b[39m \x1b[32mINFO\x1b[39m a request for \x1b[1m/index.html\x1b[22m took 12 ms\n';
  const path = save('log.txt', `${line.repeat(10e6 / line.length)}the end\n`);
  const times = { waitForText: [], waitForOutput: [] };
  for (let run = 0; run < 2 * RUNS; run++) {
    const wait = Object.keys(times)[run % 2];
    const job = await spawnJob('cat', [path], { timeout: 60_000 });
    const start = performance.now();
    await job[wait]('the end');
    times[wait].push(performance.now() - start);
    await job.close();
  }
  return Object.values(times).map(median).join(' ');
}

/** The mean time from a key until its row is seen to be highlighted. */
async function rounds({ press, see, close }) {
  await see('> apple');
  // Ink reads keys only a moment after its first frame.
  await pause(500);
  const start = performance.now();
  for (let round = 1; round <= ROUNDS; round++) {
    await press();
    await see(`> ${FRUITS[round % FRUITS.length]}`);
  }
  const time = (performance.now() - start) / ROUNDS;
  await close();
  return time;
}

async function ttysig() {
  const job = await spawnJob(process.execPath, [LIST], { env });
  const see = (text) => job.waitForScreen(text);
  return rounds({ press: () => job.press('down'), see, close: () => job.close() });
}

/** Its terminal, which it gives only to tests under its own runner. */
async function tuiTest() {
  const { spawn } = await import('./node_modules/@microsoft/tui-test/lib/terminal/term.js');
  const program = { file: process.execPath, args: [LIST] };
  const terminal = await spawn({ rows: 24, cols: 80, env, program }, false, new EventEmitter());
  const see = (text) => terminal.getByText(text).resolve(5000);
  return rounds({ press: () => terminal.keyDown(), see, close: () => terminal.kill() });
}

async function tuistory(options) {
  const { launchTerminal } = await import('tuistory');
  const session = await launchTerminal({
    command: process.execPath,
    args: [LIST],
    env,
    ...options,
  });
  const see = (text) => session.waitForText(text);
  return rounds({ press: () => session.press('down'), see, close: () => session.close() });
}

module.exports = {
  'coloured log': colouredLog,
  'ink list, ttysig': ttysig,
  'ink list, tui-test': tuiTest,
  'ink list, tuistory': () => tuistory({ idleDelayMs: 1 }),
};
