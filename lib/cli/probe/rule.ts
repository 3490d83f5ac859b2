import { isDeepStrictEqual } from 'node:util';
import { show } from '../../base';
import { isUnmet } from '../../testing/inspection';
import { Lab, type Setup } from './lab';

export type Result = 'holds' | 'differs' | 'absent';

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
  /** Resolves if the rule holds or is absent, and throws from `see` or from a wait if it differs. */
  observe: (lab: Lab) => Promise<Absence | void>;
}

export interface Outcome {
  id: string;
  result: Result;
  expected: Result;
  detail: string;
}

class Surprise extends Error {}

/** Compares what the kernel did with what the rule says. */
export function see(what: string, actual: unknown, expected: unknown): void {
  // Copied, so that an array from another realm compares equal.
  const plain = (value: unknown): unknown =>
    Array.isArray(value) ? [...(value as unknown[])] : value;
  if (!isDeepStrictEqual(plain(actual), plain(expected))) {
    throw new Surprise(`${what}: saw ${show(actual)}, not ${show(expected)}`);
  }
}

export async function runRule(
  { id, text, absentOn, observe }: Rule,
  override: Setup = {},
): Promise<Outcome> {
  const expected = absentOn?.includes(process.platform) ? 'absent' : 'holds';
  const lab = new Lab(override);
  try {
    const absence = await observe(lab);
    if (!absence) return { id, result: 'holds', expected, detail: text };
    return {
      id,
      result: 'absent',
      expected: absence.allowed ? 'absent' : expected,
      detail: absence.absent,
    };
  } catch (error) {
    if (!(error instanceof Surprise || isUnmet(error))) throw error;
    return { id, result: 'differs', expected, detail: error.message };
  } finally {
    await lab.close();
  }
}
