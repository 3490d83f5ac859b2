// Tells of each child process just before it starts, whichever library starts it. Not those of a worker thread.
import type { ChildProcess } from 'node:child_process';
import { descriptorAt } from './child-handle';
import { isNode } from './runtime';
import { activeHandles } from './read-streams';
import { subscribe } from './listen';
import { undoAll, type Unwrap, wrapMethod } from './wrap';

export interface ChildStart {
  /** The descriptor of ours that it gets as stdin, or -1. */
  stdin: number;
  /** The same for its stdout. */
  stdout: number;
  /** No JavaScript runs until it has ended. */
  synchronous: boolean;
}

/** Returns what is to be called when the child has ended, or has turned out not to run. */
export type ChildObserver = (child: ChildStart) => (ran: boolean) => void;

function childOf(options: unknown, synchronous: boolean): ChildStart {
  const { stdio } = (options ?? {}) as { stdio?: unknown };
  return { stdin: descriptorAt(stdio, 0), stdout: descriptorAt(stdio, 1), synchronous };
}

function watchSpawn(child: ChildProcess, observer: ChildObserver): void {
  const unwrap = wrapMethod(child, 'ChildProcess.spawn', (_, [options]: unknown[], call) => {
    unwrap();
    const onEnd = observer(childOf(options, false));
    try {
      return call();
    } finally {
      if (child.pid === undefined) onEnd(false);
      else child.prependOnceListener('exit', () => onEnd(true));
    }
  });
}

/**
 * What `spawnSync`, `execSync` and `execFileSync` all call (Node's internal/child_process.js). No
 * diagnostics channel reports those three, and a library may have taken them from node:child_process before we were loaded.
 */
function syncBinding(): object {
  const quiet = Object.getOwnPropertyDescriptor(process, 'noDeprecation');
  try {
    Reflect.set(process, 'noDeprecation', true);
    return (process as unknown as { binding(name: string): object }).binding('spawn_sync');
  } catch {
    // The permission model forbids it.
    return {};
  } finally {
    if (quiet) Reflect.defineProperty(process, 'noDeprecation', quiet);
    else Reflect.deleteProperty(process, 'noDeprecation');
  }
}

/** Children that are running already are told of at once, as having none of our descriptors. */
export function watchChildren(observer: ChildObserver): Unwrap {
  for (const handle of activeHandles() as Partial<ChildProcess>[]) {
    if (handle.spawnfile === undefined || handle.pid === undefined) continue;
    const onEnd = observer(childOf({}, false));
    handle.prependOnceListener?.('exit', () => onEnd(true));
  }
  return undoAll(
    subscribe('child_process', (message) =>
      watchSpawn((message as { process: ChildProcess }).process, observer),
    ),
    wrapMethod(isNode ? syncBinding() : {}, 'spawn_sync.spawn', (_, [options]: unknown[], call) => {
      const onEnd = observer(childOf(options, true));
      try {
        return call();
      } finally {
        onEnd(true);
      }
    }),
  );
}
