// What a program pays at each start: from before it loads a package until its guard stands.
const { mkdirSync, writeFileSync } = require('node:fs');

const RUNS = 9;
const HIDE = String.raw`process.stdout.write('\x1b[?25l');`;

/** The median of some runs, each in a new process on a pty, with stdin and stdout touched already. */
async function loadTime(extension, code) {
  mkdirSync(`${__dirname}/node_modules/.programs`, { recursive: true });
  const path = `${__dirname}/node_modules/.programs/load.${extension}`;
  writeFileSync(
    path,
    `process.stdin; process.stdout.write('\\n');
    const start = process.hrtime.bigint();
    ${code}
    const time = process.hrtime.bigint() - start;
    process.stdout.write('took ' + Number(time) / 1e6 + ' ms');`,
  );
  const times = [];
  for (let run = 0; run < RUNS; run++) {
    const job = await require('ttysig/testing').spawnJob(process.execPath, [path]);
    await job.waitForExit();
    const [, time] = /took (\S+) ms/.exec(job.output) ?? [];
    if (!time) throw new Error(job.output);
    times.push(Number(time));
    await job.close();
  }
  return times.sort((a, b) => a - b)[RUNS >> 1];
}

const protect = (ttysig) => `if (!${ttysig}.protect().active) throw new Error('No guard');`;
const PROGRAMS = {
  'import ttysig': ['mjs', protect("(await import('ttysig'))")],
  'import restore-cursor': ['mjs', "(await import('restore-cursor')).default();"],
  'require ttysig': ['cjs', protect("require('ttysig')")],
  'require signal-exit': ['cjs', "require('signal-exit').onExit(() => {});"],
};

module.exports = Object.fromEntries(
  Object.entries(PROGRAMS).flatMap(([name, [extension, code]]) => [
    [`load: ${name}`, () => loadTime(extension, code)],
    [`load: ${name}, hide`, () => loadTime(extension, code + HIDE)],
  ]),
);
