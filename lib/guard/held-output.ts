// Keeps the program's own writes off the terminal while a child has it.
import { isSupported } from '../base';
import { handleOf } from '../node/read-streams';
import { listen } from '../node/listen';
import { undoAll, type Unwrap } from '../node/wrap';
import { bytesOf, interceptWrites, type Write } from '../node/write-streams';
import { during } from './during';
import { isOwnTerminal } from './foreground';

/** Past this many bytes, the output is written after all, since dropping it would be worse. */
const MAX_HELD = 1024 * 1024;

const held: { write: Write; bytes: Buffer }[] = [];
let size = 0;
let holders = 0;
let unhook: Unwrap | undefined;

function release(): void {
  unhook?.();
  unhook = undefined;
  size = 0;
  for (const { write, bytes } of held.splice(0)) write.send(bytes, () => undefined);
}

function hold(write: Write): unknown {
  if (!isOwnTerminal(handleOf(write.stream))) return write.send();
  const bytes = bytesOf(write);
  if (size + bytes.length > MAX_HELD) {
    release();
    return write.send();
  }
  size += bytes.length;
  if (bytes.length > 0) held.push({ write, bytes });
  // The program may be waiting for this, and the loan for the program.
  write.done?.();
  return true;
}

/** Runs `action` as `during` does, and writes what the program has written meanwhile only afterwards. */
export function withOutputHeld<T>(action: () => T): T {
  if (!isSupported) return action();
  if (holders++ === 0) unhook = undoAll(interceptWrites(hold), listen('exit', release));
  return during(action, () => {
    if (--holders === 0) release();
  });
}
