// Turns waits into what a matcher returns.
import type { Condition, Inspection } from '../testing/inspection';

export interface MatcherResult {
  pass: boolean;
  message: () => string;
}

/** How long to watch for what must not happen, in milliseconds. */
export const WATCH = 250;

/** The result for something that happens. `fault` says how what happened is not what was wanted. */
export async function happens<T>(
  inspection: Inspection,
  condition: Condition<T>,
  goal: string,
  timeout: number | undefined,
  fault: (value: T) => string | undefined = () => undefined,
): Promise<MatcherResult> {
  await inspection.sync();
  const outcome = await inspection.attempt(condition, { timeout });
  if ('unmet' in outcome) return { pass: false, message: () => outcome.unmet().message };
  const wrong = fault(outcome.value);
  const headline = wrong ? `${goal}, but it ${wrong}` : `not ${goal}, but it did`;
  const message = (): string =>
    `Expected ${inspection.command} ${headline}.\n${inspection.describe()}`;
  return { pass: !wrong, message };
}

/** The result for a state. Under `.not`, `condition` is the opposite state. */
export async function becomes<T>(
  inspection: Inspection,
  condition: Condition<T>,
  negated: boolean,
  timeout: number | undefined,
): Promise<MatcherResult> {
  const outcome = await inspection.attempt(condition, { timeout });
  return 'value' in outcome
    ? { pass: !negated, message: () => '' }
    : { pass: negated, message: () => outcome.unmet().message };
}
