// Starts one program in one way, presses ^Z, uses it and ends it, and notes what goes wrong.
import { existsSync, readFileSync } from 'node:fs';
import { changed } from '../protect/flaws.mjs';
import { fillFolder } from '../protect/folder.mjs';
import { readSettings } from '../screen.mjs';
import { SHELLS, Terminal } from '../terminal.mjs';
import { FOLDER } from './cases.mjs';

/**
 * @typedef {{ text: string, round: number, rows: string[] }} Flaw
 * @typedef {{ flaws: Flaw[], stops: number, started: boolean }} Outcome
 */

/** For so long, in ms, an idle program must do nothing before that is taken for its answer. */
const NO_REACTION = 500;
const NO_ANSWER = 2500;

const shows = ({ screen }, text) => screen.rows.some((row) => row.includes(text));
const inShell = ({ status }) => status !== undefined;
const endsInPrompt = ({ screen: { rows, cursor } }) =>
  /<\d+>\$ $/.test((rows[cursor.y] ?? '').padEnd(cursor.x).slice(0, cursor.x));

class Session {
  flaws = [];
  stops = 0;
  started = false;
  #round = 0;
  #terminal;
  #cwd;
  /** The settings and modes at the shell's prompt, and in the program, before any ^Z. */
  #inShell;
  #inProgram;

  constructor(terminal, cwd) {
    [this.#terminal, this.#cwd] = [terminal, cwd];
  }

  #read = (name) =>
    existsSync(`${this.#cwd}/${name}`) ? readFileSync(`${this.#cwd}/${name}`, 'utf8') : '';

  /** A view's own `state` is that of the first shell's children, which the program need not be. */
  #programState() {
    const pid = Number(this.#read('pid'));
    const found = this.#terminal.processes().find((one) => one.pid === pid);
    return !found ? 'ended' : found.state === 'T' ? 'stopped' : 'running';
  }

  #settingsAndModes = ({ screen }) => ({
    ...readSettings(this.#terminal.tty),
    ...screen.modes,
    'bracketed paste': this.#terminal.bracketedPaste(),
  });

  #expect(holds, text, { screen }) {
    if (!holds) this.flaws.push({ text, round: this.#round, rows: screen.rows });
    return holds;
  }

  #expectUnchanged(wanted, view, describe) {
    const now = Object.entries(this.#settingsAndModes(view)).filter(([name]) => name in wanted);
    for (const item of changed(Object.fromEntries(now), wanted))
      this.#expect(false, describe(item), view);
  }

  #checkPrompt(view, when) {
    this.#expect(endsInPrompt(view), `the shell's prompt is wiped ${when}`, view);
    this.#expectUnchanged(this.#inShell, view, (item) => `the shell's prompt has ${item} ${when}`);
  }

  #wait = (until, patience = NO_ANSWER) => this.#terminal.settle({ until, patience });

  async #command(line, until = inShell) {
    await this.#terminal.command(line);
    return this.#wait(until);
  }

  async #press(key, until, patience) {
    await this.#terminal.press(key);
    return this.#wait(until, patience);
  }

  async #start({ line, nested, background }, shell) {
    if (nested) await this.#command(SHELLS[shell].argv.join(' '));
    this.#inShell = this.#settingsAndModes(await this.#command('stty -g >before'));
    if (background) await this.#command(line);
    const typed = background ? 'fg' : line.replace('SHELL', shell);
    await this.#command(typed, (view) => shows(view, 'cherry'));
    const view = await this.#press('Down', (seen) => shows(seen, '> banana'));
    this.#inProgram = this.#settingsAndModes(view);
    // A job that starts in the background inherits the line editor's settings, and zsh's has INLCR.
    // That is not the program's choice, so it need not come back.
    if (background) delete this.#inProgram.inlcr;
    return this.#expect(shows(view, '> banana'), 'it does not start', view);
  }

  /** Returns whether the program runs again. */
  async #suspend() {
    let view = await this.#press('C-z', inShell, this.stops > 0 ? NO_ANSWER : NO_REACTION);
    const state = this.#programState();
    if (!this.#expect(state !== 'ended', '^Z ends it', view)) return false;
    if (!inShell(view)) {
      this.#expect(this.stops === 0 || state === 'stopped', 'a later ^Z does nothing', view);
      return this.#expect(state === 'running', 'it hangs: it stops, and no shell prompts', view);
    }
    this.stops++;
    this.#expect(state === 'stopped', 'it runs on behind the prompt', view);
    this.#checkPrompt(view, 'at the stop');
    view = await this.#command('fg', (seen) => shows(seen, '> banana'));
    const runs = !inShell(view) && this.#programState() === 'running';
    if (!this.#expect(runs, 'it does not run after fg', view)) return false;
    this.#expect(shows(view, '> banana'), 'its list is gone after fg', view);
    this.#expectUnchanged(this.#inProgram, view, (item) => `it has ${item} after fg`);
    return true;
  }

  async #finish() {
    let view = await this.#press('Down', (seen) => shows(seen, '> cherry'));
    if (!this.#expect(shows(view, '> cherry'), 'it does not answer', view)) return;
    view = await this.#press('Enter', inShell);
    if (!this.#expect(inShell(view), 'it hangs at the end', view)) return;
    this.#expect(view.status === 0, `the status is ${view.status}`, view);
    this.#expect(shows(view, 'Got cherry'), 'its result is lost', view);
    this.#checkPrompt(view, 'at the end');
    // A line editor has settings of its own, which hide those that the next command gets.
    view = await this.#command('stty -g >after');
    const isRestored = this.#read('after') === this.#read('before');
    this.#expect(isRestored, 'the next command gets other settings', view);
  }

  async follow(start, shell, rounds) {
    this.started = await this.#start(start, shell);
    if (!this.started) return;
    do {
      this.#round++;
      if (!(await this.#suspend())) return;
    } while (this.stops > 0 && this.#round < rounds);
    await this.#finish();
  }
}

/**
 * @param {{ program: object, start: import('./cases.mjs').Start, shell: string }} cell
 * @param {{ folder: string, rounds: number, register?: string }} options
 * @returns {Promise<Outcome>}
 */
export async function runSession({ program, start, shell }, { folder, rounds, register }) {
  const { cwd, env } = fillFolder(folder, { ...program, ...FOLDER }, register);
  const terminal = new Terminal(folder, { shell, record: true });
  try {
    await terminal.open(cwd, env);
    const session = new Session(terminal, cwd);
    await session.follow(start, shell, rounds);
    return session;
  } finally {
    terminal.close();
  }
}
