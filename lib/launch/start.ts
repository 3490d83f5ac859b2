// Starts a child by way of the starter in native/launch/helper/main.cc, which holds the program back until
// all is ready for it.
import { type ChildProcess, spawn } from 'node:child_process';
import { addon } from '../base';
import { executable } from '../base/executable';
import { Grouping, type WatchdogMessage } from '../base/enums';
import { type Command, fileAndArgv } from './command';

/** The launcher's side of the watchdog, which native/launch/helper/watchdog.h describes. */
export interface Watchdog {
  /** The signals that the child has had along with us since the last call, and whether it is being stopped. */
  ask(message: WatchdogMessage): [signals: number[], stopping: boolean];
  tell(message: WatchdogMessage): void;
  end(): void;
}

export interface Started {
  child: ChildProcess & { pid: number };
  /** There is none if a signal has ended the child at once. */
  watchdog: Watchdog | undefined;
}

function helperPath(): string | undefined {
  try {
    return executable('ttysig-launcher');
  } catch {
    return undefined;
  }
}

function spawnStarter(helper: string, command: Command, own: boolean, link: number): ChildProcess {
  const [file, argv] = fileAndArgv(command);
  const { stdio } = command.options;
  const args = ['start', `${stdio.length}`, `${Number(own)}`, file, ...argv];
  const options = { ...command.options, shell: false, argv0: helper, stdio: [...stdio, link] };
  addon().stopByDefault(true);
  try {
    const child = spawn(helper, args, options);
    (child.stdio as unknown[] | undefined)?.pop();
    return Object.assign(child, { spawnfile: file, spawnargs: argv });
  } finally {
    addon().stopByDefault(false);
  }
}

function startWatchdog(helper: string, child: number, grouping: Grouping): Watchdog | undefined {
  const native = addon();
  const started = native.startWatchdog(helper, child, grouping);
  if (typeof started === 'number') return undefined;
  const [pid, link] = started;
  return {
    ask: (message) => native.askWatchdog(link, pid, message),
    tell: (message) => void native.tellWatchdog(link, message),
    end: () => void native.endWatchdog(link, pid),
  };
}

/**
 * Calls `prepare` with the child's pid just before the program runs. Returns nothing if the program or
 * a helper cannot be run. No process of the attempt then lasts.
 */
export function start(
  command: Command,
  grouping: Grouping,
  prepare: (pid: number) => void,
): Started | undefined {
  const native = addon();
  const helper = helperPath();
  const ends = helper === undefined ? -1 : native.openLink();
  if (helper === undefined || typeof ends === 'number') return undefined;
  const [link, farEnd] = ends;
  try {
    let child: Started['child'];
    try {
      child = spawnStarter(helper, command, grouping !== Grouping.Shared, farEnd) as typeof child;
    } finally {
      native.close(farEnd);
    }
    if (child.pid !== undefined) {
      if (!native.awaitStarter(link, child.pid)) return { child, watchdog: undefined };
      const watchdog = startWatchdog(helper, child.pid, grouping);
      if (watchdog) prepare(child.pid);
      if (watchdog && native.releaseStarter(link, child.pid)) return { child, watchdog };
      watchdog?.end();
    }
    child.on('error', () => undefined);
    return undefined;
  } finally {
    native.close(link);
  }
}
