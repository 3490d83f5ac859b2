// The processes that a shell has started, read from Linux's /proc.
import { readdirSync, readFileSync } from 'node:fs';

/** @typedef {{ pid: number, parent: number, session: number, name: string, state: string, id: string }} Process */

function unlessGone(read, otherwise) {
  try {
    return read();
  } catch (error) {
    if (error.code === 'ENOENT' || error.code === 'ESRCH') return otherwise;
    throw error;
  }
}

function stat(folder) {
  const text = unlessGone(() => readFileSync(`${folder}/stat`, 'utf8'), '');
  const [, pid, name, rest] = /^(\d+) \((.*)\) (.*)/s.exec(text) ?? [];
  if (!pid) return [];
  const fields = rest.split(' ');
  const [state, parent, , session] = fields;
  // With the start time, because a pid can be used again.
  const id = `${pid} ${fields[19]}`;
  return [{ pid: Number(pid), parent: Number(parent), session: Number(session), name, state, id }];
}

/**
 * Returns a function that lists the shell's living descendants. It remembers each, so those of
 * another session are still found when their parent has gone.
 * @param {number} shell The pid of a shell that leads its session.
 * @returns {() => Process[]}
 */
export function follow(shell) {
  if (!(shell > 1)) throw new Error(`${shell} is not the pid of a shell.`);
  const known = new Set();
  return () => {
    const all = readdirSync('/proc')
      .filter((name) => /^\d+$/.test(name))
      .flatMap((pid) => stat(`/proc/${pid}`));
    const found = new Set(all.filter(({ id, session }) => session === shell || known.has(id)));
    for (const { pid, id } of found) {
      known.add(id);
      for (const child of all.filter(({ parent }) => parent === pid)) found.add(child);
    }
    return [...found].filter(({ pid, state }) => pid !== shell && !'ZX'.includes(state));
  };
}

/**
 * Whether a thread of the process runs, or waits for a core or a disk.
 * @param {number} pid
 * @returns {boolean}
 */
export const isBusy = (pid) =>
  unlessGone(() => readdirSync(`/proc/${pid}/task`), [])
    .flatMap((thread) => stat(`/proc/${pid}/task/${thread}`))
    .some(({ state }) => 'RD'.includes(state));

/**
 * Signals one process, and never a group.
 * @param {number} pid
 * @param {NodeJS.Signals} name
 */
export function signal(pid, name) {
  if (!(pid > 1)) throw new Error(`${pid} is not the pid of a program.`);
  unlessGone(() => process.kill(pid, name));
}
