// What keeps the suite quick: smaller volumes by default, and tests that wait side by side.
import { test } from '@jest/globals';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { full, program, root, timeout } from './helpers';

export const volume = (usual, atRelease) => (full ? atRelease : usual);

/** `test.concurrent`, or a skipped test. Unlike a `describe` block, it does not wait for the other tests. */
export function concurrentIf(applies, reason) {
  const skipped = (skip) => (name, body) => skip(`${name} (skipped: ${reason})`, body);
  const each = (table) => skipped(test.skip.each(table));
  return applies ? test.concurrent : Object.assign(skipped(test.skip), { each });
}

/** As `detached`, without blocking the other tests. */
export async function runDetached(code, options = {}) {
  const child = spawn(process.execPath, ['-e', program(code)], {
    cwd: root,
    detached: true,
    timeout,
    ...options,
  });
  const [stdout, stderr, [status, signal]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'exit'),
  ]);
  return { status, signal, stdout, stderr };
}
