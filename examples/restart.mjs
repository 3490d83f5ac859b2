// Runs a command, and starts it again whenever a folder changes.
//   node examples/restart.mjs FOLDER command [args…]
import { watch } from 'node:fs';
import { exitAs, killTree, spawnForeground } from 'ttysig';

const [folder, command, ...args] = process.argv.slice(2);
let child;
let isClosing = false;
let endingSignal;

function start() {
  child = spawnForeground(command, args).on('exit', (code, signal) => {
    if (endingSignal) closeAndGoOn();
    else if (!isClosing) console.log(`It ended with ${signal ?? code}. Waiting for a change.`);
  });
}

async function closeAndGoOn() {
  if (isClosing) return;
  isClosing = true;
  // A server may close long after the `npm` or the `sh` that started it.
  await killTree(child);
  if (endingSignal) exitAs(null, endingSignal);
  isClosing = false;
  start();
}

// A child that runs gets these signals anyway, and we end after it.
for (const signal of ['SIGINT', 'SIGQUIT', 'SIGTERM', 'SIGHUP']) {
  process.on(signal, () => {
    endingSignal = signal;
    if (child.exitCode !== null || child.signalCode) closeAndGoOn();
  });
}
watch(folder, closeAndGoOn);
start();
