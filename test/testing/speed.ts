// What keeps the suite quick: smaller volumes by default, and tests that wait side by side.
import { test } from '@jest/globals';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { program, root, timeout } from '../helpers';

/** A release sets it, to run each test at its full volume. */
export const FULL = Boolean(process.env.TTYSIG_FULL);

export const volume = (usual, full) => (FULL ? full : usual);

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
