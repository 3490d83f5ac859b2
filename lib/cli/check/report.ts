import { escapeText } from '../../base';
import { beside, styled, type TextStyle } from '../print';

type Verdict = 'pass' | 'warn' | 'fail' | 'skip';

/** One entry of `check --json`. The program's text in it is already escaped. */
export interface CheckResult {
  id: string;
  verdict: Verdict;
  detail: string;
  advice?: string;
}

const COLOURS: Record<Verdict, TextStyle> = {
  pass: 'green',
  warn: 'yellow',
  fail: 'red',
  skip: 'gray',
};
/** The columns of a row's head, but for the id. */
const HEAD = 19;
const ID_WIDTH = 7;

/** `ids` are those of all the report's rows. */
export function textRow(
  { id, verdict, detail, advice }: CheckResult,
  title: string,
  ids: string[],
): string {
  const width = Math.max(ID_WIDTH, ...ids.map(({ length }) => length));
  const text = advice === undefined ? detail : `${detail}\nTo mend: ${advice}`;
  const head = `  ${styled(COLOURS[verdict], verdict)}  ${id.padEnd(width)}  ${title.padEnd(7)}  `;
  return beside(head, HEAD + width, text);
}

function xml(text: string): string {
  return escapeText(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function testCase({ id, verdict, detail, advice }: CheckResult, suite: string): string {
  const whole = xml(advice === undefined ? detail : `${detail} To mend: ${advice}`);
  const body = {
    pass: `<system-out>${whole}</system-out>`,
    warn: `<system-out>Warning: ${whole}</system-out>`,
    fail: `<failure message="${xml(detail)}">${whole}</failure>`,
    skip: `<skipped message="${whole}"/>`,
  }[verdict];
  return `    <testcase classname="${suite}" name="${id}">${body}</testcase>`;
}

export function junit(command: string[], results: CheckResult[]): string {
  const count = (wanted: Verdict): number =>
    results.filter(({ verdict }) => verdict === wanted).length;
  const totals = `tests="${results.length}" failures="${count('fail')}" errors="0"`;
  const suite = xml(`ttysig check -- ${command.join(' ')}`);
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${totals}>`,
    `  <testsuite name="${suite}" ${totals} skipped="${count('skip')}">`,
    ...results.map((result) => testCase(result, suite)),
    '  </testsuite>',
    '</testsuites>',
  ].join('\n');
}
