// The stress suite, with every core kept busy.
//   run.mjs [--short] [scenario…]
import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { Worker } from 'node:worker_threads';
import { capture, root } from '../../scripts/tools.mjs';
import { exhaustion, fullLinks, kills } from './faults.mjs';
import { crowd, cycles } from './jobs.mjs';
import { launches } from './launcher.mjs';
import { storm } from './storm.mjs';
import { example, repeats, sanitizers } from './suite.mjs';
import { trees } from './trees.mjs';

// Each scenario, with its full size and its short one. A size of 0 leaves it out.
const SCENARIOS = {
  // Each job gives the exact events. Descriptors and the heap stay level, and no process or zombie is left.
  cycles: [cycles, 10_000, 1000],
  // Each of many jobs at once sees only its own signals.
  crowd: [crowd, 200, 200],
  // The test process, the supervisor or the recorder is killed at random. Waits say so, and nothing survives.
  kills: [kills, 300, 30],
  // A job floods its group while the test is blocked. At any end, nothing survives or has to be forced.
  'full-links': [fullLinks, 96, 24],
  // Out of descriptors or ptys, the error is clear, and as many jobs fit afterwards.
  exhaustion: [exhaustion, 1, 1],
  // Under each kind of guard, the terminal and the screen are the user's at each stop and at the end.
  storm: [storm, 1000, 200],
  // No signal is lost or doubled, the terminal is the user's, and nothing is left.
  launcher: [launches, 1000, 100],
  // No member of a tree survives killTree, and no bystander gets a signal.
  trees: [trees, 1000, 100],
  // These three pass each time: the menu's test, the native code's tests under ASan and UBSan, and the whole suite.
  example: [example, 50, 0],
  sanitizers: [sanitizers, Infinity, 1],
  repeats: [repeats, 20, 0],
};

const { values, positionals } = parseArgs({
  options: { short: { type: 'boolean' } },
  allowPositionals: true,
});
const unknown = positionals.find((name) => !Object.hasOwn(SCENARIOS, name));
if (unknown)
  throw new Error(
    `Unknown scenario ${unknown}. The choices are: ${Object.keys(SCENARIOS).join(', ')}.`,
  );

process.chdir(root);
capture('npm', ['run', 'build']);
// Threads, so that they cannot outlive this process.
for (let core = 0; core < availableParallelism(); core++)
  new Worker('for (;;);', { eval: true }).unref();

const results = [];
for (const name of positionals.length > 0 ? positionals : Object.keys(SCENARIOS)) {
  const [scenario, full, short] = SCENARIOS[name];
  const size = values.short ? short : full;
  if (size === 0) continue;
  const began = Date.now();
  const [passed, detail] = await scenario(size).then(
    (text) => [true, text],
    (error) => [false, error.stack],
  );
  console.log(
    `${passed ? 'ok  ' : 'FAIL'}  ${name} (${Math.round((Date.now() - began) / 1000)} s): ${detail}`,
  );
  results.push(passed);
}
const failed = results.filter((passed) => !passed).length;
console.log(`stress: ${results.length - failed} passed, ${failed} failed`);
process.exit(failed > 0 ? 1 : 0);
