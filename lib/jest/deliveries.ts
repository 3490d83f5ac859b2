// The matcher's result for the signals that one process got.
import type { Delivery, SignalName } from '../testing';
import type { Inspection } from '../testing/inspection';
import { type MatcherResult, WATCH } from './results';

export interface Wanted {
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

export async function isDelivered(
  inspection: Inspection,
  { pid, signal, origin, times }: Wanted,
  timeout: number | undefined,
): Promise<MatcherResult> {
  const trace = inspection.trace('toReceiveSignal with pid or times');
  const count = (): number => trace.count(pid, signal, origin);
  const what = `${signal}${origin ? ` with origin '${origin}'` : ''}`;
  const goal = `to get ${what}${times === undefined ? '' : ` exactly ${often(times)}`}`;

  await inspection.sync();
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
