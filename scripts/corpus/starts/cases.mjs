// The programs of the starts part, and the ways in which a person starts one.

/**
 * @typedef {object} Start
 * @property {string} name
 * @property {string} line What is typed. In it, SHELL stands for the shell's name.
 * @property {boolean} [nested] It is typed at a second shell, whose group is not orphaned, so that
 *   the kernel does not discard a SIGTSTP for it.
 * @property {boolean} [background] `fg` follows, once the job is still.
 */

const app = (name) => new URL(`apps/${name}`, import.meta.url);

/** Each is a list of the same fruits, and draws on stderr if stdout is no terminal. */
export const PROGRAMS = [
  { name: 'inquirer', packages: ['@inquirer/prompts'], app: app('inquirer.mjs') },
  { name: 'stderr-picker', app: app('picker.mjs') },
  { name: 'full-screen', app: app('picker.mjs'), args: ['full'] },
];

const SUBSTITUTION = 'choice=$(./app); echo "$choice"';

/** @type {Start[]} */
export const STARTS = [
  { name: 'prompt', line: './app' },
  { name: 'npm', line: 'npm start' },
  { name: 'substitution', line: SUBSTITUTION },
  { name: 'pipeline', line: './app | cat' },
  { name: 'script', line: 'SHELL script' },
  { name: 'nested', line: './app', nested: true },
  { name: 'nested-substitution', line: SUBSTITUTION, nested: true },
  { name: 'background', line: './app &', background: true },
];

/** What each program's folder needs for those starts. */
export const FOLDER = {
  // The second line keeps the shell from replacing itself with the program.
  files: { 'package.json': '{ "scripts": { "start": "./app" } }', script: './app\nexit $?\n' },
  // With a history file, bash would write it after the window has closed.
  env: { npm_config_update_notifier: 'false', HISTFILE: '' },
  prelude: 'echo $$ >pid',
};
