// What the parts of the corpus share.
import { readFileSync, writeFileSync } from 'node:fs';
import { localBin, root, run } from '../tools.mjs';

/**
 * Maps `jobs` items at a time. After an error it starts no more, and waits for those under way.
 * @template Item, Result
 * @param {Item[]} items
 * @param {number} jobs
 * @param {(item: Item) => Promise<Result>} action
 * @returns {Promise<Result[]>}
 */
export async function mapInParallel(items, jobs, action) {
  const [results, errors, queue] = [[], [], items.entries()];
  async function work() {
    for (const [index, item] of queue) {
      if (errors.length > 0) return;
      results[index] = await action(item).catch((error) => errors.push(error));
    }
  }
  await Promise.all(Array.from({ length: jobs }, work));
  if (errors.length > 0) throw errors[0];
  return results;
}

/**
 * A Markdown table in which faults stand out.
 * @param {string[]} head
 * @param {string[][]} rows
 * @returns {string}
 */
export const verdictTable = (head, rows) =>
  [head, head.map(() => '-'), ...rows]
    .map(
      (cells) => `| ${cells.map((cell) => (cell === 'fault' ? '**fault**' : cell)).join(' | ')} |`,
    )
    .join('\n');

/**
 * Replaces what stands between a page's `<!-- marker -->` and the next `<!-- end -->`.
 * @param {string} page
 * @param {string[]} tables
 * @param {string} [marker]
 */
export function writeTables(page, tables, marker = 'corpus') {
  const path = `${root}/${page}`;
  const fill = (_, start, end) => [start, ...tables, end].join('\n\n');
  writeFileSync(
    path,
    readFileSync(path, 'utf8').replace(new RegExp(`(<!-- ${marker} -->)[^]*?(<!-- end -->)`), fill),
  );
  run(localBin('prettier'), ['--write', path]);
}
