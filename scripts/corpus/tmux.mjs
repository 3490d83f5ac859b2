// Does by hand what a check does, in tmux under dash, and says what a person would find. Nothing
// here uses ttysig, so it is a witness that shares no fault with `check`.
import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { capture } from '../tools.mjs';

/** As long as a person would look. */
const WHILE = 2500;
/** For so long each change in the processes is told, since a child may outlive its wrapper briefly. */
const AT_ONCE = 500;
const KEYS = { intr: 'C-c', quit: 'C-\\', 'susp-fg': 'C-z', 'susp-bg': 'C-z' };
const UNREAD = `import array, fcntl, os, sys, termios
count = array.array('i', [0])
fcntl.ioctl(os.open(sys.argv[1], os.O_RDONLY | os.O_NOCTTY), termios.FIONREAD, count)
print(count[0])`;

const quoted = (word) => `'${word.replaceAll("'", "'\\''")}'`;
let runs = 0;

export async function byHand({ argv, steps, cwd }, id, env, scratch) {
  const socket = `${scratch}/hand-${runs++}`;
  const tmux = (...args) => capture('tmux', ['-S', socket, ...args], { cwd, env });
  const ask = (format) => tmux('display', '-p', format);
  const screen = () => tmux('capture-pane', '-p');
  const line = (text) => tmux('send-keys', '-l', `${text}\n`);
  const shows = async (text) => {
    for (const end = Date.now() + 30_000; !screen().includes(text); await pause(50))
      if (Date.now() > end) throw new Error(`${argv} never showed ${text}:\n${screen()}`);
  };
  // The second window keeps the server there after a hang-up.
  tmux('-f', '/dev/null', 'new', '-d', '-x80', '-y24', "exec env -u TMUX 'PS1=@$?@' dash -i");
  tmux('new-window', '-d', 'exec cat');
  const [tty, shell] = ask('#{pane_tty} #{pane_pid}').split(' ');
  const processes = () =>
    spawnSync('ps', ['-s', shell, '-o', 'pid=,pgid=,stat=,comm='], { encoding: 'utf8' })
      .stdout.split('\n')
      .map((row) => row.trim().split(/\s+/))
      .filter(([pid, , state]) => pid && pid !== shell && state[0] !== 'Z');
  const stty = () => capture('stty', ['-a', '-F', tty]).split(/\s+/);
  const cooked = stty();
  const saved = capture('stty', ['-g', '-F', tty]);
  const states = () => processes().map(([, , state, name]) => `${name}:${state[0]}`);
  const facts = (moment) => {
    const modes = stty().filter((word) => /^-?(icanon|echo|isig|icrnl)$/.test(word));
    const list = [
      `[${states()}]`,
      ...modes.filter((word) => !cooked.includes(word)),
      ask('#{?alternate_on,alternate ,}#{?cursor_flag,,hidden }#{?mouse_any_flag,mouse,}'),
      `${screen().match(/Interrupted/g)?.length ?? 0} caught`,
      `unread ${capture('/usr/bin/python3', ['-c', UNREAD, tty])}`,
      `status ${[...screen().matchAll(/@(\d+)@/g)].at(-1)?.[1] ?? 'none'}`,
    ];
    return `${moment}: ${list.filter(Boolean).join(' ')}`;
  };

  const told = [];
  try {
    await shows('@0@');
    // After a hang-up there is no shell to ask for the status.
    const keeper =
      id === 'hangup'
        ? `sh -c 'trap : HUP; "$@"; echo $? >"$0"' ${quoted(`${socket}.status`)} `
        : '';
    line(`clear; ${keeper}${argv.map(quoted).join(' ')}`);
    await pause(500);
    for (let at = 0; at < steps.length; at += 2) {
      const [kind, text] = steps.slice(at);
      if (kind === '--ready') await shows(text);
      else tmux('send-keys', ...(kind === '--type' ? ['-l'] : []), text);
      await pause(300);
    }
    told.push(facts('before'));
    const group = Number(processes()[0][1]);
    if (id === 'hangup') tmux('kill-pane');
    else if (id !== 'term') tmux('send-keys', KEYS[id]);
    else if (group > 1) process.kill(-group, 'SIGTERM');
    const passed = new Set();
    for (const end = Date.now() + AT_ONCE; Date.now() < end; await pause(20))
      passed.add(`[${states()}]`);
    told.push(`at once: ${[...passed].join(' ')}`);
    await pause(WHILE);
    if (id === 'hangup') {
      const status = states().length > 0 ? 'none' : readFileSync(`${socket}.status`, 'utf8').trim();
      return [...told, `later: [${states()}] status ${status}`];
    }
    told.push(facts('later'));
    if (
      id.startsWith('susp') &&
      processes().some(([pid, , state]) => pid === `${group}` && state[0] === 'T')
    ) {
      capture('stty', ['-F', tty, saved]);
      for (const word of id === 'susp-bg' ? ['bg', 'fg'] : ['fg']) {
        line(word);
        await pause(WHILE);
        told.push(facts(word));
      }
    }
    return told;
  } finally {
    for (const [pid] of processes()) if (pid > 1) spawnSync('kill', ['-KILL', pid]);
    tmux('kill-server');
    rmSync(`${socket}.status`, { force: true });
  }
}
