// An interactive shell in a tmux server of its own. Nothing here uses ttysig, so it shares no
// fault with it.
import { execFile, spawnSync } from 'node:child_process';
import { constants, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { isDeepStrictEqual, promisify } from 'node:util';
import { kill, trackProcesses } from './processes.mjs';
import { readScreen, readWidth } from './screen.mjs';

/**
 * @typedef {object} View
 * @property {import('./screen.mjs').Screen} screen
 * @property {'running' | 'partly stopped' | 'stopped' | 'ended' | 'unsettled'} state
 * @property {number | undefined} status The shell's `$?`, once it has prompted after a command.
 * @property {string[]} processes
 */

/**
 * A prompt ends by setting the pane's title to `<$?>`. So it is noticed whatever the command was,
 * and though a program may draw over it.
 */
export const SHELLS = {
  dash: { argv: ['dash', '-i'], prompt: '<$?>$ \x1b]2;<$?>\x07' },
  // A line editor must be told that the title takes no columns.
  bash: { argv: ['bash', '--norc', '-i'], prompt: '<$?>$ \\[\\e]2;<$?>\\a\\]' },
  zsh: { argv: ['zsh', '-f', '-i'], prompt: '<%?>$ %{\x1b]2;<%?>\x07%}' },
};
const TITLE = /^<(\d+)>$/;
const PROMPT_END = '>\x07';

const ENV = {
  PATH: `${dirname(process.execPath)}:${process.env.PATH}`,
  TERM: 'screen',
  // capture-pane gives letters for the lines of the alternate character set.
  NCURSES_NO_UTF8_ACS: '1',
  LANG: 'C.UTF-8',
};

/** In ms. Each poll runs ps, which reads every thread of the system. */
const POLL = 100;
/** No wait is longer, in ms. */
const LIMIT = 90_000;

/** The servers are no children of ours, so an interrupted corpus must close them itself. */
const opened = new Set();

/** @returns {void} */
export const closeAll = () => opened.forEach((terminal) => terminal.close());

/**
 * @param {string[]} argv
 * @returns {string}
 */
export const commandLine = (argv) =>
  argv.map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(' ');

export class Terminal {
  /** The path of the device. */
  tty;
  #socket;
  #shell;
  /** The file that takes all that is written to the terminal. */
  #recording;
  #varying;
  #shellPid;
  #listProcesses = () => [];
  #status;
  /** The file that takes the shell's stderr while its prompts are held back. */
  #heldFile;
  /** How much of that file is on the screen. */
  #shown = 0;

  /**
   * With `holdPrompt`, the shell's prompts and reports go to a file, and `settle` puts them on the
   * screen. So they do not race with the last output of a child that stops or ends after its
   * parent. A command inherits that file as its stderr, unless it says `2>&0`. It works only in
   * dash. `record` is for `bracketedPaste`.
   * @param {string} folder For the terminal's own files.
   * @param {{ shell?: keyof SHELLS, holdPrompt?: boolean, record?: boolean, varying?: [RegExp, string][] }} [options]
   */
  constructor(folder, { shell = 'dash', holdPrompt = false, record = false, varying = [] } = {}) {
    this.#shell = SHELLS[shell];
    this.#recording = record ? `${folder}/output` : undefined;
    this.#socket = `${folder}/tmux`;
    this.#heldFile = holdPrompt ? `${folder}/stderr` : undefined;
    this.#varying = varying;
  }

  /**
   * Starts the shell, and waits for its prompt.
   * @param {string} cwd
   * @param {Record<string, string>} env Of our own variables, the shell gets only PATH.
   */
  async open(cwd, env) {
    if (this.#heldFile) writeFileSync(this.#heldFile, '');
    const redirect = this.#heldFile ? `2>>${commandLine([this.#heldFile])}` : '';
    const shell = ['sh', '-c', `ulimit -c 0; exec "$@" ${redirect}`, 'sh', ...this.#shell.argv];
    const variables = Object.entries({ ...ENV, ...env, PS1: this.#shell.prompt });
    opened.add(this);
    const answer = await this.#tmux(
      ...['-f', '/dev/null', 'new', '-d', '-x80', '-y24', '-c', cwd],
      ...['-P', '-F', '#{pane_tty} #{pane_pid}'],
      ...['env', '-i', ...variables.map((pair) => pair.join('=')), ...shell],
      ...(this.#recording ? [';', 'pipe-pane', `cat >${commandLine([this.#recording])}`] : []),
    );
    const [tty, pid] = answer.trim().split(' ');
    [this.tty, this.#shellPid] = [tty, Number(pid)];
    this.#listProcesses = trackProcesses(this.#shellPid);
    await this.settle({ until: ({ state }) => state === 'ended', quiet: 0 });
  }

  /** Closes the window. After that only `processes` and `close` work. */
  hangUp() {
    spawnSync('tmux', ['-S', this.#socket, 'kill-server']);
  }

  close() {
    opened.delete(this);
    for (let left; (left = this.processes()).length > 0;)
      for (const { pid } of left) kill(pid, 'SIGKILL');
    this.hangUp();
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
  async command(line) {
    await this.#forgetPrompt();
    await this.type(`${line}\n`);
  }

  async resize(columns) {
    await this.#tmux('resize-window', '-x', String(columns), '-y', '24');
    // tmux may tell the tty later than it changes the screen.
    await this.settle({ until: () => readWidth(this.tty) === columns });
  }

  /** tmux does not report this mode, so it is read from the recording. */
  bracketedPaste() {
    const last = readFileSync(this.#recording, 'latin1')
      .split('\x1b')
      .map((sequence) => /^\[\?([\d;]+)([hl])/.exec(sequence))
      .findLast((match) => match?.[1].split(';').includes('2004'));
    return last?.[2] === 'h' ? 'on' : 'off';
  }

  /** All that the shell has started. */
  processes(all = this.#listProcesses()) {
    return all.filter(({ pid }) => pid !== this.#shellPid);
  }

  /** The first process of the shell's job, if there is one. */
  firstProcess() {
    return this.processes().find(({ parent }) => parent === this.#shellPid);
  }

  /** @returns {Promise<View>} */
  async look(all = this.#listProcesses()) {
    const processes = this.processes(all);
    const { title, ...screen } = await readScreen(this.#tmux, this.#varying);
    if (TITLE.test(title)) this.#status = Number(TITLE.exec(title)[1]);
    const stopped = processes.filter(({ state }) => state === 'T');
    const inShell = stopped.some(({ parent }) => parent === this.#shellPid) ? 'stopped' : 'ended';
    const inJob = stopped.length > 0 ? 'partly stopped' : 'running';
    return {
      screen,
      state: this.#status === undefined ? inJob : inShell,
      status: this.#status,
      processes: processes.map(({ name }) => name).sort(),
    };
  }

  /**
   * Waits until `condition` holds, however busy the job is. Throws if it never does.
   * @param {string} wanted For the error's message.
   * @param {(view: View) => boolean} condition
   * @returns {Promise<View>}
   */
  async waitFor(wanted, condition) {
    for (const end = Date.now() + LIMIT; ; await pause(POLL)) {
      const view = await this.look();
      if (condition(view)) return view;
      if (Date.now() > end)
        throw new Error(`${wanted} never showed:\n${view.screen.rows.join('\n')}`);
    }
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
      const all = this.#listProcesses();
      if (all.some(({ busy }) => busy)) continue;
      const held = this.#heldFile ? readFileSync(this.#heldFile, 'utf8').slice(this.#shown) : '';
      const view = await this.look(all);
      if (!isDeepStrictEqual([view, held], last)) [last, still] = [[view, held], 0];
      else still += POLL;
      if (still < quiet) continue;
      if (held.endsWith(PROMPT_END)) return this.#show(held);
      if (until(view) || still >= patience) return view;
      if (view.status !== undefined && patience < LIMIT) return view;
    }
    return { ...(await this.look()), state: 'unsettled' };
  }

  async #show(held) {
    await this.#forgetPrompt();
    writeFileSync(this.tty, held, { flag: constants.O_WRONLY | constants.O_NOCTTY });
    this.#shown += held.length;
    return this.waitFor('The prompt', ({ status }) => status !== undefined);
  }

  #forgetPrompt() {
    this.#status = undefined;
    return this.#tmux('select-pane', '-T', '');
  }
}
