// The real programs that `ttysig check` is tried on, and what it takes to run them.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { capture, fetchPackage, needCommands, root } from '../tools.mjs';

const node = process.execPath;
const python = '/usr/bin/python3';
const fixture = (name) => `${root}/test/fixtures/programs/${name}`;
const numberIn = (text) => /\d+(?:\.\d+)*[a-z]?/.exec(text)[0];
const versionOf = (command, ...args) => numberIn(capture(command, args));
const packaged = (folder) => JSON.parse(readFileSync(`${folder}/package.json`, 'utf8')).version;
const ours = (name) => `${root}/node_modules/${name}`;

const FILES = {
  'package.json': JSON.stringify({
    name: 'app',
    private: true,
    scripts: { serve: 'node serve.js', ask: 'node ask.mjs' },
  }),
  'serve.js': `const server = require('node:http').createServer();
    server.listen(0, '127.0.0.1', () => console.log('Listening'));
    const die = () => process.removeAllListeners('SIGINT').kill(process.pid, 'SIGINT');
    process.on('SIGINT', () => console.log('Interrupted') ?? setTimeout(die, 500));`,
  'lines.txt': 'A line.\n'.repeat(500),
  'draw.py': `import curses
def main(screen):
    screen.addstr(0, 0, 'Drawn')
    while True: screen.getch()
curses.wrapper(main)`,
  'tmux.conf': 'set -g exit-unattached on\nset -g default-command "exec dash"',
};

/**
 * Installs what is missing, fills `cwd`, and returns the programs. `steps` are options of `check`.
 * `races` are the checks that `--confirm` has shown to go either way without ttysig too.
 */
export function prepare(cwd) {
  needCommands({
    top: 'procps',
    [python]: 'python3',
    ...Object.fromEntries(['htop', 'nano', 'less', 'vim', 'fzf', 'tmux'].map((one) => [one, one])),
  });
  for (const [name, text] of Object.entries(FILES)) writeFileSync(`${cwd}/${name}`, text);
  cpSync(fixture('readline.mjs'), `${cwd}/ask.mjs`);

  const system = (argv, flag, ready, name = argv[0]) => ({
    name: `${name} ${versionOf(argv[0], flag)}`,
    argv,
    steps: ready ? ['--ready', ready] : [],
    cwd,
  });
  const inNode = (name, args, steps, place = cwd) => ({
    name,
    argv: [node, ...args],
    steps,
    cwd: place,
    isNode: true,
  });
  const library = (name, folder, file, steps) =>
    inNode(`${name} ${packaged(ours(folder))}`, [fixture(file)], steps);
  const tool = (name, version, path, args) =>
    inNode(`${name} ${version}`, [`${fetchPackage(name, version)}/${path}`, ...args], LISTENING);
  const watcher = (name, path, args, ready) =>
    inNode(
      `${name} ${packaged(ours(name))}, watching`,
      [`${ours(name)}/${path}`, ...args],
      ['--ready', ready],
      fixture('watched'),
    );
  const managers = {
    [`npm ${versionOf('npm', '--version')}`]: ['npm'],
    'pnpm 10.34.10': [node, `${fetchPackage('pnpm', '10.34.10')}/bin/pnpm.cjs`],
    'yarn 1.22.22': [node, `${fetchPackage('yarn', '1.22.22')}/bin/yarn.js`],
  };
  const LISTENING = ['--ready', 'Listening'];
  const FIRST = ['--ready', 'Name?'];
  const SECOND = [...FIRST, '--type', 'Ann', '--press', 'enter', '--ready', 'Fruit?'];

  return [
    system(['cat'], '--version'),
    system(['top'], '-V', 'PID'),
    system(['htop'], '--version', 'Quit'),
    system(['nano'], '--version', 'Exit'),
    system(['less', 'lines.txt'], '--version', 'lines.txt'),
    system(['vim', '-u', 'NONE', '-N'], '--version', '~'),
    system(['fzf'], '--version', 'lines.txt'),
    system(['watch', 'date'], '--version', 'Every'),
    system(['bash', '--norc'], '--version', 'bash-'),
    {
      ...system(['tmux'], '-V', '[0]'),
      // A server of its own for each run.
      argv: ['sh', '-c', 'exec tmux -S tmux.$$ -f tmux.conf'],
    },
    system(
      [python, '-c', 'import getpass; getpass.getpass()'],
      '-V',
      'Password',
      'getpass, Python',
    ),
    system([python, 'draw.py'], '-V', 'Drawn', 'curses, Python'),
    inNode(`readline, Node ${process.versions.node}`, ['ask.mjs'], FIRST),
    library('Inquirer', '@inquirer/prompts', 'inquirer.mjs', FIRST),
    library('second prompt of Inquirer', '@inquirer/prompts', 'inquirer.mjs', SECOND),
    library('clack', '@clack/prompts', 'clack.mjs', FIRST),
    { ...library('ora', 'ora', 'ora.mjs', ['--ready', 'Picking']), races: ['hangup'] },
    library('Ink', 'ink', 'ink.mjs', FIRST),
    tool('nodemon', '3.1.14', 'bin/nodemon.js', ['serve.js']),
    tool('concurrently', '9.2.1', 'dist/bin/concurrently.js', ['node serve.js']),
    { ...tool('tsx', '4.23.16', 'dist/cli.mjs', ['serve.js']), races: ['intr'] },
    watcher('jest', 'bin/jest.js', ['--watchAll'], 'Watch Usage'),
    watcher('vitest', 'vitest.mjs', ['watch'], 'Waiting for file changes'),
    ...Object.entries(managers).flatMap(([name, argv]) =>
      [
        { ...inNode(`a server under ${name}`, [], LISTENING), argv: [...argv, 'run', 'serve'] },
        { ...inNode(`readline under ${name}`, [], FIRST), argv: [...argv, 'run', 'ask'] },
      ].map((one) => ({ ...one, races: name.startsWith('npm') ? [] : ['hangup'] })),
    ),
  ];
}
