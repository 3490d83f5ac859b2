import { availableParallelism } from 'node:os';

// With this set, Node takes twice as long to start. The suite starts thousands, and none uses the network.
delete process.env.NODE_EXTRA_CA_CERTS;

const full = Boolean(process.env.TTYSIG_FULL);

export default {
  roots: ['test'],
  testMatch: ['**/*.test.ts'],
  transform: { '\\.ts$': '<rootDir>/test/transform.cjs' },
  setupFilesAfterEnv: ['<rootDir>/test/setup.ts'],
  // Every wait has a limit of its own, with a better message.
  testTimeout: 120_000,
  // A worker that nothing holds can still take more than Jest's 500 ms to free its heap on a busy machine.
  workerGracefulExitTimeout: 30_000,
  // Many tests wait for other processes, so each core can serve four. At their full size they work more.
  maxWorkers: Math.min(8, (full ? 1.5 : 4) * availableParallelism()) | 0,
  maxConcurrency: full ? 4 : 8,
  // A global is slow to reach from Jest's sandbox, and the emulator uses these for each cell.
  sandboxInjectedGlobals: ['Math', 'Uint8Array', 'Uint32Array'],
};
