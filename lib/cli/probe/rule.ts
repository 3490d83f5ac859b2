import { isDeepStrictEqual } from 'node:util';
import { escapeText, isOneOf, show } from '../../base';
import type { SignalName } from '../../testing';
import { type ProbeJob, RuleContext, type Setup } from './rule-context';

type RuleResult = 'holds' | 'differs' | 'absent' | 'unknown';

/** The evidence that this system has no such feature. */
export interface Absence {
  absent: string;
  /** The rule itself allows for it, whatever the system. */
  allowed?: boolean;
}

export interface Rule {
  id: string;
  text: string;
  /** The systems that are known to lack the feature. */
  absentOn?: NodeJS.Platform[];
  /** Resolves if the rule holds or is absent, and throws from `compare` or from a wait if it differs. */
  observe: (context: RuleContext) => Promise<Absence | void>;
}

export interface RuleOutcome {
  id: string;
  result: RuleResult;
  expected: RuleResult;
  detail: string;
}

class Mismatch extends Error {}

/** Compares what the kernel did with what the rule says. */
export function compare(what: string, actual: unknown, expected: unknown): void {
  // Copied, so that an array from another realm compares equal.
  const plain = (value: unknown): unknown =>
    Array.isArray(value) ? [...(value as unknown[])] : value;
  if (!isDeepStrictEqual(plain(actual), plain(expected))) {
    throw new Mismatch(`${escapeText(what)}: saw ${show(actual)}, not ${show(expected)}`);
  }
}

/** Presses a key. The result of `press` will not do, since on some systems it relies on these rules. */
export async function raises(
  { job, inspection }: ProbeJob,
  key: string | number,
  ...signals: SignalName[]
): Promise<void> {
  await job.press(key);
  compare(`signals from ${JSON.stringify(key)}`, inspection.record.lastKey?.seen ?? [], signals);
}

export async function stopsBy({ job }: ProbeJob, signal: SignalName): Promise<void> {
  compare('cause of the stop', await job.waitForStop(), signal);
}

export async function runRule(
  { id, text, absentOn, observe }: Rule,
  override: Setup = {},
): Promise<RuleOutcome> {
  const expected = absentOn?.includes(process.platform) ? 'absent' : 'holds';
  let context: RuleContext | undefined;
  try {
    context = new RuleContext(override);
    const absence = await observe(context);
    if (!absence) return { id, result: 'holds', expected, detail: text };
    const { allowed, absent: detail } = absence;
    return { id, result: 'absent', expected: allowed ? 'absent' : expected, detail };
  } catch (error) {
    const { message = show(error), code } = (error ?? {}) as Partial<NodeJS.ErrnoException>;
    // A wait that did not come true is a result. Any other error is a failure of the harness.
    const seen =
      error instanceof Mismatch || isOneOf(['ERR_TTYSIG_TIMEOUT', 'ERR_TTYSIG_ENDED'], code);
    if (seen) return { id, result: 'differs', expected, detail: message };
    return { id, result: 'unknown', expected, detail: `It could not be observed: ${message}` };
  } finally {
    await context?.close();
  }
}
