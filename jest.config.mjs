export default {
  roots: ['test'],
  testMatch: ['**/*.test.ts'],
  transform: { '\\.ts$': ['ts-jest', { tsconfig: 'test/tsconfig.json' }] },
  setupFilesAfterEnv: ['<rootDir>/test/setup.ts'],
  // Every wait has a limit of its own, with a better message.
  testTimeout: 120_000,
  // A worker that nothing holds can still take more than Jest's 500 ms to free its heap on a busy machine.
  workerGracefulExitTimeout: 30_000,
  // Most tests wait for other processes, so even a small machine gains from a second worker.
  maxWorkers: Math.max(2, Math.min(8, (await import('node:os')).availableParallelism() - 1)),
};
