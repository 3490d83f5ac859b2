// What is wrong in one run, whoever caused it.
import {
  allLines,
  linesFrom,
  linesInReach,
  minus,
  onAlternate,
  picture,
  squashed,
  withoutShell,
  words,
} from './text.mjs';

/**
 * @typedef {import('./play.mjs').Moment} Moment
 *
 * @typedef {object} Flaw
 * @property {string} text
 * @property {Moment} moment
 * @property {string[]} [items] The modes, words, processes or files that it concerns.
 */

/**
 * @param {Moment[]} run
 * @param {Moment['name']} name
 * @returns {Moment | undefined}
 */
export const at = (run, name) => run.find((moment) => moment.name === name);

/**
 * The modes that are not as in `wanted`.
 * @param {Record<string, string>} modes
 * @param {Record<string, string>} wanted
 * @returns {string[]}
 */
export const changed = (modes, wanted) =>
  Object.entries(modes)
    .filter(([name, value]) => wanted[name] !== value)
    .map((pair) => pair.join(' '));

const modesOf = ({ tty, screen }) => ({ ...tty, ...screen.modes });
const listing = (text, moment, items) => (items.length > 0 ? [{ text, moment, items }] : []);
const provided = (holds, text, moment) => (holds ? [{ text, moment }] : []);

/**
 * Whether the shell's last lines share a row with the program's text, or have some below them.
 * @param {Moment} moment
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
 * @param {Moment[]} run
 * @returns {Flaw[]}
 */
export const shellFlaws = ([shell, ...run]) =>
  run
    .filter(({ status }) => status !== undefined)
    .flatMap((moment) => {
      const ended = moment.state === 'ended';
      const when = ended ? 'at the end' : 'at the stop';
      return [
        ...listing(
          `the shell gets wrong modes ${when}`,
          moment,
          changed(modesOf(moment), modesOf(shell)),
        ),
        ...provided(
          promptIsInside(moment),
          `the shell's prompt is inside the picture ${when}`,
          moment,
        ),
        ...listing('something is left running', moment, ended ? moment.processes : []),
      ];
    });

/**
 * @param {Moment[]} run
 * @returns {Flaw[]}
 */
export const cleanUpFlaws = (run) =>
  run
    .filter(({ state }) => state === 'ended')
    .flatMap((moment) => listing('a clean-up is skipped', moment, moment.files));

/**
 * @param {Moment[]} run
 * @returns {Flaw[]}
 */
export function keyFlaws(run) {
  const [used, last] = [at(run, 'used'), run.at(-1)];
  return [
    ...provided(used?.state === 'running' && !used.answered, 'it does not answer', used),
    ...provided(last.state !== 'ended', 'it does not end', last),
    ...run.flatMap((one) => provided(one.state === 'unsettled', 'it never comes to rest', one)),
  ];
}

const cursorIn = ({ screen: { rows, cursor } }) => `${cursor.x} ${cursor.y - rows.length}`;

/**
 * How the program comes back from each ^Z.
 * @param {Moment[]} run
 * @param {Moment[]} calm The same steps, with no signal and no ttysig.
 * @param {import('./programs.mjs').Program} program
 * @returns {Flaw[]}
 */
export function resumeFlaws(run, calm, program) {
  const [before, narrowed] = [at(run, 'before'), at(calm, 'resumed')];
  const wanted = [before, narrowed ?? before].map((one) => squashed(picture(one, program)));
  const wasStopped = (moment) => run[run.indexOf(moment) - 1].state === 'stopped';
  return run
    .filter((moment) => moment.name === 'resumed' && wasStopped(moment))
    .flatMap((moment) => {
      if (moment.state !== 'running') return [{ text: `it is ${moment.state} after fg`, moment }];
      const isBack = wanted.includes(squashed(picture(moment, program)));
      const moved = isBack && wanted[0] && !narrowed && cursorIn(moment) !== cursorIn(before);
      return [
        ...provided(!isBack, 'the picture after fg is not the one before', moment),
        ...provided(moved, 'the cursor is elsewhere after fg', moment),
        ...listing(
          'it has other modes after fg',
          moment,
          changed(modesOf(moment), modesOf(before)),
        ),
      ];
    });
}

/** The moment of the calm run that should show the same text. */
function modelFor({ name, round }, calm) {
  const narrowed = at(calm, 'resumed');
  if (name === 'after' && round > 1 && narrowed && !onAlternate(narrowed)) return narrowed;
  return at(calm, name) ?? at(calm, 'before');
}

/** The shell's prompts after a stop by SIGSTOP or SIGTSTP. */
const stopPrompts = ({ screen }) => screen.log.filter((line) => /<14[78]>\$/.test(line)).length;

/** A program that clears the terminal does so without ttysig too. */
const clears = ({ screen }) => !screen.log.some((line) => line.includes('./app'));

/**
 * The text that a stop adds or takes away. Each `fg` may draw the live picture once more.
 * @param {Moment[]} run
 * @param {Moment[]} calm
 * @param {import('./programs.mjs').Program} program
 * @returns {Flaw[]}
 */
export function textFlaws(run, calm, program) {
  const liveIn = (moment) =>
    words(onAlternate(moment) ? [] : linesFrom(moment, program.frame ?? program.hint));
  const [allowed, flaws] = [[], []];
  let [live, stops] = [[], 0];
  for (const [index, moment] of run.entries()) {
    if (moment.round === 0) continue;
    const previous = run[index - 1];
    if (moment.name === 'after') live = liveIn(previous);
    if (previous.state === 'stopped') allowed.push(...live);
    if (moment.state === 'stopped') stops++;
    const model = modelFor(moment, calm);
    const wanted = words(allLines(model));
    const extra = minus(words(linesInReach(moment)), [...wanted, ...allowed]);
    const isKnown = (word) => wanted.includes(word) || live.includes(word);
    flaws.push(
      ...listing('text is printed twice', moment, extra.filter(isKnown)),
      ...listing(
        'erased or stray text shows',
        moment,
        extra.filter((word) => !isKnown(word)),
      ),
    );
    if (onAlternate(moment)) continue;
    const lost = minus(words(model.screen.log), words(moment.screen.log));
    const erased = !clears(model) && stopPrompts(moment) < stops;
    flaws.push(
      ...listing('text is lost', moment, moment.state === 'stopped' ? minus(lost, live) : lost),
      ...provided(erased, "the shell's lines are erased", moment),
    );
  }
  return flaws;
}
