// What a user waits for under protect(): the first prompt, and the picture after `fg`.
const { median, save, spawnNode } = require('./programs.cjs');

const RUNS = 9;

/** From the start of a process until it has printed a text. */
async function timeToPrint(args, text) {
  const start = performance.now();
  const job = await spawnNode(args);
  await job.waitForOutput(text);
  const time = performance.now() - start;
  await job.close();
  return time;
}

/** The times to the first frame with protect() and without. The two take turns. */
async function firstFrame(preload) {
  const ask = `import { input } from '@inquirer/prompts'; await input({ message: 'Name?' });`;
  const plain = [save('plain.mjs', ask)];
  const called = [save('called.mjs', `import { protect } from 'ttysig'; protect(); ${ask}`)];
  const sides = [preload ? ['--require', 'ttysig/register', ...plain] : called, plain];
  const times = [[], []];
  for (let run = 0; run < RUNS; run++)
    for (const side of run % 2 ? [0, 1] : [1, 0])
      times[side].push(await timeToPrint(sides[side], 'Name?'));
  return times.map(median).join(' ');
}

const WRITES = {
  frames: String.raw`'\x1b[2K\x1b[1A'.repeat(11) + '\x1b[2K\x1b[Gheading\n' + (line(count) + '\n').repeat(10)`,
  lines: String.raw`'\x1b[' + (count % 10 + 1) + 'A\x1b[2K' + line(count) + '\r\x1b[' + (count % 10 + 1) + 'B'`,
};

/**
 * The time from `fg` to the picture, and that of a bare Node from its start to its first output. The program writes as
 * fast as it can. With `rests`, it is stopped only once it has gone idle.
 */
async function afterFg(kind, bytes, rests) {
  const code = String.raw`require('ttysig').protect();
    process.stdin.setRawMode(true).resume();
    const line = (count) => '\x1b[32m' + String(count).padEnd(60, '.') + '\x1b[39m';
    process.stdout.write('\x1b[?25lheading\n' + '-\n'.repeat(10));
    for (let count = 0; process.stdout.bytesWritten < ${bytes}; count++) process.stdout.write(${WRITES[kind]});
    const ready = () => require('fs').writeSync(1, '\x1b]0;ready\x07');
    const whenIdle = (before) => setTimeout(() => (process.cpuUsage(before).user < 5e3 ? ready() : whenIdle(process.cpuUsage())), 300);
    if (${rests}) whenIdle(process.cpuUsage()); else ready();`;
  const job = await spawnNode([save('long.cjs', code)]);
  await job.waitForOutput('ready');
  await job.press('^Z');
  await job.waitForStop();
  const start = performance.now();
  await job.fg();
  await job.waitForOutput('heading');
  const time = performance.now() - start;
  await job.close();
  const bare = [];
  for (let run = 0; run < 3; run++) bare.push(await timeToPrint(['-p', '"started"'], 'started'));
  return `${time} ${median(bare)}`;
}

/** The processor time for 30 MB of line updates, and the longest write, with protect() and without. */
async function lineUpdates() {
  const code = String.raw`if (process.argv[2]) require('ttysig').protect();
    const line = (count) => '\x1b[32m' + String(count).padEnd(60, '.') + '\x1b[39m';
    process.stdout.write('\x1b[?25lheading\n' + '-\n'.repeat(10));
    let [longest, last] = [0, performance.now()];
    for (let count = 0, size = 0; size < 30e6; count++) {
      const text = ${WRITES.lines};
      process.stdout.write(text);
      size += text.length;
      const time = performance.now();
      if (time - last > longest) longest = time - last;
      last = time;
    }
    const { user, system } = process.cpuUsage();
    console.log('took ' + (user + system) / 1000 + ' ' + longest + ' ms');`;
  const results = [];
  for (const words of [['protect'], []]) {
    const job = await spawnNode([save('updates.cjs', code), ...words]);
    await job.waitForExit();
    results.push(/took (\S+) (\S+) ms/.exec(job.output).slice(1));
    await job.close();
  }
  return [0, 1].flatMap((at) => results.map((result) => result[at])).join(' ');
}

module.exports = {
  'line updates': lineUpdates,
  'first frame': () => firstFrame(false),
  'first frame, preloaded': () => firstFrame(true),
  'fg, lines, at rest': () => afterFg('lines', 10e6, true),
  'fg, frames': () => afterFg('frames', 10e6, false),
  'fg, lines': () => afterFg('lines', 10e6, false),
  'fg, short': () => afterFg('frames', 1e3, false),
};
