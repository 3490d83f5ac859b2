// Stands in for the line that `check` advises, in the run that tries it.
import { writeFileSync } from 'node:fs';
import { protect } from '../index';
import { isPackageManager } from './check/processes';

const { everywhere, keys, receipt } = JSON.parse(process.env.TTYSIG_CHECK_LINE ?? '{}') as {
  receipt?: string;
  everywhere?: boolean;
  keys?: ('intr' | 'quit' | 'susp')[];
};
if (receipt && (everywhere || !isPackageManager(process.argv[1] ?? ''))) {
  protect(keys && { keys });
  writeFileSync(receipt, '');
}
