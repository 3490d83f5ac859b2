// Runs a command, and starts it again whenever a folder changes.
//   node examples/restart.mjs FOLDER command [args…]
import { watch } from 'node:fs';
import { exitAs, spawnForeground } from 'ttysig';

const [folder, command, ...args] = process.argv.slice(2);
let child;

function start() {
  child = spawnForeground(command, args);
  child.on('exit', (code, signal) => (child.killed ? start() : exitAs(code, signal)));
}

watch(folder, () => child.killed || child.kill());
start();
