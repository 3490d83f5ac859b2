// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- an import would load it
/// <reference path="./vitest-types.mts" preserve="true" />
// Makes the 'expect' module known, so that it can be extended below. It leaves no trace in dist/.
import type {} from 'expect';
import type { Settings, Termios } from '../termios';
import type { Pattern, Screen, SignalName } from '../testing';
import type {
  ExpectedExit,
  MatcherOptions,
  RestoredOptions,
  ShowOptions,
  SignalOptions,
} from './matchers';

export * from './matchers';

/** The matchers as `expect(job)` offers them. Each must be awaited. */
export interface JobMatchers {
  /**
   * The job's group gets this signal, which is consumed. With `pid` or `times`, one process of a traced
   * job has got it, and nothing is consumed. `.not` watches for 250 ms.
   */
  toReceiveSignal(name: SignalName, options?: SignalOptions): Promise<void>;
  /** The screen comes to match a pattern or to satisfy a function. `.not` waits until it does not, and watches that it stays so. */
  toShow(wanted: Pattern | ((screen: Screen) => boolean), options?: ShowOptions): Promise<void>;
  /** The program stops, by this signal if one is given. `.not` watches for 250 ms. */
  toBeStopped(signal?: SignalName, options?: MatcherOptions): Promise<void>;
  /** The program ends this way. `.not` waits for the end too, and passes if it is another or none. */
  toExitWith(expected: ExpectedExit, options?: MatcherOptions): Promise<void>;
  /** The terminal gets these settings; `mode` is a kind of mode. `.not` waits until it lacks one, and watches that it stays so. */
  toHaveSettings(settings: Settings | Termios, options?: MatcherOptions): Promise<void>;
  /** The terminal gets back the settings that the job started with. `.not` waits until one differs, and watches that it stays so. */
  toHaveRestoredTerminal(options?: RestoredOptions): Promise<void>;
}

/* eslint-disable @typescript-eslint/no-namespace, @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unused-vars */

// For @types/jest. Up to Vitest 4, its assertions extend this interface too.
declare global {
  namespace jest {
    interface Matchers<R, T = {}> extends JobMatchers {}
  }
}

// For @jest/globals.
declare module 'expect' {
  interface Matchers<R extends void | Promise<void>, T = unknown> extends JobMatchers {}
}
