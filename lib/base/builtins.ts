// Node's modules, each loaded when first needed. An `import` of one would become a `require`, which
// throws in a program that is bundled as an ES module.
import type * as Buffers from 'node:buffer';
import type * as Channels from 'node:diagnostics_channel';
import type Events from 'node:events';
import type * as Fs from 'node:fs';
import type * as Module from 'node:module';
import type * as Net from 'node:net';
import type * as Os from 'node:os';
import type * as Stream from 'node:stream';
import type * as Decoders from 'node:string_decoder';
import type * as Timers from 'node:timers';
import type * as Tty from 'node:tty';
import type * as Url from 'node:url';
import type * as Util from 'node:util';
import type * as Vm from 'node:vm';
import type * as Threads from 'node:worker_threads';

const loaded = new Map<string, unknown>();

/** `orElse` is for a Node before 20.16 or 22.3. Bundlers must see the name in its `require`. */
function builtin<T>(name: string, orElse: () => unknown): T {
  if (!loaded.has(name)) loaded.set(name, process.getBuiltinModule?.(name) ?? orElse());
  return loaded.get(name) as T;
}

export const buffers = (): typeof Buffers =>
  builtin('buffer', (): unknown => require('node:buffer'));
export const channels = (): typeof Channels =>
  builtin('diagnostics_channel', (): unknown => require('node:diagnostics_channel'));
export const decoders = (): typeof Decoders =>
  builtin('string_decoder', (): unknown => require('node:string_decoder'));
export const events = (): typeof Events => builtin('events', (): unknown => require('node:events'));
export const fs = (): typeof Fs => builtin('fs', (): unknown => require('node:fs'));
export const modules = (): typeof Module =>
  builtin('module', (): unknown => require('node:module'));
export const net = (): typeof Net => builtin('net', (): unknown => require('node:net'));
export const os = (): typeof Os => builtin('os', (): unknown => require('node:os'));
export const stream = (): typeof Stream => builtin('stream', (): unknown => require('node:stream'));
export const threads = (): typeof Threads =>
  builtin('worker_threads', (): unknown => require('node:worker_threads'));
export const timers = (): typeof Timers => builtin('timers', (): unknown => require('node:timers'));
export const tty = (): typeof Tty => builtin('tty', (): unknown => require('node:tty'));
export const url = (): typeof Url => builtin('url', (): unknown => require('node:url'));
export const util = (): typeof Util => builtin('util', (): unknown => require('node:util'));
export const vm = (): typeof Vm => builtin('vm', (): unknown => require('node:vm'));
