/// <reference types="node" preserve="true" />
export { spawnJob } from './spawn';
export type {
  Delivery,
  ExitStatus,
  Job,
  JobEvent,
  JobOptions,
  JobProcess,
  OutputMatch,
  Pattern,
  Screen,
  ScreenModes,
  SignalEvent,
  SignalName,
  WaitOptions,
} from './types';
