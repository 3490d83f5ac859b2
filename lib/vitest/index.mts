// For Vitest's `setupFiles`: registers the matchers, and closes the jobs that tests forget.
import { afterAll, beforeEach, expect } from 'vitest';
import { matchers } from '../jest/index.js';
import { Cleanup } from '../testing/inspection.js';

// Their types come with this import too.
export type {} from '../jest/index.js';

expect.extend(matchers);

const cleanup = new Cleanup();
beforeEach(({ onTestFinished, task }) => {
  cleanup.startTest();
  // Later than any afterEach, which may still use the job.
  onTestFinished(() => {
    // Vitest's own message says nothing of the jobs.
    const error = task.result?.errors?.find(({ message }) =>
      /^(Test|Hook) timed out/.test(message),
    );
    const report = error && cleanup.report();
    if (report) error.message += `\n\n${report}`;
    return cleanup.endTest();
  });
});
afterAll(() => cleanup.endFile());
