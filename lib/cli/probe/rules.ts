import { INPUT_RULES } from './input-rules';
import { JOB_RULES } from './job-rules';
import type { Rule } from './rule';
import { SIGNAL_RULES } from './signal-rules';

export const SECTIONS: { title: string; rules: Rule[] }[] = [
  { title: 'Characters that raise signals', rules: SIGNAL_RULES },
  { title: 'The other special characters', rules: INPUT_RULES },
  { title: 'Job control', rules: JOB_RULES },
];

export const RULES: Rule[] = SECTIONS.flatMap(({ rules }) => rules);
