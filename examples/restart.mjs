// Runs a command, and starts it again whenever a folder changes.
//   node examples/restart.mjs FOLDER command [args…]
import { watch } from 'node:fs';
import { exitAs, killTree, spawnForeground } from 'ttysig';

const [folder, command, ...args] = process.argv.slice(2);
let child;
let restarting = false;
let interruption;

function start() {
  restarting = false;
  child = spawnForeground(command, args);
  child.on('exit', (code, signal) => restarting || exitAs(code, signal));
}

watch(folder, async () => {
  if (restarting) return;
  restarting = true;
  // A server may close long after the `npm` or the `sh` that started it.
  await killTree(child);
  if (interruption) exitAs(null, interruption);
  start();
});
// At other times these reach the child, and we end as it does.
for (const signal of ['SIGINT', 'SIGTERM'])
  process.on(signal, () => restarting && (interruption = signal));
start();
