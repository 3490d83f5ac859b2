// Takes the program's text out of a snapshot. It is counted in words, because a narrower window
// breaks lines elsewhere.

/** @typedef {import('./scenario.mjs').Snapshot} Snapshot */

/** The shell's prompts and reports, what was typed at it, and the terminal's echo of a signal key. */
const SHELL = [
  /\[\d\] [+-] +(Stopped|Done)\S*( \([^)]*\))? */g,
  /(<\d+>\$ ?)?\.\/app( \| less)?/g,
  /<\d+>\$( fg(\^J)?)?/g,
  /(Quit|Terminated|Killed)( \(core dumped\))?/g,
  /\^[CZ\\]/g,
];

/**
 * @param {string} line
 * @returns {string}
 */
export const withoutShell = (line) => SHELL.reduce((rest, one) => rest.replace(one, ' '), line);

/**
 * @param {string[]} lines
 * @returns {string[]}
 */
export const words = (lines) =>
  lines.flatMap((line) => withoutShell(line).match(/[\p{L}\p{N}]+/gu) ?? []);

/**
 * `all`, less one word for each of `taken`.
 * @param {string[]} all
 * @param {string[]} taken
 * @returns {string[]}
 */
export function minus(all, taken) {
  const rest = [...all];
  for (const word of taken) if (rest.includes(word)) rest.splice(rest.indexOf(word), 1);
  return rest;
}

/**
 * @param {Snapshot} snapshot
 * @returns {boolean}
 */
export const onAlternate = ({ screen }) => screen.modes['alternate screen'] === 'on';

/**
 * Every line that can be seen or scrolled to.
 * @param {Snapshot} snapshot
 * @returns {string[]}
 */
export const allLines = (snapshot) => [
  ...snapshot.screen.log,
  ...(onAlternate(snapshot) ? snapshot.screen.rows : []),
];

/**
 * The same, less what the alternate screen covers. tmux cuts that off in a narrower window.
 * @param {Snapshot} snapshot
 * @returns {string[]}
 */
export const uncoveredLines = (snapshot) => snapshot.screen[onAlternate(snapshot) ? 'rows' : 'log'];

/**
 * The main screen's lines, from the last that matches `first`.
 * @param {Snapshot} snapshot
 * @param {RegExp} [first]
 * @returns {string[]}
 */
export function linesFrom({ screen: { log } }, first) {
  const start = first ? log.findLastIndex((line) => first.test(line)) : -1;
  return start < 0 ? [] : log.slice(start);
}

/**
 * What the program draws and redraws. If the shell has written below it, those lines are part of the result.
 * @param {Snapshot} snapshot
 * @param {import('./programs.mjs').Program} program
 * @returns {string[]}
 */
export const frameLines = (snapshot, { frame }) =>
  onAlternate(snapshot) ? snapshot.screen.rows : linesFrom(snapshot, frame);

/**
 * Lines as one text that does not depend on where they break.
 * @param {string[]} lines
 * @returns {string}
 */
export const withoutSpaces = (lines) => lines.join('').replace(/\s|\^[CZ\\]/g, '');
