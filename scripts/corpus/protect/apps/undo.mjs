// A line editor in which ^Z is undo.
import { emitKeypressEvents } from 'node:readline';

let text = '';
const draw = () => process.stdout.write(`\r\x1b[KName? ${text}`);

emitKeypressEvents(process.stdin);
process.stdin.setRawMode(true);
process.stdin.on('keypress', (typed, { ctrl, name }) => {
  if (name === 'return' || (ctrl && name === 'c')) {
    console.log();
    process.exit(ctrl ? 130 : 0);
  }
  if (ctrl && name === 'z') text = text.slice(0, -1);
  else if (/^\w$/.test(typed ?? '')) text += typed;
  draw();
});
draw();
