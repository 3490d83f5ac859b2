import { release, type } from 'node:os';
import { beside, styled, print, printJson, tally, wrapText } from '../print';
import { help, parseOptions, select } from '../usage';
import { type RuleOutcome, runRule } from './rule';
import { RULES, SECTIONS } from './rules';

const ID_WIDTH = Math.max(...RULES.map(({ id }) => id.length));

function row({ id, result, expected, detail }: RuleOutcome): string {
  const usual = result === 'holds' ? 'green' : 'yellow';
  const colour = result === 'unknown' ? 'gray' : result === expected ? usual : 'red';
  const text =
    result === expected || result === 'unknown' ? detail : `Expected '${expected}'. ${detail}`;
  const head = `  ${id.padEnd(ID_WIDTH)}  ${styled(colour, result.padEnd(7))}  `;
  return beside(head, ID_WIDTH + 13, text);
}

/** Runs `ttysig probe`, and resolves with the exit status. */
export async function probe(args: string[], known = SECTIONS): Promise<number> {
  const { values, positionals } = parseOptions(args, { json: { type: 'boolean' } });
  if (values.help) return help();
  const all = known.flatMap(({ rules }) => rules);
  const chosen = select('rule', all, positionals);
  const system = `${type()} ${release()} ${process.arch}`;
  const say = values.json ? (): void => undefined : print;

  say(wrapText(`What the terminals of ${system} do`));
  const outcomes: RuleOutcome[] = [];
  for (const section of known) {
    const rules = section.rules.filter((rule) => chosen.includes(rule));
    if (rules.length > 0) say(`\n${styled('bold', wrapText(section.title))}`);
    for (const rule of rules) {
      const outcome = await runRule(rule);
      outcomes.push(outcome);
      say(row(outcome));
    }
  }
  const observed = outcomes.filter(({ result }) => result !== 'unknown');
  const unexpected = observed.filter(({ result, expected }) => result !== expected).length;
  const whole = observed.length === outcomes.length;
  const which = unexpected ? `${unexpected} not` : whole ? 'All' : 'All that were observed are';
  const results = outcomes.map(({ result }) => result);
  const counts = tally(['holds', 'absent', 'differs', 'unknown'], results);
  say(`\n${wrapText(`${counts}. ${which} as expected on this system.`)}`);
  if (values.json) printJson({ system, rules: outcomes });
  return unexpected ? 1 : whole ? 0 : 2;
}
