// For Jest's `setupFilesAfterEnv`: registers the matchers, and closes the jobs that tests forget.
import { afterAll, afterEach, beforeEach, expect } from '@jest/globals';
import { Cleanup } from '../testing/inspection';
// The types of the matchers come with this import too.
import './index';
import { matchers } from './matchers';

type Handler = (event: { name: string }) => Promise<void> | undefined;

expect.extend(matchers);

const cleanup = new Cleanup();
// Our hooks would run before those of the file, which may still use a job. Jest 30 has events.
const handlers = Reflect.get(globalThis, Symbol.for('EVENT_HANDLERS')) as Handler[] | undefined;

if (handlers) {
  handlers.push(({ name }) => {
    if (name === 'test_started') cleanup.startTest();
    if (name === 'test_done') return cleanup.endTest();
    return name === 'run_finish' ? cleanup.endFile() : undefined;
  });
} else {
  beforeEach(() => cleanup.startTest());
  afterEach(() => cleanup.endTest());
  afterAll(() => cleanup.endFile());
}
