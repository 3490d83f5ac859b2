// A plain spawn with a relay, for where the addon or its helpers cannot be had. Node does not put its own handlers back
// after our listeners. So SIGUSR1 then ends the process, and SIGINT and SIGTERM leave raw mode on.
import { type ChildProcess, spawn } from 'node:child_process';
import { isatty } from 'node:tty';
import { listen } from '../node/listen';
import { undoAll } from '../node/wrap';
import type { Command } from './command';

export function spawnPlainly({ file, args, options }: Command): ChildProcess {
  let child: ChildProcess | undefined;
  const windows = process.platform === 'win32';
  const keys: NodeJS.Signals[] = ['SIGINT', windows ? 'SIGBREAK' : 'SIGQUIT'];
  const others: NodeJS.Signals[] = ['SIGTERM', 'SIGHUP'];
  if (!windows) others.push('SIGUSR1', 'SIGUSR2');
  // At a terminal, the keys' signals are taken to have reached the child too.
  const atTerminal = windows || [0, 1, 2].some((fd) => isatty(fd));
  // Before the child starts, or a signal could end us and leave it behind.
  const unlisten = undoAll(
    ...keys.map((signal) => listen(signal, () => atTerminal || child?.kill(signal))),
    ...others.map((signal) => listen(signal, () => child?.kill(windows ? 'SIGTERM' : signal))),
    listen('exit', () => child?.killed || child?.kill()),
  );
  try {
    child = spawn(file, args, options);
    return child.prependOnceListener('exit', unlisten);
  } finally {
    if (child?.pid === undefined) unlisten();
  }
}
