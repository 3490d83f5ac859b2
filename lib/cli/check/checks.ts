import { hangUp, interrupt, terminate, terminateFirst } from './endings';
import type { Observation } from './findings';
import { suspend } from './stops';
import type { Subject } from './subject';

export interface Check {
  id: string;
  title: string;
  /** It runs only with `--only` or `--all`. */
  optional?: boolean;
  run: (subject: Subject) => Promise<Observation>;
}

export const CHECKS: Check[] = [
  { id: 'intr', title: '^C', run: (subject) => interrupt(subject, '^C') },
  { id: 'quit', title: '^\\', run: (subject) => interrupt(subject, '^\\') },
  { id: 'susp-fg', title: '^Z, fg', run: (subject) => suspend(subject, false) },
  { id: 'susp-bg', title: '^Z, bg', run: (subject) => suspend(subject, true) },
  { id: 'term', title: 'SIGTERM', run: (subject) => terminate(subject, true) },
  { id: 'term-pid', title: 'SIGTERM', optional: true, run: terminateFirst },
  { id: 'hangup', title: 'hang-up', run: hangUp },
];
