// Measures ttysig beside its peers in interleaved rounds, and prints the median of each round's ratio.
//   run.mjs [pattern]   only the rows whose cases match it
// Ratios depend on the machine too. Slow forks and page faults lower that of a job cycle, and raise that of output.
import { buildSync } from 'esbuild';
import { cpSync, existsSync, mkdirSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { cpus, release, type } from 'node:os';
import { gzipSync } from 'node:zlib';
import { capture, root } from '../scripts/tools.mjs';

const ROUNDS = 11;

// The work, the two cases whose times are divided, their unit, and the goal for the ratio. A case
// that measures both sides itself has them after a #. Where a row compares with a tenth of the work, 10 is no slowdown.
const ROWS = [
  ['tcgetattr / node-termios', 'get ttysig', 'get node-termios', 'µs', 0.4],
  ['tcgetattr / C', 'get ttysig', 'get C', 'µs', 1.3],
  ['tcsetattr / node-termios', 'set ttysig', 'set node-termios', 'µs', 1.1],
  ['tcsetattr / C', 'set ttysig', 'set C', 'µs'],
  ["Inquirer's first frame, protect / none", 'first frame#0', 'first frame#1', 'ms', 1.05],
  ['the same with --require', 'first frame, preloaded#0', 'first frame, preloaded#1', 'ms', 1.05],
  ['30 MB of line updates, processor time', 'line updates#0', 'line updates#1', 'ms', 1.2],
  ['their longest write', 'line updates#2', 'line updates#3', 'ms'],
  [
    'fg after 10 MB of lines and a rest / Node',
    'fg, lines, at rest#0',
    'fg, lines, at rest#1',
    'ms',
    1,
  ],
  ['fg right after 10 MB of frames', 'fg, frames#0', 'fg, frames#1', 'ms', 1],
  ['fg right after 10 MB of lines', 'fg, lines#0', 'fg, lines#1', 'ms', 1],
  ['fg after a short run', 'fg, short#0', 'fg, short#1', 'ms'],
  ['launcher around true / foreground-child', 'launcher, time#0', 'launcher, time#1', 'ms', 0.95],
  ['a bare spawn / foreground-child', 'launcher, time#2', 'launcher, time#1', 'ms'],
  ["launcher's memory / foreground-child", 'launcher, memory#0', 'launcher, memory#1', 'MB', 0.6],
  ['killTree, 3 processes / tree-kill', 'tree of 3#0', 'tree of 3#1', 'ms', 0.5],
  ['killTree, 100 processes / tree-kill', 'tree of 100#0', 'tree of 100#1', 'ms', 0.5],
  ['killTree, 100 processes / 10', 'tree of 100#0', 'tree of 100#2', 'ms', 12],
  ['killTree, 100 children / 10', 'many children#0', 'many children#1', 'ms', 12],
  ['kill(), 100 children / 10', 'many children#2', 'many children#3', 'ms', 12],
  ['job cycle, descendants / without', 'cycle, descendants#0', 'cycle, descendants#1', 'ms', 1.1],
  ['job cycle / node-pty', 'cycle ttysig', 'cycle node-pty', 'ms', 1],
  ['job cycle, 2,000 idle processes / none', 'cycle ttysig, crowded', 'cycle ttysig', 'ms', 1.2],
  ['job cycle, 1 GiB / small heap', 'cycle ttysig, 1 GiB', 'cycle ttysig', 'ms', 1.3],
  ['job cycle, 1 GiB / node-pty', 'cycle ttysig, 1 GiB', 'cycle node-pty, 1 GiB', 'ms'],
  ['100 MB of output / node-pty', 'flood ttysig', 'flood node-pty', 'ms', 1],
  ['100 MB of output / C', 'flood ttysig', 'flood C', 'ms'],
  ['50 MB of frames, protect / none', 'frames#0', 'frames#1', 'ms', 1.05],
  ['the same in blocks and true colour', 'wide frames#0', 'wide frames#1', 'ms', 1.05],
  ['waitForOutput, 10 MB / 1 MB', 'search 10 MB', 'search 1 MB', 'ms', 12],
  ['waitForText / waitForOutput, 10 MB in colour', 'coloured log#0', 'coloured log#1', 'ms', 1.5],
  ['a key and its screen / tui-test', 'ink list, ttysig', 'ink list, tui-test', 'ms', 0.5],
  ['the same / tuistory with no idle delay', 'ink list, ttysig', 'ink list, tuistory', 'ms', 0.5],
  ['a loop of waitForOutput, backlog × 10', 'backlog output × 10', 'backlog output', 'ms', 12],
  ['of waitForText with two patterns', 'backlog text × 10', 'backlog text', 'ms', 12],
  ['of waits that read job.output', 'backlog reads × 10', 'backlog reads', 'ms', 12],
  ['of waitForSignal', 'backlog signals × 10', 'backlog signals', 'ms', 12],
  ['of waitForStop, among events', 'backlog events × 10', 'backlog events', 'ms', 12],
  ['1,000 waitForText at once / 100', 'at once, text#0', 'at once, text#1', 'ms', 12],
  ['the same for waitForOutput', 'at once, output#0', 'at once, output#1', 'ms', 12],
  ['the same, met one by one', 'at once, one by one#0', 'at once, one by one#1', 'ms', 12],
  ['the same, timing out', 'at once, time-outs#0', 'at once, time-outs#1', 'ms', 12],
].filter(([, one]) => one.match(process.argv[2] ?? ''));

const C_CASES = {
  'get C': ['get', '200000'],
  'set C': ['set', '200000'],
  'flood C': ['flood', '100000000'],
};

/** Lays ttysig out as an installed package, so that it loads as it does for users, with the prebuild where we can make one. */
function install() {
  capture('npm', ['run', 'build']);
  if (!existsSync('bench/node_modules/tuistory')) capture('npm', ['ci'], { cwd: 'bench' });
  const folder = 'bench/node_modules/ttysig';
  const { platformName } = createRequire(import.meta.url)('../dist/base');
  rmSync(folder, { recursive: true, force: true });
  for (const name of ['package.json', 'dist'])
    cpSync(name, `${folder}/${name}`, { recursive: true });
  const prebuild = `prebuilds/${platformName()}`;
  const withZig = prebuild.endsWith('linux-x64-glibc');
  if (withZig) capture(process.execPath, ['scripts/prebuilds.mjs', platformName()]);
  for (const name of ['ttysig.node', 'ttysig-supervisor', 'ttysig-launcher'])
    cpSync(`${withZig ? prebuild : 'build/Release'}/${name}`, `${folder}/${prebuild}/${name}`);
  mkdirSync('.cache', { recursive: true });
  capture('cc', [
    '-O2',
    '-Wall',
    '-Wextra',
    '-Werror',
    'bench/calls.c',
    '-o',
    '.cache/bench-calls',
  ]);
}

/** A case's time by its name, or its times by the name and their place. */
function sample(name) {
  const output =
    name in C_CASES
      ? capture('.cache/bench-calls', C_CASES[name])
      : capture(process.execPath, ['bench/sample.cjs', name]);
  const times = output.split(' ').map(Number);
  return times.map((time, at) => [times.length > 1 ? `${name}#${at}` : name, time]);
}

/** The size of a program that calls protect(), bundled and minified, and then compressed too. */
function bundleSizes(external) {
  const stdin = { contents: `require('ttysig').protect();`, resolveDir: `${root}/bench` };
  const options = { stdin, external, platform: 'node', bundle: true, minify: true, write: false };
  const [{ contents }] = buildSync(options).outputFiles;
  const [plain, packed] = [contents, gzipSync(contents)].map(({ length }) =>
    Math.round(length / 1000),
  );
  return `${plain} kB (${packed} kB gzipped)`;
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

process.chdir(root);
install();
// It would add the loading of certificates to each start of Node, and so hide our own share.
delete process.env.NODE_EXTRA_CA_CERTS;
const cases = [
  ...new Set(ROWS.flatMap(([, one, other]) => [one, other].map((name) => name.split('#')[0]))),
];
const rounds = Array.from({ length: ROUNDS }, (_, round) => {
  if (process.stderr.isTTY) process.stderr.write(`round ${round + 1} of ${ROUNDS}\r`);
  // Every other round backwards, so that no case always follows the same one.
  return Object.fromEntries((round % 2 ? cases.toReversed() : cases).flatMap(sample));
});

console.log(
  `${type()} ${release()}, ${cpus().length} × ${cpus()[0]?.model}, Node ${process.version}, ${ROUNDS} rounds`,
);
const table = ROWS.map(([work, one, other, unit, goal]) => {
  const time = (name) =>
    `${Number(median(rounds.map((round) => round[name])).toPrecision(3))} ${unit}`;
  const ratios = rounds.map((round) => round[one] / round[other]);
  const ratio = Number(median(ratios).toFixed(2));
  const range = `${Math.min(...ratios).toFixed(2)} to ${Math.max(...ratios).toFixed(2)}`;
  return [
    work,
    {
      ttysig: time(one),
      beside: time(other),
      ratio,
      range,
      ...(goal && { goal, met: ratio <= goal }),
    },
  ];
});
console.table(Object.fromEntries(table));
console.log(
  `In a bundle: ${bundleSizes([])}, and without the emulator ${bundleSizes(['*/xterm.js'])}`,
);
