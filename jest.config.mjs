import { spawnSync } from 'node:child_process';
import { availableParallelism } from 'node:os';

// With this set, Node takes twice as long to start. The suite starts thousands, and none uses the network.
delete process.env.NODE_EXTRA_CA_CERTS;

// `check` reads the whole process table up to a hundred times a second, so each of its tests would pay for the
// processes of all the others. A pid namespace hides them. Without one, fewer tests run at once.
const UNSHARE = 'unshare --user --map-root-user --pid --fork --mount-proc --kill-child';
const isolates =
  !process.env.TTYSIG_FULL && spawnSync('sh', ['-c', `${UNSHARE} true`]).status === 0;
process.env.TTYSIG_ISOLATE = isolates ? UNSHARE : '';

export default {
  roots: ['test'],
  testMatch: ['**/*.test.ts'],
  transform: { '\\.ts$': '<rootDir>/test/transform.cjs' },
  setupFilesAfterEnv: ['<rootDir>/test/setup.ts'],
  // Every wait has a limit of its own, with a better message.
  testTimeout: 120_000,
  // A worker that nothing holds can still take more than Jest's 500 ms to free its heap on a busy machine.
  workerGracefulExitTimeout: 30_000,
  // Many tests wait for other processes, so each core can serve four.
  maxWorkers: Math.min(8, (isolates ? 4 : 1.5) * availableParallelism()) | 0,
  maxConcurrency: isolates ? 8 : 4,
  // A global is slow to reach from Jest's sandbox, and the emulator uses these for each cell.
  sandboxInjectedGlobals: ['Math', 'Uint8Array', 'Uint32Array'],
};
