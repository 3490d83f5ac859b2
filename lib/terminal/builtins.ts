// Node's modules that are slow to load, each loaded when first needed.
import type * as Channels from 'node:diagnostics_channel';
import type * as Module from 'node:module';
import type * as Net from 'node:net';
import type * as Os from 'node:os';
import type * as Stream from 'node:stream';
import type * as Tty from 'node:tty';
import type * as Vm from 'node:vm';
import type * as Threads from 'node:worker_threads';

export const channels = (): typeof Channels =>
  require('node:diagnostics_channel') as typeof Channels;
export const modules = (): typeof Module => require('node:module') as typeof Module;
export const net = (): typeof Net => require('node:net') as typeof Net;
export const os = (): typeof Os => require('node:os') as typeof Os;
export const stream = (): typeof Stream => require('node:stream') as typeof Stream;
export const tty = (): typeof Tty => require('node:tty') as typeof Tty;
export const vm = (): typeof Vm => require('node:vm') as typeof Vm;
export const threads = (): typeof Threads => require('node:worker_threads') as typeof Threads;
