/// <reference types="node" preserve="true" />
export { spawnJob } from './spawn';
export type {
  ExitStatus,
  Job,
  JobEvent,
  JobOptions,
  JobProcess,
  Screen,
  ScreenModes,
  SignalEvent,
  SignalName,
  WaitOptions,
} from './types';
