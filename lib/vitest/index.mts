// For Vitest's `setupFiles`: registers the matchers, and closes the jobs that tests forget.
import { afterAll, beforeEach, expect } from 'vitest';
import { matchers } from '../jest/index.js';
import { Cleanup } from '../testing/inspection.js';

// Their types come with this import too.
export type {} from '../jest/index.js';

expect.extend(matchers);

const cleanup = new Cleanup();
beforeEach(({ onTestFinished }) => {
  cleanup.startTest();
  // Later than any afterEach, which may still use the job.
  onTestFinished(() => cleanup.endTest());
});
afterAll(() => cleanup.endFile());
