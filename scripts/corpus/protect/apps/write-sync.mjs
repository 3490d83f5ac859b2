// A list on the alternate screen, of which nothing passes through process.stdout.
import { writeSync } from 'node:fs';
import { emitKeypressEvents } from 'node:readline';

const FRUITS = ['apple', 'banana', 'cherry'];
let at = 0;

function draw() {
  const rows = FRUITS.map((fruit, index) => `${index === at ? '>' : ' '} ${fruit}`);
  writeSync(1, `\x1b[H\x1b[JFruit?\n${rows.join('\n')}`);
}

function leave(status) {
  writeSync(1, '\x1b[?25h\x1b[?1049l');
  process.exit(status);
}

emitKeypressEvents(process.stdin);
process.stdin.setRawMode(true);
process.stdin.on('keypress', (_, { ctrl, name }) => {
  if (name === 'return') leave(0);
  if (ctrl && name === 'c') leave(130);
  if (name !== 'down') return;
  at = (at + 1) % FRUITS.length;
  draw();
});
writeSync(1, '\x1b[?1049h\x1b[?25l');
draw();
