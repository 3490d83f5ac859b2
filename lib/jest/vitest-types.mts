// Vitest is an ES module, so only another can extend its types.
import type {} from 'vitest';
import type { JobMatchers } from './index.js';

// With no type parameters, since Vitest's differ from version to version.
declare module 'vitest' {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type
  interface Matchers extends JobMatchers {}
}
