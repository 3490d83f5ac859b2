import { integer, isOneOf, keysOf, MAX_INT, unknownName, wrongType, wrongValue } from '../base';
import { ORIGINS } from '../base/enums';
import { type Settings, tcgetattr, type Termios } from '../termios';
import type { Job, Pattern, Screen, SignalEvent, SignalName, WantedStyle } from '../testing';
import { canonicalSignal, describeExit, inspect, type Inspection } from '../testing/inspection';
import { becomes, happens, isDelivered, type MatcherResult, WATCH } from './results';

/** Options of every matcher. */
export interface MatcherOptions {
  /** How long to wait, in milliseconds. */
  timeout?: number | undefined;
}

/** Options of `toReceiveSignal`. With `pid` or `times` it looks at the `deliveries` of a traced job. */
export interface SignalOptions extends MatcherOptions {
  origin?: SignalEvent['origin'] | undefined;
  /** The process that gets the signal. By default the program itself. */
  pid?: number | undefined;
  /** Exactly how often, since the job's start. By default once or more. */
  times?: number | undefined;
}

/** Options of `toShow`. */
export interface ShowOptions extends MatcherOptions {
  /** What all of the text must look like. The parts that are left out may be anything. */
  style?: WantedStyle | undefined;
}

/** Options of `toHaveRestoredTerminal`. */
export interface RestoredOptions extends MatcherOptions {
  /** The screen's modes must be a new terminal's too: the cursor is visible, lines wrap, text is plain, and so on. */
  screen?: boolean | undefined;
}

/** How a job is expected to end. A number is a `code`. */
export type ExpectedExit = number | { code: number } | { signal: SignalName };

interface Context {
  isNot?: boolean;
}

function inspectionOf(job: unknown, options: MatcherOptions, ...more: string[]): Inspection {
  const inspection = inspect(job, 'The value in expect()');
  keysOf('options', options, ['timeout', ...more]);
  return inspection;
}

/** A terminal that is gone has no settings, so `.not` must not pass by that. */
const assertTerminal = (inspection: Inspection): unknown =>
  inspection.withTerminal('to show its settings', tcgetattr);

const timeoutFor = ({ isNot }: Context, { timeout }: MatcherOptions): number | undefined =>
  timeout ?? (isNot ? WATCH : undefined);

/** For `expect.extend(matchers)`, in Jest or Vitest. `JobMatchers` describes each. */
export const matchers = {
  async toReceiveSignal(
    this: Context,
    job: unknown,
    name: SignalName,
    options: SignalOptions = {},
  ): Promise<MatcherResult> {
    const inspection = inspectionOf(job, options, 'origin', 'pid', 'times');
    const { origin, times } = options;
    if (origin !== undefined && !isOneOf(ORIGINS, origin))
      throw unknownName('origin', origin, ORIGINS);
    // Also a pid that is undefined by mistake, which must not quietly stand for the whole group.
    if ('pid' in options || times !== undefined) {
      const wanted = {
        signal: canonicalSignal(name),
        origin,
        pid: 'pid' in options ? integer('pid', options.pid, 1, MAX_INT) : (job as Job).pid,
        times: times === undefined ? undefined : integer('times', times, 0, MAX_INT),
      };
      return isDelivered(inspection, wanted, timeoutFor(this, options));
    }
    const condition = inspection.condition('signal')(canonicalSignal(name), origin);
    return happens(inspection, condition, condition.goal(), timeoutFor(this, options));
  },

  async toBeStopped(
    this: Context,
    job: unknown,
    signal?: SignalName,
    options: MatcherOptions = {},
  ): Promise<MatcherResult> {
    const inspection = inspectionOf(job, options);
    const wanted = signal === undefined ? undefined : canonicalSignal(signal);
    const goal = wanted ? `to stop by ${wanted}` : 'to stop';
    const condition = inspection.condition('stop')();
    return happens(inspection, condition, goal, timeoutFor(this, options), (seen) =>
      seen === (wanted ?? seen) ? undefined : `stopped by ${seen}`,
    );
  },

  async toExitWith(
    job: unknown,
    wanted: ExpectedExit,
    options: MatcherOptions = {},
  ): Promise<MatcherResult> {
    const inspection = inspectionOf(job, options);
    const expected = typeof wanted === 'number' ? { code: wanted } : wanted;
    if (typeof expected !== 'object')
      throw wrongType('The expected exit', "a code, { code } or { signal: 'SIGINT' }", expected);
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

  async toShow(
    this: Context,
    job: unknown,
    wanted: Pattern | ((screen: Screen) => boolean),
    options: ShowOptions = {},
  ): Promise<MatcherResult> {
    const inspection = inspectionOf(job, options, 'style');
    const shown = inspection.condition('screen');
    return becomes(
      inspection,
      (not) => shown(wanted, not, options.style),
      this.isNot,
      options.timeout,
    );
  },

  async toHaveSettings(
    this: Context,
    job: unknown,
    settings: Settings | Termios,
    options: MatcherOptions = {},
  ): Promise<MatcherResult> {
    const inspection = inspectionOf(job, options);
    assertTerminal(inspection);
    const has = inspection.condition('settings');
    return becomes(inspection, (not) => has(settings, not), this.isNot, options.timeout);
  },

  async toHaveRestoredTerminal(
    this: Context,
    job: unknown,
    options: RestoredOptions = {},
  ): Promise<MatcherResult> {
    const inspection = inspectionOf(job, options, 'screen');
    assertTerminal(inspection);
    const restored = inspection.condition('restored');
    return becomes(inspection, (not) => restored(options.screen, not), this.isNot, options.timeout);
  },
};
