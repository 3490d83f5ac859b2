// A full-screen program. However it stops or dies, the shell gets its screen and its cursor back.
import { configure, isForeground, signalKeys, tcgetwinsize } from 'ttysig';

const { stdin, stdout } = process;
const ENTER = '\x1b[?1049h\x1b[?25l'; // the alternate screen, with the cursor hidden
const LEAVE = '\x1b[?25h\x1b[?1049l';

const guard = configure(stdin, { mode: 'raw' }, { enter: ENTER, leave: LEAVE });
let presses = 0;
let waiting;

function draw() {
  clearTimeout(waiting);
  // After `bg` the screen is the shell's, and `fg` may come with no signal.
  if (!isForeground()) return void (waiting = setTimeout(draw, 100));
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
process.on('SIGCONT', draw).on('SIGWINCH', draw);
draw();
