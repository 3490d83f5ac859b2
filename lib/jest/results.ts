// Turns waits into what a matcher returns.
import { invalid } from '../base';
import type { Delivery, SignalName } from '../testing';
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

/** The result for a state. Under `.not` it must go, if it is there, and then stay away. */
export async function becomes<T>(
  inspection: Inspection,
  conditionFor: (negated: boolean) => Condition<T>,
  isNot: boolean | undefined,
  timeout: number | undefined,
): Promise<MatcherResult> {
  const [there, gone] = [conditionFor(false), conditionFor(true)];
  await inspection.sync();
  const mustGo = isNot && gone.check(true) === undefined;
  if (mustGo || !isNot) {
    const outcome = await inspection.attempt(isNot ? gone : there, { timeout });
    if ('unmet' in outcome) return { pass: Boolean(isNot), message: () => outcome.unmet().message };
    if (!isNot) return { pass: true, message: () => '' };
  }
  // A closed job's screen stays as it is.
  if (inspection.closed) return { pass: false, message: () => '' };
  // A time-out that was for the going is no time to watch for.
  const watch = mustGo || timeout === Infinity ? Math.min(timeout ?? WATCH, WATCH) : timeout;
  const outcome = await inspection.attempt(there, { timeout: watch ?? WATCH });
  if ('unmet' in outcome) return { pass: false, message: () => '' };
  const report = inspection.describe(there.showsScreen);
  const message = `Expected ${inspection.command} not ${there.goal()}, but it did${mustGo ? ' again' : ''}.\n${report}`;
  return { pass: true, message: () => message };
}

interface Wanted {
  pid: number;
  signal: SignalName;
  origin: Delivery['origin'] | undefined;
  times: number | undefined;
}

const SHOWN = 12;
/** In milliseconds. */
const POLL = 10;

const often = (count: number): string => (count === 1 ? 'once' : `${count} times`);

/** Watches until `isOver`, until the process has gone, or until the job has been idle for a while. */
async function watch(
  inspection: Inspection,
  pid: number,
  isOver: () => boolean,
  timeout?: number,
): Promise<void> {
  let idleSamples = 0;
  const check = (timed: boolean): true | undefined => {
    if (isOver()) return true;
    if (!timed) return undefined;
    const processes = inspection.processes();
    // On a loaded machine, a wrapper may be waiting for the processor to relay the signal.
    if (!processes.some((one) => one.busy && one.pid !== pid)) idleSamples++;
    return idleSamples > WATCH / POLL || !processes.some((one) => one.pid === pid) || undefined;
  };
  await inspection.attempt(
    { goal: () => 'to come to rest', check, retryIn: () => POLL },
    { timeout },
  );
  await inspection.sync();
}

/** The result for the signals that one process got. */
export async function isDelivered(
  inspection: Inspection,
  { pid, signal, origin, times }: Wanted,
  timeout: number | undefined,
): Promise<MatcherResult> {
  const trace = inspection.trace('toReceiveSignal with pid or times');
  const count = (): number => trace.count(pid, signal, origin);
  const what = `${signal}${origin ? ` with origin '${origin}'` : ''}`;
  const goal = `to get ${what}${times === undefined ? '' : ` exactly ${often(times)}`}`;

  const isLive = (await inspection.settledProcesses()).some((one) => one.pid === pid);
  if (!isLive && !trace.ended.has(pid) && !trace.deliveries.some((one) => one.pid === pid)) {
    throw invalid(
      `Process ${pid} is not known to have been in the job of ${inspection.command}, so its signals were not seen. One that has left the session is seen only with \`descendants\`.`,
    );
  }
  const reached = await inspection.attempt(
    {
      goal: () => goal,
      check: () => count() >= (times ?? 1) || undefined,
      impossible: () => inspection.finished,
    },
    { timeout },
  );
  if ('value' in reached && times !== undefined)
    await watch(inspection, pid, () => count() > times || inspection.finished, timeout);

  const seen = count();
  const pass = times === undefined ? seen > 0 : seen === times;
  const message = (): string => {
    const all = trace.deliveries.filter((one) => one.signal === signal);
    const list = all
      .slice(-SHOWN)
      .map((one) => `to ${one.pid} (${one.sender ? `pid ${one.sender}` : one.origin})`);
    const headline = pass ? `not ${goal}, but it did` : `${goal}, but it got it ${often(seen)}`;
    return [
      `Expected process ${pid} of ${inspection.command} ${headline}.`,
      inspection.describe(),
      `  ${signal}:  ${all.length > SHOWN ? '…, ' : ''}${list.join(', ') || 'to no process'}`,
    ].join('\n');
  };
  return { pass, message };
}
