import { checkHangUp, checkInterrupt, checkTerm, checkTermPid } from './exit-checks';
import type { Observation } from './findings';
import { checkSuspend } from './suspend-checks';
import type { ProgramRun } from './program-run';

export interface Check {
  id: string;
  title: string;
  /** It runs only with `--only` or `--all`. */
  optional?: boolean;
  perform: (run: ProgramRun) => Promise<Observation>;
}

export const CHECKS: Check[] = [
  { id: 'intr', title: '^C', perform: (run) => checkInterrupt(run, '^C') },
  { id: 'quit', title: '^\\', perform: (run) => checkInterrupt(run, '^\\') },
  { id: 'susp-fg', title: '^Z, fg', perform: (run) => checkSuspend(run, false) },
  { id: 'susp-bg', title: '^Z, bg', perform: (run) => checkSuspend(run, true) },
  { id: 'term', title: 'SIGTERM', perform: (run) => checkTerm(run, true) },
  { id: 'term-pid', title: 'SIGTERM', optional: true, perform: checkTermPid },
  { id: 'hangup', title: 'hang-up', perform: checkHangUp },
];
