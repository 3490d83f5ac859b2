// Every rule of `ttysig probe`, on real ptys.
import { describe, expect, test } from '@jest/globals';
import { runRule } from '../../lib/cli/probe/rule';
import { RULES, SECTIONS } from '../../lib/cli/probe/rules';
import { describeTraced, timeout } from '../helpers';

describe.each(SECTIONS)('$title', ({ rules }) => {
  test.each(rules)('$id: $text', async (rule) => {
    const outcome = await runRule(rule, { timeout });
    expect(outcome).toEqual({ ...outcome, id: rule.id, result: outcome.expected });
  });
});

describeTraced('under the tracer', () => {
  test.each(RULES)('$id', async (rule) => {
    const outcome = await runRule(rule, { timeout, trace: true });
    expect(outcome).toEqual({ ...outcome, id: rule.id, result: outcome.expected });
  });
});

const noIsig = { settings: { isig: false } };
const noIcanon = { settings: { icanon: false } };
const orphaned = { orphaned: true, timeout: 300 };

test.each(
  Object.entries({
    intr: noIsig,
    quit: noIsig,
    'quit-core': noIsig,
    susp: orphaned,
    dsusp: { settings: { susp: '^Y' } },
    // FreeBSD looks for STATUS before INTR.
    status: { settings: process.platform === 'freebsd' ? { iexten: false } : { intr: '^T' } },
    'whole-job': noIsig,
    'foreground-only': { background: true },
    discarded: noIsig,
    'needs-isig': { settings: { isig: true } },
    remapped: { settings: { intr: '^C' } },
    disabled: { settings: { intr: '^C' } },
    flush: { settings: { noflsh: true } },
    'catch-ignore': { catches: [] },
    erase: noIcanon,
    kill: noIcanon,
    eof: noIcanon,
    nl: noIcanon,
    eol: { settings: { eol: null } },
    cr: { settings: { igncr: false } },
    'needs-icanon': { settings: { icanon: true } },
    'stop-start': { settings: { ixon: false } },
    'flow-out': { settings: { stop: '^A' } },
    'min-time': { settings: { min: 0, time: 0 } },
    'system-v': { settings: { erase: '^H' } },
    escape: { settings: { iexten: false }, catches: ['SIGINT'] },
    tstp: { settings: { echo: true } },
    'tstp-group': orphaned,
    ttin: { background: false, timeout: 300 },
    'ttou-write': { settings: { tostop: false }, timeout: 300 },
    'ttou-modes': { background: false, timeout: 300 },
    orphan: { orphaned: false, timeout: 300 },
    hangup: { catches: [] },
    winch: { background: true },
  }),
)('%s differs when its precondition is broken', async (id, sabotage) => {
  const outcome = await runRule(
    RULES.find((rule) => rule.id === id),
    { timeout, ...sabotage },
  );
  expect(outcome).toMatchObject({ result: 'differs', detail: expect.stringMatching(/saw|wait/) });
});
