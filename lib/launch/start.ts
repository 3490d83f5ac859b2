// Starts a child by way of the starter in native/launch/helper/main.cc, which holds the program back until
// all is ready for it.
import { type ChildProcess, spawn } from 'node:child_process';
import { addon } from '../base';
import { Grouping } from '../base/enums';
import { type Command, fileAndArgv } from './command';
import { helperPath, Watchdog } from './watchdog';

export interface Started {
  child: ChildProcess & { pid: number };
  /** There is none if a signal has ended the child at once. */
  watchdog: Watchdog | undefined;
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
      const watchdog = Watchdog.start(child.pid, grouping);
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
