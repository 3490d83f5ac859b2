// Turns waits into what a matcher returns.
import { type Condition, type Inspection, isUnmet } from '../testing/inspection';

export interface Verdict {
  pass: boolean;
  message: () => string;
}

/** How long to watch for what must not happen, in milliseconds. */
export const WATCH = 250;

/** A wait's result or its complaint. A failure of the harness is thrown, so that `.not` cannot pass by it. */
export async function attempt<T>(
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
export async function happens<T>(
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
export async function becomes<T>(
  inspection: Inspection,
  condition: Condition<T>,
  negated: boolean,
  timeout: number | undefined,
): Promise<Verdict> {
  const outcome = await attempt(inspection, condition, timeout);
  return 'value' in outcome
    ? { pass: !negated, message: () => '' }
    : { pass: negated, message: () => outcome.complaint };
}
