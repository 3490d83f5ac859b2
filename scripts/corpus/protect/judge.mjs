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
import { allLines, minus, onAlternate, frameLines, withoutSpaces, words } from './text.mjs';

/**
 * @typedef {import('./scenario.mjs').Snapshot} Snapshot
 *
 * @typedef {import('./flaws.mjs').Flaw & { kind: 'mend' | 'fault' | 'named' }} Finding
 *
 * @typedef {object} Trial
 * @property {import('./programs.mjs').Program} program
 * @property {import('./scenario.mjs').Scenario} scenario
 * @property {Snapshot[]} plain The run without ttysig.
 * @property {Snapshot[]} preloaded The run with it.
 * @property {Snapshot[]} undisturbed A run without ttysig, and without the scenario's key or signal.
 */

/** The settings by which protect() takes its keys. */
const KEY_SETTINGS = /^(isig|intr|quit|susp) /;

const fault = (text, snapshot, items) =>
  items?.length === 0 ? [] : [{ kind: 'fault', text, snapshot, items }];
const mend = (text, snapshot) => [{ kind: 'mend', text, snapshot }];

/** A flaw that only the run with ttysig has is a fault, and one that only the plain run has is a mend. */
function compareFlaws({ plain, preloaded }, flawsOf) {
  const only = (run, other, kind) => {
    const others = flawsOf(other);
    return flawsOf(run).flatMap((flaw) => {
      const { name, round, state } = flaw.snapshot;
      // The other run may have ended in an earlier round, or in a later one.
      const isThen = ({ snapshot }) =>
        snapshot.round === Math.min(round, other.at(-1).round) ||
        (state === 'ended' && snapshot.state === 'ended');
      const matches = others.filter((one) => one.text === flaw.text && isThen(one));
      if (matches.length === 0) return [{ ...flaw, kind }];
      const match = matches.find(({ snapshot }) => snapshot.name === name) ?? matches.at(-1);
      const items = minus(flaw.items ?? [], match.items ?? []);
      return items.length > 0 ? [{ ...flaw, items, kind }] : [];
    });
  };
  const gone = only(plain, preloaded, 'mend');
  return [
    ...only(preloaded, plain, 'fault'),
    ...gone.map((flaw) => ({ ...flaw, text: `without ttysig, ${flaw.text}` })),
  ];
}

const otherWords = (wanted, seen, snapshot) => [
  ...fault('text is added', snapshot, minus(seen, wanted)),
  ...fault('text is lost', snapshot, minus(wanted, seen)),
];

function textAtEnd(theirs, ours, earlier) {
  const [wanted, seen] = [words(theirs.screen.log), words(ours.screen.log)];
  // A shell that writes into the frame destroys some words, and leaves parts of others.
  const isOverwritten = promptIsInside(theirs) && !promptIsInside(ours);
  const destroyed = isOverwritten ? minus(words(earlier.screen.log), wanted) : [];
  const parts = isOverwritten ? minus(wanted, words(earlier.screen.log)) : [];
  return [
    // What was left on the alternate screen may be written again on the main one.
    ...fault('text is added', ours, minus(seen, [...words(allLines(theirs)), ...destroyed])),
    ...fault('text is lost', ours, minus(wanted, [...seen, ...parts])),
  ];
}

/** Where the two runs took the same course, any difference in what is shown is a fault. */
function compareSnapshots({ program, plain, preloaded }, names) {
  return names.flatMap((name) => {
    const [theirs, ours] = [at(plain, name), at(preloaded, name)];
    if (!theirs || theirs.state !== ours?.state) return [];
    if (ours.status !== undefined) return textAtEnd(theirs, ours, plain[plain.indexOf(theirs) - 1]);
    const text = otherWords(words(allLines(theirs)), words(allLines(ours)), ours);
    const settings = changed(ours.settings, theirs.settings).filter(
      (one) => program.childHasTerminal || !KEY_SETTINGS.test(one),
    );
    const differences = [...settings, ...changed(ours.screen.modes, theirs.screen.modes)];
    const differs =
      withoutSpaces(frameLines(ours, program)) !== withoutSpaces(frameLines(theirs, program));
    return [
      ...text,
      ...(differs && text.length === 0 ? fault('the frame differs', ours) : []),
      ...fault(
        `${program.childHasTerminal ? 'the child' : 'it'} runs with other settings or modes`,
        ours,
        differences,
      ),
    ];
  });
}

/** Whether the program ran on after the key, and drew an answer to it. */
function usesKey(run) {
  const [before, after] = [at(run, 'before'), at(run, 'after')];
  return (
    after?.state === 'running' && withoutSpaces(allLines(after)) !== withoutSpaces(allLines(before))
  );
}

function keyTaken({ program, scenario, preloaded }) {
  const isNamed = program.named === `wants ${scenario.title}`;
  const text = `${scenario.title} no longer reaches the program`;
  return [{ kind: isNamed ? 'named' : 'fault', text, snapshot: at(preloaded, 'after') }];
}

function otherStatus({ plain, preloaded }, isRight) {
  const [theirs, ours] = [plain.at(-1), preloaded.at(-1)];
  if (theirs.state !== 'ended' || ours.state !== 'ended' || theirs.status === ours.status)
    return [];
  const text = `the status is ${ours.status}, not ${theirs.status}`;
  return isRight(ours.status) ? mend(text, ours) : fault(text, ours);
}

function judgeStop(trial) {
  const { program, plain, preloaded, undisturbed } = trial;
  const [theirs, ours] = [at(plain, 'after'), at(preloaded, 'after')];
  const neverStops = [theirs, ours].every(({ state }) => state === 'running');
  if (neverStops) return judgeAlike(trial);
  const course = ours.state === 'stopped' ? mend : fault;
  const text = `it is ${ours.state} after ^Z, not ${theirs.state}`;
  return [
    ...(theirs.state === ours.state ? [] : course(text, ours)),
    ...compareFlaws(trial, (run) => resumeFlaws(run, undisturbed, program)),
    ...compareFlaws(trial, (run) => textFlaws(run, undisturbed, program)),
    ...compareFlaws(trial, cleanUpFlaws),
    ...otherStatus(trial, (status) => status === undisturbed.at(-1).status),
  ];
}

function judgeEnd(trial) {
  const { scenario, plain, preloaded, undisturbed } = trial;
  const [theirs, ours, last] = [at(plain, 'after'), at(preloaded, 'after'), preloaded.at(-1)];
  const raisedNothing = scenario.key && at(plain, 'before').settings.isig === 'off';
  const ranOn =
    plain.at(-1).name === 'finished' && plain.at(-1).status === undisturbed.at(-1).status;
  if (raisedNothing && ranOn && last.state === 'ended' && last.name !== 'finished') {
    const known = words(
      undisturbed.flatMap((snapshot) => (onAlternate(snapshot) ? [] : snapshot.screen.log)),
    );
    const added = minus(words(last.screen.log), words(at(preloaded, 'before').screen.log));
    return [
      ...mend(`${scenario.title} did nothing, and now ends it`, last),
      ...fault('text is added', last, last === ours ? added : minus(added, known)),
      // To quit is to end with no clean-up.
      ...(scenario.signal === 'SIGQUIT' ? [] : compareFlaws(trial, cleanUpFlaws)),
    ];
  }
  const text = `it is ${ours.state} after ${scenario.title}, not ${theirs.state}`;
  return [...(theirs.state === ours.state ? [] : fault(text, ours)), ...judgeAlike(trial)];
}

const judgeAlike = (trial) => [
  ...compareSnapshots(trial, ['after', 'resumed', 'used', 'finished']),
  ...compareFlaws(trial, cleanUpFlaws),
  ...otherStatus(trial, () => false),
];

/**
 * @param {Trial} trial
 * @returns {Finding[]}
 */
export function judge(trial) {
  const { scenario, plain, preloaded } = trial;
  const before = at(preloaded, 'before');
  if (!before.answered) return fault('it does not start', before);
  const always = [...compareSnapshots(trial, ['before']), ...compareFlaws(trial, shellFlaws)];
  // The runs part ways here, so nothing later can be compared.
  if (scenario.key && usesKey(plain) && !usesKey(preloaded)) return [...keyTaken(trial), ...always];
  const rules = scenario.signal === 'SIGTSTP' ? judgeStop : scenario.signal ? judgeEnd : judgeAlike;
  return [...rules(trial), ...always, ...compareFlaws(trial, keyFlaws)];
}
