// A full-screen program that drives the terminal itself. However it stops or dies, the shell gets
// its screen and its cursor back.
import { configure, isForeground, signalKeys, tcgetwinsize } from 'ttysig';

const { stdin, stdout } = process;
const enter = '\x1b[?1049h\x1b[?25l'; // the alternate screen, with the cursor hidden
const leave = '\x1b[?25h\x1b[?1049l';

const guard = configure(stdin, { mode: 'raw' }, { enter, leave, onResume: draw });
let presses = 0;

function draw() {
  // In the background the screen is the shell's.
  if (!isForeground()) return;
  const { rows, columns } = tcgetwinsize(stdout);
  const text = `${presses} keys pressed. ^Z suspends, q quits.`;
  const column = Math.max(1, (columns - text.length) >> 1);
  stdout.write(`\x1b[2J\x1b[${Math.max(1, rows >> 1)};${column}H${text}`);
}

stdin.pipe(signalKeys(stdin)).on('data', (keys) => {
  if (keys.includes('q')) {
    guard.restore();
    process.exit();
  }
  presses += keys.length;
  draw();
});
stdout.on('resize', draw);
draw();
