// Tries protect() and `ttysig check` on real programs. --help lists the options.
import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, constants, tmpdir } from 'node:os';
import { runCheck } from './check.mjs';
import { readOptions, USAGE, UsageError } from './options.mjs';
import { runProtect } from './protect/compare.mjs';
import { runStarts } from './starts/compare.mjs';
import { closeAll } from './terminal.mjs';

async function runParts(options) {
  const spinners = Array.from({ length: options.busy ? availableParallelism() : 0 }, () =>
    spawn('sh', ['-c', 'while kill -0 $PPID; do :; done 2>/dev/null'], { stdio: 'ignore' }),
  );
  try {
    for (const part of options.parts) {
      const scratch = mkdtempSync(`${tmpdir()}/ttysig-corpus-`);
      process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
      await { protect: runProtect, starts: runStarts, check: runCheck }[part]({
        ...options,
        scratch,
      });
    }
  } finally {
    for (const spinner of spinners) spinner.kill();
  }
}

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
  process.once(signal, () => {
    closeAll();
    process.exit(128 + constants.signals[signal]);
  });

try {
  const options = readOptions(process.argv.slice(2));
  if (options.help) console.log(USAGE);
  else await runParts(options);
} catch (error) {
  if (!(error instanceof UsageError)) throw error;
  console.error(error.message);
  process.exitCode = 2;
}
