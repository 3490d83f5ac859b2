import { integer, isOneOf, keysOf, unknownName, wrongType, wrongValue } from '../base';
import { type Settings } from '../termios';
import {
  canonicalSignal,
  type Condition,
  describeExit,
  inspect,
  type Inspection,
  isUnmet,
  ORIGINS,
} from '../testing/inspection';
import type { SignalEvent, SignalName } from '../testing';

/** Options of every matcher. */
export interface MatcherOptions {
  /** How long to wait, in milliseconds. */
  timeout?: number | undefined;
}

/** How a job is expected to end. */
export type ExpectedExit = { code: number } | { signal: SignalName };

interface Context {
  isNot?: boolean;
}

interface Verdict {
  pass: boolean;
  message: () => string;
}

/** How long `.not` watches for what must not happen, in milliseconds. */
const WATCH = 250;

function inspectionOf(job: unknown, options: MatcherOptions, ...more: string[]): Inspection {
  const inspection = inspect(job, 'The value in expect()');
  keysOf('options', options, ['timeout', ...more]);
  return inspection;
}

/** A wait's result or its complaint. A failure of the harness is thrown, so that `.not` cannot pass by it. */
async function attempt<T>(
  inspection: Inspection,
  condition: Condition<T>,
  timeout: number | undefined,
): Promise<{ value: T } | { complaint: string }> {
  try {
    return { value: await inspection.until(condition, { timeout }) };
  } catch (error) {
    if (isUnmet(error)) return { complaint: error.message };
    throw error;
  }
}

/** The verdict on something that happens. `fault` says how what happened is not what was wanted. */
async function happens<T>(
  inspection: Inspection,
  condition: Condition<T>,
  goal: string,
  timeout: number | undefined,
  fault: (value: T) => string | undefined = () => undefined,
): Promise<Verdict> {
  await inspection.sync();
  const outcome = await attempt(inspection, condition, timeout);
  if ('complaint' in outcome) return { pass: false, message: () => outcome.complaint };
  const wrong = fault(outcome.value);
  const headline = wrong ? `${goal}, but it ${wrong}` : `not ${goal}, but it did`;
  const message = `Expected ${inspection.command} ${headline}.\n${inspection.describe()}`;
  return { pass: !wrong, message: () => message };
}

/** The verdict on a state. Under `.not`, `condition` is the opposite state. */
async function becomes<T>(
  inspection: Inspection,
  condition: Condition<T>,
  negated: boolean,
  timeout: number | undefined,
): Promise<Verdict> {
  // Throws if the terminal is gone, which is neither state.
  inspection.withTerminal(condition.goal(), () => undefined);
  const outcome = await attempt(inspection, condition, timeout);
  return 'value' in outcome
    ? { pass: !negated, message: () => '' }
    : { pass: negated, message: () => outcome.complaint };
}

const patience = ({ isNot }: Context, { timeout }: MatcherOptions): number | undefined =>
  timeout ?? (isNot ? WATCH : undefined);

/** For `expect.extend(matchers)`, in Jest or Vitest. `JobMatchers` describes each. */
export const matchers = {
  async toReceiveSignal(
    this: Context,
    job: unknown,
    name: SignalName,
    options: MatcherOptions & { origin?: SignalEvent['origin'] | undefined } = {},
  ): Promise<Verdict> {
    const inspection = inspectionOf(job, options, 'origin');
    const { origin } = options;
    if (origin !== undefined && !isOneOf(ORIGINS, origin))
      throw unknownName('origin', origin, ORIGINS);
    const condition = inspection.condition('signal')(canonicalSignal(name), origin);
    return happens(inspection, condition, condition.goal(), patience(this, options));
  },

  async toBeStopped(
    this: Context,
    job: unknown,
    signal?: SignalName,
    options: MatcherOptions = {},
  ): Promise<Verdict> {
    const inspection = inspectionOf(job, options);
    const wanted = signal === undefined ? undefined : canonicalSignal(signal);
    return happens(
      inspection,
      inspection.condition('stop')(),
      wanted ? `to stop by ${wanted}` : 'to stop',
      patience(this, options),
      (seen) => (seen === (wanted ?? seen) ? undefined : `stopped by ${seen}`),
    );
  },

  async toExitWith(
    job: unknown,
    expected: ExpectedExit,
    options: MatcherOptions = {},
  ): Promise<Verdict> {
    const inspection = inspectionOf(job, options);
    keysOf('The expected exit', expected, ['code', 'signal'], 'key');
    if (Object.keys(expected).length !== 1)
      throw wrongValue('The expected exit', 'either { code } or { signal }', expected);
    const code = 'code' in expected ? integer('code', expected.code, 0, 255) : null;
    const signal = 'signal' in expected ? canonicalSignal(expected.signal) : null;
    const goal = signal ? `to die by ${signal}` : `to exit with status ${code}`;
    return happens(inspection, inspection.condition('exit')(), goal, options.timeout, (seen) =>
      seen.code === code && seen.signal === signal ? undefined : describeExit(seen),
    );
  },

  async toHaveSettings(
    this: Context,
    job: unknown,
    settings: Settings,
    options: MatcherOptions = {},
  ): Promise<Verdict> {
    const inspection = inspectionOf(job, options);
    const negated = this.isNot ?? false;
    return becomes(
      inspection,
      inspection.condition('settings')(settings, negated),
      negated,
      options.timeout,
    );
  },

  async toHaveRestoredTerminal(
    this: Context,
    job: unknown,
    options: MatcherOptions = {},
  ): Promise<Verdict> {
    const inspection = inspectionOf(job, options);
    const negated = this.isNot ?? false;
    const goal = negated
      ? "to change the terminal's settings"
      : "to restore the terminal's settings";
    const condition = inspection.condition('termios')(
      goal,
      (now) => inspection.changedModes(now),
      negated,
    );
    return becomes(inspection, condition, negated, options.timeout);
  },
};
