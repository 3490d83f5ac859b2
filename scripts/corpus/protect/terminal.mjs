// dash in a tmux server of its own. Nothing here uses ttysig, so it shares no fault with it.
import { execFile, spawnSync } from 'node:child_process';
import { closeSync, constants, openSync, readFileSync, writeFileSync, writeSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { isDeepStrictEqual, promisify } from 'node:util';
import { follow, isBusy, signal } from './processes.mjs';
import { readScreen, readTty, readWidth } from './screen.mjs';

/**
 * @typedef {object} View
 * @property {import('./screen.mjs').Screen} screen
 * @property {'running' | 'partly stopped' | 'stopped' | 'ended' | 'restless'} state
 * @property {number | undefined} status The shell's `$?`, while it has the terminal.
 * @property {string[]} processes
 */

const POLL = 50;
/** A job that is not still within this many ms is restless. */
const LIMIT = 90_000;
const PROMPT = /<(\d+)>\$ $/;

/** The servers are no children of ours, so an interrupted corpus must close them itself. */
const opened = new Set();

/** @returns {void} */
export const closeAll = () => opened.forEach((terminal) => terminal.close());

export class Terminal {
  #socket;
  #words;
  #varying;
  #shell;
  #tty;
  #processes = () => [];
  /** How much of the shell's words is on the screen. */
  #shown = 0;
  /** The status in the prompt that the shell waits at. */
  #status;

  /**
   * @param {string} folder For the socket and the shell's words.
   * @param {[RegExp, string][]} varying
   */
  constructor(folder, varying) {
    this.#socket = `${folder}/tmux`;
    this.#words = `${folder}/words`;
    this.#varying = varying;
  }

  /**
   * Starts the shell. Its prompts and reports go to a file, and `settle` puts them on the screen.
   * Otherwise they would race with the last output of a child that stops or ends after its parent.
   * @param {string} cwd
   * @param {Record<string, string>} env
   */
  async open(cwd, env) {
    writeFileSync(this.#words, '');
    const variables = Object.entries({ ...env, PS1: '<$?>$ ' }).map((pair) => pair.join('='));
    const shell = ['sh', '-c', 'ulimit -c 0; exec dash -i 2>>"$0"', this.#words];
    opened.add(this);
    const answer = await this.#tmux(
      ...['-f', '/dev/null', 'new', '-d', '-x80', '-y24', '-c', cwd],
      ...['-P', '-F', '#{pane_tty} #{pane_pid}', 'env', '-i', ...variables, ...shell],
    );
    const [tty, pid] = answer.trim().split(' ');
    [this.#tty, this.#shell] = [tty, Number(pid)];
    this.#processes = follow(this.#shell);
    await this.settle({ until: ({ state }) => state === 'ended', quiet: 0 });
  }

  close() {
    opened.delete(this);
    for (let left; (left = this.#processes()).length > 0;)
      for (const { pid } of left) signal(pid, 'SIGKILL');
    spawnSync('tmux', ['-S', this.#socket, 'kill-server']);
  }

  #tmux = async (...args) =>
    (await promisify(execFile)('tmux', ['-u', '-S', this.#socket, ...args])).stdout;

  /** @param {string} key As tmux names it. */
  press(key) {
    return this.#tmux('send-keys', key);
  }

  /** @param {string} text */
  type(text) {
    return this.#tmux('send-keys', '-l', '--', text);
  }

  /** Gives the shell a line. It ends in ^J, which also works on a terminal that was left raw. */
  command(line) {
    this.#status = undefined;
    return this.type(`${line}\n`);
  }

  async resize(columns) {
    await this.#tmux('resize-window', '-x', String(columns), '-y', '24');
    // tmux may tell the tty later than it changes the screen.
    await this.settle({ until: () => readWidth(this.#tty) === columns });
  }

  /** Signals the job's first process alone, as `kill PID` does. */
  kill(name) {
    const children = this.#processes().filter(({ parent }) => parent === this.#shell);
    signal(children[0]?.pid, name);
  }

  ttyModes() {
    return readTty(this.#tty);
  }

  /**
   * Waits until the screen and the job have been still for `quiet` ms, and `until` holds. If the
   * shell has the terminal, or all has been still for `patience` ms, `until` is given up. Time in
   * which a process wants a core does not count, so load makes the wait longer and no less sure.
   * @param {{ until?: (view: View) => boolean, quiet?: number, patience?: number }} options
   * @returns {Promise<View>}
   */
  async settle({ until = () => true, quiet = 150, patience = LIMIT } = {}) {
    let [last, still] = [undefined, 0];
    for (const end = Date.now() + LIMIT; Date.now() < end; await pause(POLL)) {
      const processes = this.#processes();
      if ([this.#shell, ...processes.map(({ pid }) => pid)].some(isBusy)) continue;
      const words = readFileSync(this.#words, 'utf8').slice(this.#shown);
      const view = await this.#look(processes);
      if (!isDeepStrictEqual([view, words], last)) [last, still] = [[view, words], 0];
      else still += POLL;
      if (still < quiet) continue;
      if (PROMPT.test(words)) return this.#show(words);
      if (until(view) || still >= patience) return view;
      if (view.status !== undefined && patience < LIMIT) return view;
    }
    return { ...(await this.#look(this.#processes())), state: 'restless' };
  }

  async #show(words) {
    const fd = openSync(this.#tty, constants.O_WRONLY | constants.O_NOCTTY);
    writeSync(fd, words);
    closeSync(fd);
    this.#shown += words.length;
    this.#status = Number(PROMPT.exec(words)[1]);
    const isThere = ({ screen: { rows, cursor } }) =>
      rows[cursor.y]?.includes(`<${this.#status}>$`);
    return this.#until(isThere);
  }

  /** A program that has outlived its job may draw over the prompt, so this wait has a bound. */
  async #until(condition) {
    for (let count = 0; ; count++) {
      const view = await this.#look(this.#processes());
      if (condition(view) || count === 20) return view;
      await pause(POLL);
    }
  }

  async #look(processes) {
    const screen = await readScreen(this.#tmux, this.#varying);
    const stopped = processes.filter(({ state }) => state === 'T');
    const inShell = stopped.some(({ parent }) => parent === this.#shell) ? 'stopped' : 'ended';
    const inJob = stopped.length > 0 ? 'partly stopped' : 'running';
    return {
      screen,
      state: this.#status === undefined ? inJob : inShell,
      status: this.#status,
      processes: processes.map(({ name }) => name).sort(),
    };
  }
}
