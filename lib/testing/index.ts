/// <reference types="node" preserve="true" />
export { spawnJob } from './spawn';
export type * from './types';
