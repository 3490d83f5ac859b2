import { addon, systemError } from '../../base';
import type { JobProcess } from '../types';
import type { TraceRecord } from './deliveries';

/** As native/common/processes.h numbers them. */
const BUSY = 0;
const STOPPED = 2;

export type ListedProcess = JobProcess & { busy: boolean };

/** The live processes of a session, but for `except`. `busy` ones are using the processor. */
export function listProcesses(session: number, except: number[]): ListedProcess[] {
  const list = addon().listSession(session);
  if (typeof list === 'number') throw systemError(list, 'listing processes');
  return list
    .filter(([pid]) => !except.includes(pid))
    .map(([pid, ppid, pgid, state, argv]) => ({
      pid,
      ppid,
      pgid,
      state: state === STOPPED ? 'stopped' : 'running',
      command: argv.replaceAll('\0', ' ').trimEnd(),
      busy: state === BUSY,
    }));
}

/** The system shows a process as stopped also while the tracer has it in its hands for a moment. */
export function withoutTraceStops(
  list: ListedProcess[],
  trace: TraceRecord | undefined,
): ListedProcess[] {
  return list.map((one) =>
    one.state === 'stopped' && trace && !trace.stopped.has(one.pid)
      ? { ...one, state: 'running', busy: true }
      : one,
  );
}
