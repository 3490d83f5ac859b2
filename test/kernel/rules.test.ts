// Every rule of `ttysig probe`, on real ptys.
import { expect, test } from '@jest/globals';
import { JOB_RULES } from '../../lib/cli/probe/job-rules';
import { runRule } from '../../lib/cli/probe/rule';
import { RULES } from '../../lib/cli/probe/rules';
import { canTrace, timeout } from '../helpers';
import { concurrentIf, volume } from '../speed';

const holdsWith = (options) => async (rule) => {
  const outcome = await runRule(rule, { timeout, ...options });
  expect(outcome).toEqual({ ...outcome, id: rule.id, result: outcome.expected });
};

test.concurrent.each(RULES)('$id: $text', holdsWith({}));

/** Those that a tracer could change, since they stop, continue or kill a process. */
const ABOUT_DELIVERY = RULES.filter(
  (rule) => JOB_RULES.includes(rule) || /^(intr|quit|susp|whole-job|catch-ignore)/.test(rule.id),
);

concurrentIf(canTrace, 'only Linux can trace').each(volume(ABOUT_DELIVERY, RULES))(
  '$id, under the tracer',
  holdsWith({ trace: true }),
);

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
