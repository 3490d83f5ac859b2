// Repeats a check in tmux, without `ttysig check`, and says what a person would find.
import { mkdtempSync, readFileSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { capture } from '../tools.mjs';
import { kill } from './processes.mjs';
import { countUnread, readSettings } from './screen.mjs';
import { commandLine, Terminal } from './terminal.mjs';

/** As long as a person would look, in ms. */
const LATER = 2500;
/** For so long each change in the processes is noted, since a child may outlive its wrapper briefly. */
const AT_ONCE = 500;
const KEYS = { intr: 'C-c', quit: 'C-\\', 'susp-fg': 'C-z', 'susp-bg': 'C-z' };
const SETTINGS = ['icrnl', 'isig', 'icanon', 'echo'];

const listStates = (terminal) =>
  `[${terminal.processes().map(({ name, state }) => `${name}:${state}`)}]`;

async function describe(terminal, shellSettings) {
  const { screen, status } = await terminal.look();
  const settings = readSettings(terminal.tty);
  return [
    listStates(terminal),
    ...SETTINGS.filter((name) => settings[name] !== shellSettings[name]).map((name) =>
      settings[name] === 'on' ? name : `-${name}`,
    ),
    screen.modes['alternate screen'] === 'on' && 'alternate',
    screen.modes.cursor === 'off' && 'hidden',
    screen.modes.mouse === 'on' && 'mouse',
    `${screen.rows.join('\n').match(/Interrupted/g)?.length ?? 0} caught`,
    `unread ${countUnread(terminal.tty)}`,
    `status ${status ?? 'none'}`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** `steps` are the options that `check` is given. */
async function start(terminal, argv, steps) {
  await terminal.command(`clear; ${commandLine(argv)}`);
  await pause(500);
  for (let at = 0; at < steps.length; at += 2) {
    const [option, text] = steps.slice(at);
    if (option === '--type') await terminal.type(text);
    else if (option === '--press') await terminal.press(text);
    else await terminal.waitFor(text, ({ screen }) => screen.rows.join('\n').includes(text));
    await pause(300);
  }
}

async function repeat(terminal, { argv, steps }, id, statusFile) {
  const shellSettings = readSettings(terminal.tty);
  const saved = capture('stty', ['-g', '-F', terminal.tty]);
  const notes = [];
  const note = async (when) => notes.push(`${when}: ${await describe(terminal, shellSettings)}`);

  // After a hang-up there is no shell to ask for the status.
  const saveStatus = ['sh', '-c', 'trap : HUP; "$@"; echo $? >"$0"', statusFile];
  await start(terminal, id === 'hangup' ? [...saveStatus, ...argv] : argv, steps);
  await note('before');

  if (id === 'hangup') terminal.hangUp();
  else if (id === 'term') kill(-terminal.firstProcess()?.group, 'SIGTERM');
  else await terminal.press(KEYS[id]);
  const seen = new Set();
  for (const end = Date.now() + AT_ONCE; Date.now() < end; await pause(20))
    seen.add(listStates(terminal));
  notes.push(`at once: ${[...seen].join(' ')}`);
  await pause(LATER);

  if (id === 'hangup') {
    const status = terminal.processes().length > 0 ? 'none' : readFileSync(statusFile, 'utf8');
    return [...notes, `later: ${listStates(terminal)} status ${status.trim()}`];
  }
  await note('later');
  if (id.startsWith('susp') && terminal.firstProcess()?.state === 'T') {
    capture('stty', ['-F', terminal.tty, saved]);
    for (const line of id === 'susp-bg' ? ['bg', 'fg'] : ['fg']) {
      await terminal.command(line);
      await pause(LATER);
      await note(line);
    }
  }
  return notes;
}

/**
 * @param {{ argv: string[], steps: string[], cwd: string }} program
 * @param {string} id The check's.
 * @param {Record<string, string>} env
 * @param {string} scratch
 * @returns {Promise<string[]>} A note for each time that it looked.
 */
export async function confirm(program, id, env, scratch) {
  const folder = mkdtempSync(`${scratch}/.confirm-`);
  const terminal = new Terminal(folder);
  try {
    await terminal.open(program.cwd, env);
    return await repeat(terminal, program, id, `${folder}/status`);
  } finally {
    terminal.close();
  }
}
