// The insides of one child process.
import type { ChildProcess } from 'node:child_process';
import { wrapMethod } from './wrap';

/** An entry of `stdio`, as users write it or as Node's getValidStdio passes it on. */
interface Stdio {
  fd?: number;
  handle?: { fd?: number };
  _handle?: { fd?: number };
}

/** The descriptor of ours that a child gets at this place, or -1. */
export function descriptorAt(stdio: unknown, index: number): number {
  const entry: unknown = Array.isArray(stdio) ? stdio[index] : stdio;
  if (entry === 'inherit') return index;
  const { fd = entry, handle, _handle } = (entry ?? {}) as Stdio;
  const found = (handle ?? _handle)?.fd ?? fd;
  return typeof found === 'number' && found === (found | 0) ? found : -1;
}

/** Has `child.kill()` call `kill` first. Unless that returns true, Node's own goes on. */
export function interceptKill(
  child: ChildProcess,
  kill: (signal: NodeJS.Signals | number) => boolean,
): void {
  wrapMethod(
    child,
    'ChildProcess.kill',
    (_, [signal = 'SIGTERM']: [(NodeJS.Signals | number)?], call) => {
      if (!kill(signal)) return call();
      Object.assign(child, { killed: true });
      return true;
    },
  );
}
