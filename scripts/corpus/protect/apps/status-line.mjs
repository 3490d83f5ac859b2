// A log in a scrolling region, above a status line on the last row.
import { emitKeypressEvents } from 'node:readline';

const { stdin, stdout } = process;
const status = (text) => stdout.write(`\x1b7\x1b[${stdout.rows};1H\x1b[K${text}\x1b8`);
let count = 0;

function leave(code) {
  status('');
  stdout.write('\x1b7\x1b[r\x1b8');
  process.exit(code);
}

function log() {
  stdout.write(`Entry${++count}\n`);
  status(`Status ${count}`);
}

emitKeypressEvents(stdin);
stdin.setRawMode(true);
stdin.on('keypress', (_, { ctrl, name }) => {
  if (name === 'return') leave(0);
  if (ctrl && name === 'c') leave(130);
  if (name === 'down') log();
});
// Setting the region moves the cursor home.
stdout.write(`\x1b7\x1b[1;${stdout.rows - 1}r\x1b8`);
log();
