import { isMainThread } from 'node:worker_threads';
import { callback, isOneOf, isSupported, keysOf, unknownName, wrongType } from '../base';
import { ifOwnTerminal } from '../guard/foreground';
import { guardEndedBy } from '../guard/guard';
import type { Guard, ProtectOptions } from '../guard/types';
import { Protector } from './protector';
import { KEY_FLAGS } from './intercept-keys';

const KEYS = Object.keys(KEY_FLAGS) as (keyof typeof KEY_FLAGS)[];

interface Request {
  keys: number | undefined;
  onResume: (() => void) | undefined;
}

const requests = new Set<Request>();
let protector: Protector | undefined;

function bitsOf(keys: unknown): number {
  if (!Array.isArray(keys)) throw wrongType('keys', `an array of ${KEYS.join(', ')}`, keys);
  let bits = 0;
  for (const key of keys as unknown[]) {
    if (!isOneOf(KEYS, key)) throw unknownName('key', key, KEYS);
    bits |= KEY_FLAGS[key];
  }
  return bits;
}

/** The latest call that names keys decides, so a program can overrule the preload. */
function applyKeys(): void {
  const all = [...requests];
  const named = all.findLast(({ keys }) => keys !== undefined)?.keys;
  protector?.keys.setKeys({ named, resumes: all.some(({ onResume }) => onResume) });
}

export function addProtection(options: ProtectOptions = {}): Guard {
  keysOf('options', options, ['keys', 'onResume']);
  const { keys, onResume } = options;
  const request = {
    keys: keys === undefined ? undefined : bitsOf(keys),
    onResume: onResume === undefined ? undefined : callback('onResume', onResume),
  };
  // A worker's output goes through the main thread's streams (Node's is_not_main_thread.js).
  const possible = isSupported && isMainThread && ifOwnTerminal(() => true);
  if (!possible) return guardEndedBy(undefined);

  requests.add(request);
  protector ??= new Protector(() => {
    for (const one of [...requests]) if (requests.has(one)) one.onResume?.call(undefined);
  });
  applyKeys();
  if (onResume) protector.ensureGuard();
  return guardEndedBy(() => {
    requests.delete(request);
    if (requests.size > 0) return applyKeys();
    protector?.end();
    protector = undefined;
  });
}
