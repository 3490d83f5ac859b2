// Reads a pane's screen, scrollback and modes from tmux, and its settings and input from its tty.
import { capture } from '../tools.mjs';

/**
 * @typedef {object} Screen
 * @property {string[]} log The scrollback and the main screen, with wrapped lines joined.
 * @property {string[]} rows The rows in view, which are the alternate screen's while it is on.
 * @property {{ x: number, y: number }} cursor
 * @property {Record<string, string>} modes
 */

const MODES = {
  'alternate screen': 'alternate_on',
  cursor: 'cursor_flag',
  'cursor keys': 'keypad_cursor_flag',
  keypad: 'keypad_flag',
  mouse: 'mouse_any_flag',
  'SGR mouse': 'mouse_sgr_flag',
  'UTF-8 mouse': 'mouse_utf8_flag',
  wrap: 'wrap_flag',
  insert: 'insert_flag',
  origin: 'origin_flag',
};
const FORMATS = ['cursor_x', 'cursor_y', 'history_size', ...Object.values(MODES)];
const BREAK = '=== next capture ===';

/** What differs from one run of a program to the next. */
const VARYING = [
  [/[\u2800-\u28ff]/g, '*'],
  [/\b\d\d?:\d\d:\d\d(\s[AP]M)?/g, 'TIME'],
  [/ \(\d+ ?ms\)/g, ''],
  [/\b\d+(\.\d+)? ?m?s\b/g, 'SPAN'],
  [/\(node:\d+\)/g, '(node)'],
];

function lines(text, varying) {
  const steady = [...varying, ...VARYING].reduce((all, pair) => all.replace(...pair), text);
  return steady
    .trimEnd()
    .split('\n')
    .map((line) => line.trimEnd());
}

/**
 * One call of tmux takes all of it, so that no output comes between the parts.
 * @param {(...args: string[]) => Promise<string>} tmux
 * @param {[RegExp, string][]} varying Replacements for what varies in this program's output.
 * @returns {Promise<Screen & { title: string }>}
 */
export async function readScreen(tmux, varying) {
  const commands = [
    ['display', '-p', FORMATS.map((name) => `#{${name}}`).join(' ')],
    ['display', '-p', '#{pane_title}'],
    ['capture-pane', '-p'],
    ['capture-pane', '-p', '-J', '-S', '-'],
    ['capture-pane', '-p', '-J', '-S', '-', '-E', '-1'],
    ['capture-pane', '-p', '-J', '-a', '-q'],
  ];
  const output = await tmux(
    ...commands.flatMap((one) => [...one, ';', 'display', '-p', BREAK, ';']),
  );
  const [numbers, title, rows, whole, scrollback, covered] = output.split(`${BREAK}\n`);
  const [x, y, scrolled, ...flags] = numbers.split(' ').map(Number);
  const modes = Object.fromEntries(
    Object.keys(MODES).map((name, index) => [name, flags[index] ? 'on' : 'off']),
  );
  const log = modes['alternate screen'] === 'on' ? (scrolled ? scrollback : '') + covered : whole;
  return {
    log: lines(log, varying),
    rows: lines(rows, varying),
    cursor: { x, y },
    modes,
    title: title.trim(),
  };
}

/**
 * The flags and special keys of `stty -a`, by name.
 * @param {string} path
 * @returns {Record<string, string>}
 */
export function readSettings(path) {
  const text = capture('stty', ['-a', '-F', path], { env: { ...process.env, LC_ALL: 'C' } });
  const keys = [...text.matchAll(/(\w+) = (\S+);/g)].map(([, name, value]) => [name, value]);
  const flags = text
    .slice(text.lastIndexOf(';') + 1)
    .trim()
    .split(/\s+/)
    .map((word) => (word.startsWith('-') ? [word.slice(1), 'off'] : [word, 'on']));
  return Object.fromEntries([...keys, ...flags]);
}

/**
 * @param {string} path
 * @returns {number}
 */
export const readWidth = (path) => Number(capture('stty', ['size', '-F', path]).split(' ')[1]);

const FIONREAD = `import array, fcntl, os, sys, termios
count = array.array('i', [0])
fcntl.ioctl(os.open(sys.argv[1], os.O_RDONLY | os.O_NOCTTY), termios.FIONREAD, count)
print(count[0])`;

/**
 * How many bytes of input wait to be read.
 * @param {string} path
 * @returns {number}
 */
export const countUnread = (path) => Number(capture('/usr/bin/python3', ['-c', FIONREAD, path]));
