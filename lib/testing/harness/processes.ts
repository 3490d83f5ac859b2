import { addon, systemError, unsupported } from '../../base';
import { PROCESS_STATES } from '../../base/enums';
import type { JobProcess } from '../types';
import { NO_PROC } from '../unsupported-options';
import type { TraceRecord } from './record';

export type JobPids = Record<'pid' | 'recorder' | 'supervisor', number>;

export interface ListedProcess extends JobProcess {
  argv: string[];
  /** It uses the processor, or waits for it. */
  busy: boolean;
  /** It is in a wait that a stop signal does not end. */
  uninterruptible: boolean;
  /** It has left the job's session. */
  detached: boolean;
}

/** The live processes of a job, without the harness's own: those of `session`, or all under `reaper`. */
export function listProcesses(
  { pid: program, recorder, supervisor }: JobPids,
  session: number,
  reaper?: number,
): ListedProcess[] {
  const list = reaper ? addon().listDescendants(reaper) : addon().listSession(session);
  if (typeof list === 'number') {
    const error = systemError(list, 'listing processes');
    if (error.code !== 'ENOSYS') throw error;
    throw unsupported(`Processes cannot be listed here: ${NO_PROC}.`);
  }
  // Ours are the supervisor, its children, and theirs. The program is such a child too.
  const parents = [
    supervisor,
    ...list.flatMap(([pid, ppid]) => (ppid === supervisor && pid !== program ? pid : [])),
  ];
  const isOurs = (pid: number, ppid: number): boolean =>
    pid === supervisor || pid === recorder || (pid !== program && parents.includes(ppid));
  return list.flatMap(([pid, ppid, pgid, state, argv, uninterruptible]) => {
    const sid = reaper ? addon().getsid(pid) : session;
    // Without a session, it has ended since the list was made.
    if (sid < 0 || isOurs(pid, ppid)) return [];
    return {
      pid,
      ppid,
      pgid,
      state: PROCESS_STATES[state] === 'stopped' ? 'stopped' : 'running',
      command: argv.replaceAll('\0', ' ').trimEnd(),
      argv: argv.replace(/\0+$/, '').split('\0'),
      busy: PROCESS_STATES[state] === 'busy',
      uninterruptible,
      detached: sid !== session,
    };
  });
}

/** A process as users get it. */
export function toJobProcess({ pid, ppid, pgid, state, command }: ListedProcess): JobProcess {
  return { pid, ppid, pgid, state, command };
}

/** The system shows a process as stopped also while the tracer holds it for a moment: ptrace(2), "Stopped states". */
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

/**
 * The shortest time-out, in milliseconds, with which a process is blocked, if the system tells.
 * For one of at most `limit`, it need not tell of every thread.
 */
export function sleepOf(pid: number, limit: number): number | undefined {
  const time = addon().sleepOf(pid, limit);
  return time < 0 ? undefined : time;
}
