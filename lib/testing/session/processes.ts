import { addon, systemError, unsupported } from '../../base';
import type { JobProcess } from '../types';
import type { TraceRecord } from './deliveries';

/** As native/common/processes.h numbers them. */
const STATES = ['busy', 'asleep', 'stopped', 'dead'] as const;

export interface ListedProcess extends JobProcess {
  argv: string[];
  /** It uses the processor, or waits for it. */
  busy: boolean;
  /** It is in a wait that a stop signal does not end. */
  uninterruptible: boolean;
}

function listError(errno: number): Error {
  const error = systemError(errno, 'listing processes');
  if (error.code !== 'ENOSYS') return error;
  return unsupported(
    'Processes cannot be listed here: /proc is missing, or is that of another pid namespace.',
  );
}

/** The live processes of a session, but for `except`. */
export function listProcesses(session: number, except: number[]): ListedProcess[] {
  const list = addon().listSession(session);
  if (typeof list === 'number') throw listError(list);
  return list
    .filter(([pid]) => !except.includes(pid))
    .map(([pid, ppid, pgid, state, argv, uninterruptible]) => ({
      pid,
      ppid,
      pgid,
      state: STATES[state] === 'stopped' ? 'stopped' : 'running',
      command: argv.replaceAll('\0', ' ').trimEnd(),
      argv: argv.replace(/\0+$/, '').split('\0'),
      busy: STATES[state] === 'busy',
      uninterruptible,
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

/** The path or the name of a process's executable, or '' if the system does not tell. */
export const programOf = (pid: number): string => addon().programOf(pid);

/**
 * The shortest time-out, in milliseconds, with which a process is blocked, if the system tells.
 * For one of at most `limit`, it need not tell of every thread.
 */
export function sleepOf(pid: number, limit: number): number | undefined {
  const time = addon().sleepOf(pid, limit);
  return time < 0 ? undefined : time;
}
