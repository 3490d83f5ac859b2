// A program's start needs only the watching of streams. The rest is loaded when it is first used.
import type * as Calls from './calls';
import { streams } from './streams';

let calls: typeof Calls | undefined;

export function later(): typeof Calls {
  if (!calls) {
    calls = require('./calls') as typeof Calls;
    calls.shareStreams(streams);
  }
  return calls;
}
