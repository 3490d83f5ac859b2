// Our screen against tmux's, for the output of programs that no one here wrote.
import { expect } from '@jest/globals';
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { Emulator } from '../../lib/testing/screen/emulator';
import { fixture, installed, scratch, start, testIf, until } from '../helpers';

const SIZE = { rows: 24, columns: 80 };
const env = {
  LC_ALL: 'C.UTF-8',
  FORCE_COLOR: '3',
  NO_COLOR: undefined,
  CI: undefined,
  TMUX: undefined,
  LESS: '-R',
  HTOPRC: '/dev/null',
};

/** What tmux shows for some output. */
async function inTmux(output) {
  using folder = scratch();
  const tmux = (...args) =>
    execFileSync('tmux', ['-u', '-f', '/dev/null', '-S', `${folder.path}/socket`, ...args], {
      encoding: 'utf8',
      env: { ...process.env, ...env },
    });
  writeFileSync(`${folder.path}/output`, `${output}\x1b]2;the end\x07`);
  const script = 'stty raw -echo; cat "$0"; exec sleep 600';
  tmux('new', '-d', '-x', '80', '-y', '24', 'sh', '-c', script, `${folder.path}/output`);
  try {
    await until(() => tmux('display', '-p', '#{pane_title}') === 'the end\n');
    const [row, column] = tmux('display', '-p', '#{cursor_y} #{cursor_x}').split(' ').map(Number);
    const lines = tmux('capture-pane', '-p').split('\n').slice(0, -1);
    // tmux gives its cells as rows of text with the plainest of sequences.
    const cells = new Emulator(SIZE);
    cells.write(tmux('capture-pane', '-p', '-e', '-N').slice(0, -1).replaceAll('\n', '\r\n'));
    return { lines, cursor: { row, column }, styled: cells.snapshot().toStyledText() };
  } finally {
    tmux('kill-server');
  }
}

/** tmux does not give the cells that were only erased in a colour. */
const withoutFilling = (styled) =>
  styled.replace(/(<[^<>/]+> +<\/>| )+$/gm, '').replace(/ +<\/>$/gm, '</>');

const WIDE = '\x1b[32m漢字かな한글 \x1b[7m🚀✅🙂\x1b[m e\u0301 ─┼ ｗ\x1b[30G|';

// The command, what it shows when it is ready, the keys, and what it shows then.
const PROGRAMS = {
  'vim with syntax colours': [
    ['vim', '--clean', '-n', '-R', fixture('subject.c')],
    '#include',
    ['ctrl+d', 'V', 'j'],
    'VISUAL',
  ],
  'less with a search': [['less', 'LICENSE'], 'MIT', [...'/soft', 'enter'], /^:|\(END\)/m],
  htop: [['htop', '-d', '600', '-p', '1'], 'Quit', ['f6'], 'Sort by'],
  'an Ink program': [
    [process.execPath, fixture('programs/ink-list.mjs')],
    'apple',
    ['down'],
    '> banana',
  ],
  'an Inquirer list': [
    [process.execPath, 'examples/testing/menu.mjs'],
    'apple',
    ['down'],
    /[❯>] banana/,
  ],
  'wide characters and emoji': [
    ['sh', '-c', 'printf "%s\\n%79s漢字%s" "$0" "" "$0"; exec cat', WIDE],
    '|',
    [],
    '|',
  ],
};

for (const [name, [[command, ...args], first, keys, then]] of Object.entries(PROGRAMS))
  testIf(installed('tmux') && installed(command), `tmux or ${command} is not installed`)(
    name,
    async () => {
      await using job = await start(command, args, { env, extendEnv: true, screen: true });
      await job.waitForScreen(first);
      if (keys.length > 0) await job.press(...keys);
      await job.waitForScreen(then);
      await job.waitForIdle();
      await job.close();
      const screen = await job.screen();
      const theirs = await inTmux(job.output);
      expect(screen.toStyledText()).toContain('</>');
      expect(screen.lines).toEqual(theirs.lines);
      expect(screen.cursor).toEqual(theirs.cursor);
      expect(withoutFilling(screen.toStyledText())).toBe(withoutFilling(theirs.styled));
    },
  );
