import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { setTimeout } from 'node:timers/promises';
import { capture, root } from '../../scripts/tools.mjs';

/** Loads a part of the package. Not at import, which comes before the build. */
export const load = createRequire(`${root}/package.json`);

/** A seeded source of whole numbers below a limit. */
export function seeded(seed) {
  return (limit) => {
    seed = (seed * 48271) % 0x7fffffff;
    return seed % limit;
  };
}

/** The argument of every `sleep` of this run, by which its survivors are found. */
export const MARK = `600.${process.pid}`;

/** Our children, dead or alive, and the live processes of this run's jobs and harness. */
export function leftovers() {
  return capture('ps', ['-A', '-ww', '-o', 'ppid=', '-o', 'stat=', '-o', 'args='])
    .split('\n')
    .filter((line) => {
      const [ppid, state, command] = line.trim().split(/\s+/);
      if (command === 'ps') return false;
      if (Number(ppid) === process.pid) return true;
      return (
        !state.startsWith('Z') && (line.includes(MARK) || command.startsWith(`${root}/build/`))
      );
    });
}

/** Processes that were killed from outside take a moment to go, and nothing announces it. */
export async function assertNothingSurvives() {
  for (const end = Date.now() + 10_000; leftovers().length > 0 && Date.now() < end;)
    await setTimeout(5);
  assert.deepEqual(leftovers(), []);
}
