// A list that keeps the cursor on the chosen line.
import { emitKeypressEvents } from 'node:readline';

const FRUITS = ['apple', 'banana', 'cherry'];
let at = 0;

function leave(status) {
  process.stdout.write('\n'.repeat(FRUITS.length - at));
  process.exit(status);
}

emitKeypressEvents(process.stdin);
process.stdin.setRawMode(true);
process.stdin.on('keypress', (_, { ctrl, name }) => {
  if (name === 'return') leave(0);
  if (ctrl && name === 'c') leave(130);
  if (name !== 'down' || at === FRUITS.length - 1) return;
  at++;
  process.stdout.write(' \n>\r');
});
const rows = FRUITS.map((fruit, index) => `${index === at ? '>' : ' '} ${fruit}`);
process.stdout.write(`Fruit?\n${rows.join('\n')}\r\x1b[${FRUITS.length - 1}A`);
