import { expect } from '@jest/globals';
import { matchers } from '../lib/jest';

expect.extend(matchers);
