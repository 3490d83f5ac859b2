// What is wrong in one run, whoever caused it.
import {
  allLines,
  linesFrom,
  uncoveredLines,
  minus,
  onAlternate,
  frameLines,
  withoutSpaces,
  withoutShell,
  words,
} from './text.mjs';

/**
 * @typedef {import('./scenario.mjs').Snapshot} Snapshot
 *
 * @typedef {object} Flaw
 * @property {string} text
 * @property {Snapshot} snapshot
 * @property {string[]} [items] The settings, modes, words, processes or files that it concerns.
 */

/**
 * @param {Snapshot[]} run
 * @param {Snapshot['name']} name
 * @returns {Snapshot | undefined}
 */
export const at = (run, name) => run.find((snapshot) => snapshot.name === name);

/**
 * The settings or modes that are not as in `wanted`.
 * @param {Record<string, string>} actual
 * @param {Record<string, string>} wanted
 * @returns {string[]}
 */
export const changed = (actual, wanted) =>
  Object.entries(actual)
    .filter(([name, value]) => wanted[name] !== value)
    .map((pair) => pair.join(' '));

const settingsAndModes = ({ settings, screen }) => ({ ...settings, ...screen.modes });
const flawListing = (text, snapshot, items) =>
  items.length > 0 ? [{ text, snapshot, items }] : [];
const flawIf = (holds, text, snapshot) => (holds ? [{ text, snapshot }] : []);

/**
 * Whether the shell's last lines share a row with the program's text, or have some below them.
 * @param {Snapshot} snapshot
 * @returns {boolean}
 */
export function promptIsInside({ screen: { rows, cursor } }) {
  const isShared = (row = '') => withoutShell(row) !== row && withoutShell(row).trim() !== '';
  const above = rows[cursor.y - 1] ?? '';
  const isReport = /Stopped|Quit|Terminated|Killed/.test(above);
  return rows.length > cursor.y + 1 || isShared(rows[cursor.y]) || (isReport && isShared(above));
}

/**
 * What the shell is left with at each stop, and at the end.
 * @param {Snapshot[]} run
 * @returns {Flaw[]}
 */
export const shellFlaws = ([shell, ...run]) =>
  run
    .filter(({ status }) => status !== undefined)
    .flatMap((snapshot) => {
      const ended = snapshot.state === 'ended';
      const when = ended ? 'at the end' : 'at the stop';
      return [
        ...flawListing(
          `the shell gets wrong settings or modes ${when}`,
          snapshot,
          changed(settingsAndModes(snapshot), settingsAndModes(shell)),
        ),
        ...flawIf(
          promptIsInside(snapshot),
          `the shell's prompt is inside the program's output ${when}`,
          snapshot,
        ),
        ...flawListing('something is left running', snapshot, ended ? snapshot.processes : []),
      ];
    });

/**
 * @param {Snapshot[]} run
 * @returns {Flaw[]}
 */
export const cleanUpFlaws = (run) =>
  run
    .filter(({ state }) => state === 'ended')
    .flatMap((snapshot) => flawListing('a clean-up is skipped', snapshot, snapshot.files));

/**
 * @param {Snapshot[]} run
 * @returns {Flaw[]}
 */
export function keyFlaws(run) {
  const [used, last] = [at(run, 'used'), run.at(-1)];
  return [
    ...flawIf(used?.state === 'running' && !used.answered, 'it does not answer', used),
    ...flawIf(last.state !== 'ended', 'it does not end', last),
    ...run.flatMap((one) => flawIf(one.state === 'unsettled', 'it never comes to rest', one)),
  ];
}

/** The cursor's place, counted from the first line of the program's frame. */
function cursorIn(snapshot, program) {
  const { rows, cursor } = snapshot.screen;
  return `${cursor.x} ${cursor.y - rows.length + frameLines(snapshot, program).length}`;
}

/**
 * How the program comes back from each ^Z.
 * @param {Snapshot[]} run
 * @param {Snapshot[]} undisturbed The same steps, with no signal and no ttysig.
 * @param {import('./programs.mjs').Program} program
 * @returns {Flaw[]}
 */
export function resumeFlaws(run, undisturbed, program) {
  const [before, narrowed] = [at(run, 'before'), at(undisturbed, 'resumed')];
  const wanted = [before, narrowed ?? before].map((one) => withoutSpaces(frameLines(one, program)));
  const wasStopped = (snapshot) => run[run.indexOf(snapshot) - 1].state === 'stopped';
  return run
    .filter((snapshot) => snapshot.name === 'resumed' && wasStopped(snapshot))
    .flatMap((snapshot) => {
      if (snapshot.state !== 'running')
        return [{ text: `it is ${snapshot.state} after fg`, snapshot }];
      const isBack = wanted.includes(withoutSpaces(frameLines(snapshot, program)));
      const moved =
        isBack &&
        wanted[0] &&
        !narrowed &&
        cursorIn(snapshot, program) !== cursorIn(before, program);
      return [
        ...flawIf(!isBack, 'the frame after fg is not the one before', snapshot),
        ...flawIf(moved, 'the cursor is elsewhere after fg', snapshot),
        ...flawListing(
          'it has other settings or modes after fg',
          snapshot,
          changed(settingsAndModes(snapshot), settingsAndModes(before)),
        ),
      ];
    });
}

/** The snapshot of the undisturbed run that should show the same text. */
function expectedFor({ name, round }, undisturbed) {
  const narrowed = at(undisturbed, 'resumed');
  if (name === 'after' && round > 1 && narrowed && !onAlternate(narrowed)) return narrowed;
  return at(undisturbed, name) ?? at(undisturbed, 'before');
}

/** The shell's prompts after a stop by SIGSTOP or SIGTSTP. */
const stopPrompts = ({ screen }) => screen.log.filter((line) => /<14[78]>\$/.test(line)).length;

/** A program that clears the terminal does so without ttysig too. */
const clears = ({ screen }) => !screen.log.some((line) => line.includes('./app'));

/**
 * The text that a stop adds or takes away. Each `fg` may draw the live frame once more.
 * @param {Snapshot[]} run
 * @param {Snapshot[]} undisturbed
 * @param {import('./programs.mjs').Program} program
 * @returns {Flaw[]}
 */
export function textFlaws(run, undisturbed, program) {
  const liveIn = (snapshot) =>
    words(onAlternate(snapshot) ? [] : linesFrom(snapshot, program.frame ?? program.hint));
  const [allowed, flaws] = [[], []];
  let [live, stops] = [[], 0];
  for (const [index, snapshot] of run.entries()) {
    if (snapshot.round === 0) continue;
    const previous = run[index - 1];
    if (snapshot.name === 'after') live = liveIn(previous);
    if (previous.state === 'stopped') allowed.push(...live);
    if (snapshot.state === 'stopped') stops++;
    const expected = expectedFor(snapshot, undisturbed);
    const wanted = words(allLines(expected));
    const extra = minus(words(uncoveredLines(snapshot)), [...wanted, ...allowed]);
    const isKnown = (word) => wanted.includes(word) || live.includes(word);
    flaws.push(
      ...flawListing('text is printed twice', snapshot, extra.filter(isKnown)),
      ...flawListing(
        'erased or stray text shows',
        snapshot,
        extra.filter((word) => !isKnown(word)),
      ),
    );
    if (onAlternate(snapshot)) continue;
    const lost = minus(words(expected.screen.log), words(snapshot.screen.log));
    const erased = !clears(expected) && stopPrompts(snapshot) < stops;
    flaws.push(
      ...flawListing(
        'text is lost',
        snapshot,
        snapshot.state === 'stopped' ? minus(lost, live) : lost,
      ),
      ...flawIf(erased, "the shell's lines are erased", snapshot),
    );
  }
  return flaws;
}
