// The insides of one child process, and the signals that are sent to it.
import type { ChildProcess } from 'node:child_process';
import { type Unwrap, wrapMethod } from './wrap';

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

/** Calls `observer` after each `process.kill`, with the signal's number. */
export const observeKills = (observer: (target: number, signal: number) => void): Unwrap =>
  wrapMethod(process, 'process._kill', (_, [target, signal]: [number, number], call) => {
    const result = call();
    observer(Number(target), signal);
    return result;
  });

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
