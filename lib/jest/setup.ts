// For Jest's `setupFilesAfterEnv`: registers the matchers, and closes the jobs that tests forget. If a worker still
// "has failed to exit gracefully", a busy machine needs a longer `workerGracefulExitTimeout`.
import { afterAll, afterEach, beforeEach, expect } from '@jest/globals';
import { Cleanup } from '../testing/inspection';
// The types of the matchers come with this import too.
import './index';
import { matchers } from './matchers';

/** What Jest keeps of a test. An error is a value, or a pair that starts with one. */
interface Failing {
  errors?: unknown[];
  /** A describe block has these instead. The error of its `beforeAll` goes to each of its tests. */
  children?: Failing[];
}

type Handler = (event: {
  name: string;
  test?: Failing;
  describeBlock?: Failing;
}) => Promise<void> | undefined;

expect.extend(matchers);

const cleanup = new Cleanup();

/** Jest's own message says nothing of the jobs, so their reports go after it. */
function explainTimeout(test: Failing | undefined): void {
  test?.children?.forEach(explainTimeout);
  const [error] = [test?.errors?.at(-1)].flat();
  const timedOut = /Exceeded timeout of/.test(String(error));
  const report = timedOut && cleanup.report();
  if (report) test?.errors?.push(Object.assign(new Error(report), { stack: report }));
}

/** Before Jest 30, only its state on the global object has the test. */
function runningTest(): Failing | undefined {
  const key = Object.getOwnPropertySymbols(globalThis).find(
    ({ description }) => description === 'JEST_STATE_SYMBOL',
  );
  const state = key && (Reflect.get(globalThis, key) as { currentlyRunningTest?: Failing });
  return state?.currentlyRunningTest;
}

// Our hooks would run before those of the file, which may still use a job. Jest 30 has events.
const handlers = Reflect.get(globalThis, Symbol.for('EVENT_HANDLERS')) as Handler[] | undefined;

if (handlers) {
  handlers.push(({ name, test, describeBlock }) => {
    if (name === 'test_fn_failure' || name === 'hook_failure')
      explainTimeout(test ?? describeBlock);
    if (name === 'test_started') cleanup.startTest();
    if (name === 'test_done') return cleanup.endTest();
    return name === 'run_finish' ? cleanup.endFile() : undefined;
  });
} else {
  beforeEach(() => cleanup.startTest());
  afterEach(() => {
    explainTimeout(runningTest());
    return cleanup.endTest();
  });
  afterAll(() => cleanup.endFile());
}
