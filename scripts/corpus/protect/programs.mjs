// The programs that are run with and without protect(), and how a person uses each.

/**
 * @typedef {object} Step
 * @property {string} [type] Text to type.
 * @property {string} [press] A key, as tmux names it.
 * @property {[name: string, text?: string]} [write] A file to write.
 * @property {string} [see] The text that the program answers with.
 *
 * @typedef {object} Program
 * @property {string} name
 * @property {string[]} [packages] Each is `name@version`, or the name of a development dependency.
 * @property {string} [builds] A native dependency of the first package.
 * @property {string[]} [commands] The system's programs that it runs.
 * @property {string | URL} [app] A file in apps/, or the URL of another.
 * @property {string[]} [args]
 * @property {string} [command] The shell's line, if that is more than `./app`.
 * @property {string} [prelude] A line of sh to run before Node starts.
 * @property {Record<string, string>} [files]
 * @property {Record<string, string>} [env]
 * @property {Step[]} start Brings it to where the scenario's key is pressed.
 * @property {Step[]} use Shows that it still works.
 * @property {Step[]} finish Ends it normally.
 * @property {RegExp} [frame] The first line of what it draws and redraws on the main screen.
 * @property {RegExp} [hint] The same, for a list of keys under a log. That need not be drawn again.
 * @property {boolean} [childHasTerminal] A child has the terminal when the key is pressed.
 * @property {string[]} [removes] The files that its clean-up removes.
 * @property {number} [patience] For how many ms it may be still before it reacts to a signal.
 * @property {[RegExp, string][]} [varying] Replacements for what differs from run to run.
 * @property {'wants ^Z'} [named] A harm that the docs name.
 */

const ENTER = { press: 'Enter' };
const INTERRUPT = { press: 'C-c' };
const INK = ['ink', 'react'];
const INQUIRER = { packages: ['@inquirer/prompts'], app: 'inquirer.mjs' };

const question = {
  start: [{ see: 'Name?' }, { type: 'Ann', see: 'Ann' }],
  use: [{ type: 'ie', see: 'ie' }],
  finish: [ENTER],
  frame: /Name\?/,
};

const list = (mark) => ({
  start: [{ see: 'cherry' }, { press: 'Down', see: `${mark} banana` }],
  use: [{ press: 'Down', see: `${mark} cherry` }],
  finish: [ENTER],
  frame: /Fruit\?/,
});

const stages = {
  start: [{ see: 'Working' }],
  use: [{ write: ['worked'], see: 'Saving' }],
  finish: [{ write: ['saved'] }],
};

const paged = {
  commands: ['less'],
  childHasTerminal: true,
  start: [{ see: 'line23' }],
  use: [{ type: 'f', see: 'line46' }],
  finish: [{ type: 'q' }],
};

const readlineLess = {
  ...paged,
  app: 'readline-less.mjs',
  files: { text: Array.from({ length: 100 }, (_, index) => `line${index + 1}\n`).join('') },
  start: [{ see: 'File?' }, { type: 'text\r', see: 'line23' }],
  finish: [{ type: 'q', see: 'More?' }, ENTER],
};

/** A watcher that has run twice, and so has a history. Each `source` is as long as the last. */
const watching = (file, source, answer) => ({
  files: { [file]: source('alpha') },
  start: [{ see: answer('alpha') }, { write: [file, source('bravo')], see: answer('bravo') }],
  use: [{ write: [file, source('delta')], see: answer('delta') }],
  finish: [INTERRUPT],
});

const spec = (word) => `it('${word}', () => {});\n`;
/** It outlasts ^C a little. Otherwise nodemon may see its death first, and report a crash. */
const server = (word) => `process.on('SIGINT', () => setTimeout(process.exit, 400));
  setInterval(() => {}, 1e6);
  console.log('${word}');`;
const same = (word) => word;

/** @type {Program[]} */
export const PROGRAMS = [
  { name: 'inquirer-input', ...INQUIRER, args: ['input'], ...question },
  { name: 'inquirer-select', ...INQUIRER, args: ['select'], ...list('❯') },
  {
    name: 'inquirer-editor',
    ...INQUIRER,
    args: ['editor'],
    commands: ['vim'],
    // Without the messages that name the temporary file.
    files: { vimrc: 'set nocompatible noswapfile viminfo= shortmess+=F mouse=a\n' },
    env: { EDITOR: 'vim -u vimrc' },
    childHasTerminal: true,
    start: [{ see: 'Story?' }, { ...ENTER, see: 'Once upon' }],
    use: [{ type: '~', see: 'once upon' }],
    finish: [{ type: ':silent wq\r' }],
  },
  { name: 'enquirer', packages: ['enquirer@2.4.1'], app: 'enquirer.mjs', ...list('▸') },
  { name: 'prompts', packages: ['prompts@2.4.2'], app: 'prompts.mjs', ...list('❯') },
  { name: 'clack', packages: ['@clack/prompts'], app: 'clack.mjs', ...list('●') },
  { name: 'ink-list', packages: INK, app: 'ink-list.mjs', ...list('>') },
  { name: 'ink-static', packages: INK, app: 'ink-list.mjs', args: ['static'], ...list('>') },
  {
    name: 'ink-token',
    packages: INK,
    app: 'ink-token.mjs',
    start: [
      { see: 'Token:' },
      { type: 'secret', see: 'secret' },
      { type: '42', see: 'secret42' },
      { press: 'Tab', see: '(8)' },
    ],
    use: [{ type: 'x', see: '(9)' }],
    finish: [ENTER],
    frame: /Token:/,
  },
  {
    name: 'ink-long',
    packages: INK,
    app: 'ink-long.mjs',
    start: [{ see: 'Frame ready 0' }],
    use: [{ press: 'Down', see: 'Frame ready 1' }],
    finish: [ENTER],
    frame: /Frame/,
  },
  { name: 'top-cursor', app: 'top-cursor.mjs', ...list('>') },
  {
    name: 'ora-lock',
    packages: ['ora'],
    app: 'ora-lock.mjs',
    ...stages,
    // No frame can be drawn while JavaScript is stuck.
    hint: /Working/,
    removes: ['lock'],
    patience: 3000,
  },
  {
    name: 'listr2',
    packages: ['listr2@9.0.5'],
    app: 'listr2.mjs',
    ...stages,
    use: [{ write: ['worked'], see: 'Saving now' }],
    frame: /Working/,
  },
  {
    name: 'log-update',
    packages: ['log-update@7.2.0'],
    app: 'log-update.mjs',
    ...stages,
    frame: /Progress/,
  },
  {
    name: 'mocha',
    packages: ['mocha@11.7.6'],
    args: ['node_modules/mocha/bin/mocha.js', '--watch', '--slow', '60000', 'a.spec.js'],
    ...watching('a.spec.js', spec, same),
  },
  {
    name: 'jest',
    packages: ['jest'],
    args: [
      'node_modules/jest/bin/jest.js',
      ...['--watchAll', '--verbose', '--no-watchman', '--config', '{"transform":{}}'],
    ],
    ...watching('a.spec.js', spec, same),
    finish: [{ type: 'q' }],
    // It clears the screen for each run, so the whole screen is its frame.
    frame: /PASS/,
    varying: [[/, estimated \d+ s| \([\d.]+ s\)/g, '']],
  },
  {
    name: 'vitest',
    packages: ['vitest'],
    args: ['node_modules/vitest/vitest.mjs', 'watch', '--globals', '--reporter', 'verbose'],
    ...watching('a.spec.js', spec, same),
    finish: [{ type: 'q' }],
    // The report of its last run takes the place of a live display, and counts as its frame.
    frame: /✓ a\.spec\.js/,
    varying: [[/(?<=Duration|alpha|bravo|delta) +[\d.]+m?s.*/g, '']],
  },
  {
    name: 'tsc',
    packages: ['typescript'],
    args: [
      'node_modules/typescript/bin/tsc',
      '--watch',
      '--noEmit',
      '--lib',
      'es5',
      '--skipLibCheck',
      'a.ts',
    ],
    ...watching('a.ts', same, (word) => `name '${word}'`),
  },
  {
    name: 'rollup',
    packages: ['rollup@4.52.5'],
    args: ['node_modules/rollup/dist/bin/rollup', 'a.js', '--watch', '--file', 'out.js'],
    ...watching('a.js', (word) => `import '${word}';\n`, same),
    varying: [[/\d{4}-\d\d-\d\d/g, 'DATE']],
  },
  {
    name: 'nodemon',
    packages: ['nodemon@3.1.14'],
    args: ['node_modules/nodemon/bin/nodemon.js', '--no-update-notifier', 'a.js'],
    ...watching('a.js', server, same),
    patience: 2000,
  },
  {
    name: 'repl',
    start: [{ see: '>' }, { type: '6 * 7\r', see: '42' }, { type: '"Ann', see: 'Ann' }],
    use: [{ type: '\x15"ab".repeat(2)\r', see: 'abab' }],
    finish: [{ type: '.exit\r' }],
    frame: /^>/,
  },
  {
    name: 'stmux',
    packages: ['stmux@1.8.11'],
    builds: 'node-pty',
    args: ['node_modules/stmux/bin/stmux.js', '--', '[', 'exec sh pane.sh', ']'],
    files: {
      'pane.sh': `for name in INT QUIT TSTP; do trap "echo Caught $name" $name; done
        echo Pane
        while [ "$line" != bye ]; do read line && echo "Got $line"; done`,
    },
    start: [{ see: 'Pane' }],
    use: [{ type: 'Ann\r', see: 'Got Ann' }],
    finish: [{ type: 'bye\r' }],
  },
  {
    name: 'blessed',
    packages: ['blessed@0.1.81'],
    app: 'blessed.mjs',
    ...list('At'),
  },
  { name: 'terminal-kit', packages: ['terminal-kit@3.1.4'], app: 'terminal-kit.mjs', ...question },
  {
    name: 'status-line',
    app: 'status-line.mjs',
    start: [{ see: 'Status 1' }, { press: 'Down', see: 'Status 2' }],
    use: [{ press: 'Down', see: 'Status 3' }],
    finish: [ENTER],
    frame: /Entry1/,
  },
  { name: 'write-sync', app: 'write-sync.mjs', ...list('>') },
  { name: 'undo', app: 'undo.mjs', ...question, named: 'wants ^Z' },
  { name: 'undo-keys-quit', app: 'undo.mjs', ...question, env: { TTYSIG_KEYS: 'quit' } },
  { name: 'readline-less', ...readlineLess },
  { name: 'readline-less-raw', ...readlineLess, args: ['raw'] },
  { name: 'pager', app: 'pager.mjs', ...paged },
  {
    name: 'pipeline',
    app: 'pager.mjs',
    args: ['shell'],
    command: './app | less',
    // Node notes the terminal's settings as it starts, so it matters which of the two is first.
    prelude: 'until stty -a | grep -q -e -icanon; do sleep 0.02; done',
    ...paged,
  },
  {
    name: 'isig-child',
    app: 'isig-child.mjs',
    childHasTerminal: true,
    start: [{ see: 'Asking' }],
    use: [{ type: 'Ann\r', see: 'Got Ann' }],
    finish: [ENTER],
  },
];
