/**
 * Every method of Node's that ttysig wraps, by its owner. `wrapMethod` takes no other, and a test checks
 * that the running Node has each. Add none: each is a way for a new Node to break us.
 */
export const WRAPPED_METHODS = {
  ReadStream: [
    // From the import on. Node lists no stream that is unref'd, so `suspend()` would miss one that went raw earlier.
    'setRawMode',
    '_read',
    'prependListener',
    '_destroy',
    // Under protect(), while a child runs.
    'pause',
    'resume',
    'removeListener',
    'off',
    'push',
  ],
  // Under protect(). Bun's and Deno's streams have only `write`.
  WriteStream: ['_write', '_writev', 'write', 'on', 'addListener', 'prependListener', 'emit'],
  // Under any guard. `removeListener` is wrapped only under protect(), and `_kill` by a launcher too.
  process: ['_fatalException', '_kill', 'execve', 'removeListener'],
  Script: ['runInThisContext', 'runInContext'],
  Module: ['evaluate'],
  // On single children: `spawn` under protect(), and `kill` on a launcher's.
  ChildProcess: ['spawn', 'kill'],
  // The binding behind spawnSync, under protect().
  spawn_sync: ['spawn'],
} as const;

type Table = typeof WRAPPED_METHODS;

/** Such as 'ReadStream.push'. */
export type WrappedMethod = {
  [Owner in keyof Table]: `${Owner}.${Table[Owner][number]}`;
}[keyof Table];
