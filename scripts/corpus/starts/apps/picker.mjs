// A list that prints the choice on stdout. It draws below the command on stderr, or, with the
// argument "full", on the alternate screen with bracketed paste.
import { emitKeypressEvents } from 'node:readline';

const FRUITS = ['apple', 'banana', 'cherry'];
const isFull = process.argv[2] === 'full';
const output = isFull && process.stdout.isTTY ? process.stdout : process.stderr;
const [enter, top, leave] = isFull
  ? ['\x1b[?1049h\x1b[?2004h\x1b[H', '\x1b[H', '\x1b[?2004l\x1b[?1049l']
  : ['', `\r\x1b[${FRUITS.length}A`, ''];
let at = 0;

const frame = () =>
  ['Fruit?', ...FRUITS.map((fruit, index) => `${index === at ? '>' : ' '} ${fruit}`)].join('\n');

emitKeypressEvents(process.stdin);
process.stdin.setRawMode(true);
process.stdin.on('keypress', (_, { name }) => {
  if (name === 'down') {
    at = (at + 1) % FRUITS.length;
    output.write(`${top}\x1b[J${frame()}`);
  } else if (name === 'return') {
    output.write(`${top}\x1b[J\x1b[?25h${leave}`);
    process.stdin.setRawMode(false).pause();
    console.log(`Got ${FRUITS[at]}`);
  }
});
output.write(`${enter}\x1b[?25l${frame()}`);
