// Draws 50 MB of full-screen frames, in which every other cell changes the colour, and says how long
// that took. It does so in turns: it rings the bell, and waits for a line.
//   frames.cjs turns [protect] [wide]   `wide` is true colour and characters past Latin-1
const { readSync, writeSync } = require('node:fs');

const BYTES = 50e6;
const TURNS = Number(process.argv[2]);
const [ROWS, COLUMNS] = [40, 120];

const wide = process.argv.includes('wide');
const cell = (n) =>
  wide ? `\x1b[38;2;${n % 256};${(n * 7) % 256};${(n * 13) % 256}m▀▄` : `\x1b[38;5;${n % 256}m#.`;
const row = (frame, at) =>
  `\x1b[${at + 1}H${Array.from({ length: COLUMNS / 2 }, (_, x) => cell(frame * 31 + at * 7 + x * 3)).join('')}\x1b[39m`;
const frames = Array.from({ length: 16 }, (_, frame) =>
  ['\x1b[?2026h', ...Array.from({ length: ROWS }, (_, at) => row(frame, at)), '\x1b[?2026l'].join(
    '',
  ),
);
const perTurn = Math.ceil(BYTES / TURNS / Buffer.byteLength(frames[0]));

if (process.argv.includes('protect')) require('ttysig').protect();
process.stdout.write('\x1b[?1049h\x1b[?25l');
let time = 0;
for (let turn = 0; turn < TURNS; turn++) {
  writeSync(1, '\x07');
  readSync(0, Buffer.alloc(1));
  const start = performance.now();
  for (let at = 0; at < perTurn; at++) process.stdout.write(frames[at % frames.length]);
  time += performance.now() - start;
}
process.stdout.write(`\x1b[?25h\x1b[?1049ltook ${time}\n\x07`);
