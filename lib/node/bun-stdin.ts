// Under Bun, process.stdin holds a reader of the web stream Bun.stdin.stream(), whose native side reads
// ahead. That stops on the tick after stdin's 'pause', and starts again at each getReader(), which
// stdin calls for any resume(), read(), ref() or 'readable' listener: Bun's getStdinStream.
import type { ReadStream } from 'node:tty';

type Reader = Record<string, (...args: unknown[]) => unknown>;

interface WebStream {
  locked: boolean;
  getReader(...args: unknown[]): Reader;
}

declare const Bun: { stdin: { stream(): WebStream } };

/** Gives its real reader to the stand-in that is out, if one is. */
let connect: (() => void) | undefined;

/** A reader whose calls wait until it is connected. */
function standIn(...args: unknown[]): Reader {
  if (connect) throw new TypeError('Invalid state: ReadableStream is locked');
  let real: Reader | undefined;
  let wake: () => void;
  const settled = new Promise<void>((resolve) => (wake = resolve));
  const own = (connect = (): void => {
    connect = undefined;
    if (!Bun.stdin.stream().locked) real = Bun.stdin.stream().getReader(...args);
    wake();
  });
  const waiting =
    (name: string) =>
    async (...given: unknown[]) => {
      await settled;
      if (!real) throw new TypeError('Invalid state: The reader was released');
      return real[name]?.(...given);
    };
  return {
    read: waiting('read'),
    readMany: waiting('readMany'),
    cancel: waiting('cancel'),
    releaseLock(): void {
      if (connect === own) connect = undefined;
      real?.releaseLock?.();
      wake();
    },
  };
}

/** Has stdin take a reader, unless it has one. It throws if another has. No size but 0 does that, and this one reads nothing. */
const takeReader = (stdin: ReadStream): unknown => stdin.read(-1);

function isLockedByAnother(stdin: ReadStream): boolean {
  if (!Bun.stdin.stream().locked) return false;
  try {
    takeReader(stdin);
    return stdin.destroyed;
  } catch {
    return true;
  }
}

/** Swaps stdin's reader for a stand-in, on the next tick. The stream flows, or does not, as before. */
function swapReader(stdin: ReadStream): void {
  const isTaken = (): boolean => Bun.stdin.stream().locked || connect !== undefined;
  let wasTaken = false;
  process.nextTick(() => {
    wasTaken = isTaken();
    Object.defineProperty(stdin, 'readableFlowing', { value: false, configurable: true });
  });
  stdin.emit('pause');
  process.nextTick(() => {
    Reflect.deleteProperty(stdin, 'readableFlowing');
    if (wasTaken && !isTaken()) takeReader(stdin);
    if (stdin.readableFlowing) stdin.emit('resume');
  });
}

/**
 * Keeps stdin, and whoever else asks for a reader, from reading until the result is called. The web
 * stream stays locked if the program has a reader of it already: nothing would start that one again.
 */
export function holdBunStdin(stdin: ReadStream): () => void {
  if (isLockedByAnother(stdin)) return () => undefined;
  const web = Bun.stdin.stream();
  Object.defineProperty(web, 'getReader', { value: standIn, configurable: true });
  swapReader(stdin);
  return () => {
    Reflect.deleteProperty(web, 'getReader');
    connect?.();
  };
}
