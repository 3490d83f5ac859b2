// Works through what you type, slowly. Type a few letters, ^Y, and a few more: the job stops only
// when it has got as far as the ^Y. ^Z stops it at once, and ^C ends it.
import { signalKeys } from 'ttysig';

// macOS, NetBSD and OpenBSD have such a key in the kernel. This gives it to every system.
process.stdin.setRawMode(true);
const keys = process.stdin.pipe(signalKeys(process.stdin, { dsusp: true }));

console.log('Type some letters, with ^Y among them.');
setInterval(() => {
  const letter = keys.read(1);
  if (letter) console.log(`Done with ${JSON.stringify(String(letter))}`);
}, 300);
