// The processes that a shell has started, as Linux's ps lists them.
import { capture } from '../tools.mjs';

/**
 * @typedef {object} Process
 * @property {number} pid
 * @property {number} parent
 * @property {number} group
 * @property {number} session
 * @property {string} state A letter from ps(1), "PROCESS STATE CODES".
 * @property {string} name
 * @property {string} id The pid and the start time, because a pid can be used again.
 * @property {boolean} busy One of its threads runs, or waits for a core or a disk.
 */

const COLUMNS = 'pid=,lwp=,ppid=,pgid=,sid=,state=,lstart=,comm=';

/** @returns {Process[]} */
function listAll() {
  const env = { PATH: process.env.PATH, LC_ALL: 'C' };
  const threads = capture('ps', ['-A', '-L', '-ww', '-o', COLUMNS], { env })
    .split('\n')
    .map((line) => line.trim().split(/ +/));
  const busy = new Set(threads.filter((words) => 'RD'.includes(words[5])).map(([pid]) => pid));
  return threads
    .filter(([pid, thread]) => pid === thread)
    .map(([pid, , parent, group, session, state, ...rest]) => ({
      pid: Number(pid),
      parent: Number(parent),
      group: Number(group),
      session: Number(session),
      state,
      // The start time is five words long.
      name: rest.slice(5).join(' '),
      id: [pid, ...rest.slice(0, 5)].join(' '),
      busy: busy.has(pid),
    }));
}

/**
 * Returns a function that lists the shell and its living descendants. It remembers each, so those
 * of another session are still found when their parent has gone.
 * @param {number} shell The pid of a shell that leads its session.
 * @returns {() => Process[]}
 */
export function trackProcesses(shell) {
  if (!(shell > 1)) throw new Error(`${shell} is not the pid of a shell.`);
  const known = new Set();
  return () => {
    const all = listAll();
    const found = new Set(all.filter(({ id, session }) => session === shell || known.has(id)));
    for (const { pid, id } of found) {
      known.add(id);
      for (const child of all.filter(({ parent }) => parent === pid)) found.add(child);
    }
    return [...found].filter(({ state }) => !'ZX'.includes(state));
  };
}

/**
 * As kill(2): a negative target is a group. It is no error if the target has gone.
 * @param {number} target
 * @param {NodeJS.Signals} signal
 */
export function kill(target, signal) {
  if (!(Math.abs(target) > 1)) throw new Error(`${target} is not a program's pid or group.`);
  try {
    process.kill(target, signal);
  } catch (error) {
    if (error.code !== 'ESRCH') throw error;
  }
}
