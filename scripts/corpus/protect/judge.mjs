// Classes each difference between a run without ttysig and a run with it.
import {
  at,
  changed,
  cleanUpFlaws,
  keyFlaws,
  promptIsInside,
  resumeFlaws,
  shellFlaws,
  textFlaws,
} from './flaws.mjs';
import { allLines, minus, onAlternate, picture, squashed, words } from './text.mjs';

/**
 * @typedef {import('./play.mjs').Moment} Moment
 *
 * @typedef {import('./flaws.mjs').Flaw & { kind: 'mend' | 'fault' | 'named' }} Finding
 *
 * @typedef {object} Trial
 * @property {import('./programs.mjs').Program} program
 * @property {import('./play.mjs').Scenario} scenario
 * @property {Moment[]} plain The run without ttysig.
 * @property {Moment[]} guarded The run with it.
 * @property {Moment[]} calm A run without ttysig, and without the scenario's key or signal.
 */

/** The settings by which protect() takes its keys. */
const KEY_SETTINGS = /^(isig|intr|quit|susp) /;

const fault = (text, moment, items) =>
  items?.length === 0 ? [] : [{ kind: 'fault', text, moment, items }];
const mend = (text, moment) => [{ kind: 'mend', text, moment }];

/** A flaw that only the guarded run has is a fault, and one that only the plain run has is a mend. */
function weigh({ plain, guarded }, flawsOf) {
  const only = (run, other, kind) => {
    const others = flawsOf(other);
    return flawsOf(run).flatMap((flaw) => {
      const { name, round, state } = flaw.moment;
      // The other run may have ended in an earlier round, or in a later one.
      const isThen = ({ moment }) =>
        moment.round === Math.min(round, other.at(-1).round) ||
        (state === 'ended' && moment.state === 'ended');
      const twins = others.filter((one) => one.text === flaw.text && isThen(one));
      if (twins.length === 0) return [{ ...flaw, kind }];
      const twin = twins.find(({ moment }) => moment.name === name) ?? twins.at(-1);
      const items = minus(flaw.items ?? [], twin.items ?? []);
      return items.length > 0 ? [{ ...flaw, items, kind }] : [];
    });
  };
  const gone = only(plain, guarded, 'mend');
  return [
    ...only(guarded, plain, 'fault'),
    ...gone.map((flaw) => ({ ...flaw, text: `without ttysig, ${flaw.text}` })),
  ];
}

const otherWords = (wanted, seen, moment) => [
  ...fault('text is added', moment, minus(seen, wanted)),
  ...fault('text is lost', moment, minus(wanted, seen)),
];

function textAtEnd(theirs, ours, earlier) {
  const [wanted, seen] = [words(theirs.screen.log), words(ours.screen.log)];
  // A shell that writes into the picture destroys some words, and leaves parts of others.
  const isSpoilt = promptIsInside(theirs) && !promptIsInside(ours);
  const destroyed = isSpoilt ? minus(words(earlier.screen.log), wanted) : [];
  const parts = isSpoilt ? minus(wanted, words(earlier.screen.log)) : [];
  return [
    // What was left on the alternate screen may be written again on the main one.
    ...fault('text is added', ours, minus(seen, [...words(allLines(theirs)), ...destroyed])),
    ...fault('text is lost', ours, minus(wanted, [...seen, ...parts])),
  ];
}

/** Where the two runs took the same course, any difference in what is shown is a fault. */
function sameCourse({ program, plain, guarded }, names) {
  return names.flatMap((name) => {
    const [theirs, ours] = [at(plain, name), at(guarded, name)];
    if (!theirs || theirs.state !== ours?.state) return [];
    if (ours.status !== undefined) return textAtEnd(theirs, ours, plain[plain.indexOf(theirs) - 1]);
    const text = otherWords(words(allLines(theirs)), words(allLines(ours)), ours);
    const tty = changed(ours.tty, theirs.tty).filter(
      (one) => program.lends || !KEY_SETTINGS.test(one),
    );
    const modes = [...tty, ...changed(ours.screen.modes, theirs.screen.modes)];
    const differs = squashed(picture(ours, program)) !== squashed(picture(theirs, program));
    return [
      ...text,
      ...(differs && text.length === 0 ? fault('the picture differs', ours) : []),
      ...fault(`${program.lends ? 'the child' : 'it'} runs in other modes`, ours, modes),
    ];
  });
}

/** Whether the program ran on after the key, and drew an answer to it. */
function usesKey(run) {
  const [before, after] = [at(run, 'before'), at(run, 'after')];
  return after?.state === 'running' && squashed(allLines(after)) !== squashed(allLines(before));
}

function keyTaken({ program, scenario, guarded }) {
  const isNamed = program.named === `wants ${scenario.title}`;
  const text = `${scenario.title} no longer reaches the program`;
  return [{ kind: isNamed ? 'named' : 'fault', text, moment: at(guarded, 'after') }];
}

function otherStatus({ plain, guarded }, isRight) {
  const [theirs, ours] = [plain.at(-1), guarded.at(-1)];
  if (theirs.state !== 'ended' || ours.state !== 'ended' || theirs.status === ours.status)
    return [];
  const text = `the status is ${ours.status}, not ${theirs.status}`;
  return isRight(ours.status) ? mend(text, ours) : fault(text, ours);
}

function stopping(trial) {
  const { program, plain, guarded, calm } = trial;
  const [theirs, ours] = [at(plain, 'after'), at(guarded, 'after')];
  const neverStops = [theirs, ours].every(({ state }) => state === 'running');
  if (neverStops) return alike(trial);
  const course = ours.state === 'stopped' ? mend : fault;
  const text = `it is ${ours.state} after ^Z, not ${theirs.state}`;
  return [
    ...(theirs.state === ours.state ? [] : course(text, ours)),
    ...weigh(trial, (run) => resumeFlaws(run, calm, program)),
    ...weigh(trial, (run) => textFlaws(run, calm, program)),
    ...weigh(trial, cleanUpFlaws),
    ...otherStatus(trial, (status) => status === calm.at(-1).status),
  ];
}

function ending(trial) {
  const { scenario, plain, guarded, calm } = trial;
  const [theirs, ours, last] = [at(plain, 'after'), at(guarded, 'after'), guarded.at(-1)];
  const raisedNothing = scenario.key && at(plain, 'before').tty.isig === 'off';
  const ranOn = plain.at(-1).name === 'finished' && plain.at(-1).status === calm.at(-1).status;
  if (raisedNothing && ranOn && last.state === 'ended' && last.name !== 'finished') {
    const known = words(calm.flatMap((moment) => (onAlternate(moment) ? [] : moment.screen.log)));
    const added = minus(words(last.screen.log), words(at(guarded, 'before').screen.log));
    return [
      ...mend(`${scenario.title} did nothing, and now ends it`, last),
      ...fault('text is added', last, last === ours ? added : minus(added, known)),
      // To quit is to end with no clean-up.
      ...(scenario.signal === 'SIGQUIT' ? [] : weigh(trial, cleanUpFlaws)),
    ];
  }
  const text = `it is ${ours.state} after ${scenario.title}, not ${theirs.state}`;
  return [...(theirs.state === ours.state ? [] : fault(text, ours)), ...alike(trial)];
}

const alike = (trial) => [
  ...sameCourse(trial, ['after', 'resumed', 'used', 'finished']),
  ...weigh(trial, cleanUpFlaws),
  ...otherStatus(trial, () => false),
];

/**
 * @param {Trial} trial
 * @returns {Finding[]}
 */
export function judge(trial) {
  const { scenario, plain, guarded } = trial;
  const before = at(guarded, 'before');
  if (!before.answered) return fault('it does not start', before);
  const always = [...sameCourse(trial, ['before']), ...weigh(trial, shellFlaws)];
  // The runs part ways here, so nothing later can be compared.
  if (scenario.key && usesKey(plain) && !usesKey(guarded)) return [...keyTaken(trial), ...always];
  const rules = scenario.signal === 'SIGTSTP' ? stopping : scenario.signal ? ending : alike;
  return [...rules(trial), ...always, ...weigh(trial, keyFlaws)];
}
