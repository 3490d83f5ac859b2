// Node's modules that are slow to load, each loaded when first needed.
import type * as Os from 'node:os';
import type * as Stream from 'node:stream';
import type * as Tty from 'node:tty';
import type * as Threads from 'node:worker_threads';

export const os = (): typeof Os => require('node:os') as typeof Os;
export const stream = (): typeof Stream => require('node:stream') as typeof Stream;
export const tty = (): typeof Tty => require('node:tty') as typeof Tty;
export const threads = (): typeof Threads => require('node:worker_threads') as typeof Threads;
