import { expect } from '@jest/globals';
import fc from 'fast-check';
import { matchers } from '../lib/jest';

expect.extend(matchers);
fc.configureGlobal({ seed: 20261220, numRuns: 300 });
