// The calls of this folder that lib/index.ts makes public.
import type { ChildProcess, SpawnOptions } from 'node:child_process';
import { isMainThread } from 'node:worker_threads';
import { isSupported } from '../base';
import { commandOf } from './command';
import { Launcher } from './launcher';
import { spawnPlainly } from './plain-spawn';

export { exitLike } from './exit-as';
export { endTree } from './kill-tree';

let launcher: Launcher | undefined;

/** @param suspend That of the copy of ttysig that leads. */
export function launchChild(
  file: string,
  args: readonly string[],
  options: SpawnOptions,
  suspend: () => unknown,
): ChildProcess {
  const command = commandOf(file, args, options);
  // A worker gets no signals (Node's is_not_main_thread.js). If the program cannot be run, spawn gives the error.
  if (isSupported && isMainThread) launcher ??= new Launcher(suspend);
  return launcher?.launch(command) ?? spawnPlainly(command);
}
