// Takes one program through one scenario, and takes a snapshot of what a person would see after each step.
import { constants, existsSync, writeFileSync } from 'node:fs';
import { kill } from '../processes.mjs';
import { readSettings } from '../screen.mjs';
import { Terminal } from '../terminal.mjs';
import { fillFolder } from './folder.mjs';

/**
 * @typedef {object} Scenario
 * @property {string} title
 * @property {string} [key] As tmux names it.
 * @property {NodeJS.Signals} [signal] What the key raises. With no key, it is sent.
 * @property {number} [columns] The width that the window is narrowed to, in the first round.
 * @property {number} [rounds] How often ^Z is pressed, at the least.
 *
 * @typedef {import('../terminal.mjs').View & {
 *   name: 'shell' | 'before' | 'after' | 'resumed' | 'used' | 'finished',
 *   round: number,
 *   settings: Record<string, string>,
 *   files: string[],
 *   answered?: boolean,
 * }} Snapshot
 */

/** @type {Record<string, Scenario>} */
export const SCENARIOS = {
  susp: { title: '^Z', key: 'C-z', signal: 'SIGTSTP' },
  narrow: { title: '^Z', key: 'C-z', signal: 'SIGTSTP', columns: 40, rounds: 2 },
  intr: { title: '^C', key: 'C-c', signal: 'SIGINT' },
  quit: { title: '^\\', key: 'C-\\', signal: 'SIGQUIT' },
  term: { title: 'SIGTERM', signal: 'SIGTERM' },
  end: { title: 'the end' },
};

/** For so long, in ms, an idle program must do nothing before that is taken for its answer. */
const NO_REACTION = 500;
const NO_ANSWER = 2500;
const NO_START = 15_000;

const shows = ({ screen }, text) =>
  screen.rows.join('').replace(/\s/g, '').includes(text.replace(/\s/g, ''));
const inShell = ({ status }) => status !== undefined;

/** In one write and with no truncation, so that a watcher gets one event and never an empty file. */
const overwrite = (path, text = '') =>
  writeFileSync(path, text, { flag: constants.O_WRONLY | constants.O_CREAT });

class Run {
  /** @type {Snapshot[]} */
  snapshots = [];
  round = 0;

  constructor(program, terminal, cwd) {
    Object.assign(this, { program, terminal, cwd });
  }

  note(name, view, more) {
    const files = (this.program.removes ?? []).filter((file) => existsSync(`${this.cwd}/${file}`));
    const settings = readSettings(this.terminal.tty);
    this.snapshots.push({ name, round: this.round, ...view, settings, files, ...more });
    return view;
  }

  /** Stops at the first step that does not show its text. */
  async doSteps(steps, patience) {
    let view;
    for (const { type, press, write, see, ends } of steps) {
      if (type) await this.terminal.type(type);
      if (press) await this.terminal.press(press);
      if (write) overwrite(`${this.cwd}/${write[0]}`, write[1]);
      const until = (seen) => (ends ? inShell(seen) : !see || shows(seen, see));
      view = await this.terminal.settle({ until, patience });
      if (!until(view)) return { view, answered: false };
      if (inShell(view)) break;
    }
    return { view, answered: true };
  }

  async start() {
    this.note('shell', await this.terminal.settle({ quiet: 0 }));
    await this.terminal.command(this.program.command ?? './app');
    const { view, answered } = await this.doSteps(this.program.start, NO_START);
    this.note('before', view, { answered });
    return answered;
  }

  async sendSignal({ key, signal }) {
    if (key) await this.terminal.press(key);
    else kill(this.terminal.firstProcess()?.pid, signal);
    const patience = this.program.patience ?? NO_REACTION;
    return this.note('after', await this.terminal.settle({ until: inShell, patience }));
  }

  async foreground() {
    await this.terminal.command('fg');
    return this.terminal.settle({ quiet: NO_REACTION });
  }

  async resume() {
    const view = this.note('resumed', await this.foreground());
    // A person would try again, and so later rounds are still seen.
    return view.state === 'stopped' ? this.foreground() : view;
  }

  async finish() {
    const used = await this.doSteps(this.program.use, NO_ANSWER);
    this.note('used', used.view, { answered: used.answered });
    if (inShell(used.view)) return;
    const steps = this.program.finish;
    const ending = [...steps.slice(0, -1), { ...steps.at(-1), ends: true }];
    this.note('finished', (await this.doSteps(ending, NO_ANSWER)).view);
  }

  async follow(scenario, rounds) {
    if (!(await this.start())) return;
    let view = this.snapshots.at(-1);
    do {
      this.round++;
      if (scenario.signal) view = await this.sendSignal(scenario);
      if (scenario.columns && this.round === 1) await this.terminal.resize(scenario.columns);
      if (view.state === 'stopped') view = await this.resume();
      else if (scenario.columns && !inShell(view))
        this.note('resumed', await this.terminal.settle());
    } while (scenario.signal === 'SIGTSTP' && this.round < rounds && !inShell(view));
    if (!inShell(view)) await this.finish();
  }
}

/**
 * @param {import('./programs.mjs').Program} program
 * @param {Scenario} scenario
 * @param {{ folder: string, register?: string, rounds?: number }} options
 * @returns {Promise<Snapshot[]>}
 */
export async function runScenario(program, scenario, { folder, register, rounds = 1 }) {
  const { cwd, env } = fillFolder(folder, program, register);
  const terminal = new Terminal(folder, { holdPrompt: true, varying: program.varying });
  try {
    await terminal.open(cwd, env);
    const run = new Run(program, terminal, cwd);
    await run.follow(scenario, Math.max(rounds, scenario.rounds ?? 1));
    return run.snapshots;
  } finally {
    terminal.close();
  }
}
