// What the program writes to terminals through Node's streams.
import { isatty, WriteStream } from 'node:tty';
import { isNode } from './runtime';
import { type Around, undoAll, type Unwrap, wrapMethod } from './wrap';

type Callback = (...args: unknown[]) => void;

/** A write on its way to a terminal. */
export interface Write {
  stream: WriteStream;
  chunk: string | Uint8Array;
  encoding: BufferEncoding;
  /** Tells the stream that the write is over. */
  done: Callback | undefined;
  /** Lets it go on, and returns what the interceptor must. `bytes` and `done` take the place of its own. */
  send(bytes?: Uint8Array, done?: Callback): unknown;
}

type Interceptor = (write: Write) => unknown;
type Chunk = Pick<Write, 'chunk' | 'encoding'>;

/** What Node's streams give as the encoding of bytes (internal/streams/writable.js). */
const BYTES = 'buffer' as BufferEncoding;

/** The standard streams that are terminals. */
export const terminalOutputs = (): WriteStream[] =>
  (['stdout', 'stderr'] as const)
    .flatMap((name, index) => (isatty(index + 1) ? process[name] : []))
    .filter(({ isTTY }) => isTTY);

export const bytesOf = ({ chunk, encoding }: Chunk): Buffer =>
  typeof chunk === 'string' ? Buffer.from(chunk, encoding) : Buffer.from(chunk);

/** Whether libuv still needs the bytes of the last write. That is so only if signals have cut it short (uv__write). */
export function isStillWriting(stream: object): boolean {
  return Boolean((stream as { _handle?: { writeQueueSize?: number } })._handle?.writeQueueSize);
}

// Beneath write(), which programs mock and bind, and which a corked stream only queues.
function interceptNodeStreams(intercept: Interceptor): Unwrap {
  type One = [Chunk['chunk'], Chunk['encoding'], Callback];
  const one: Around<WriteStream, One> = (stream, { 0: chunk, 1: encoding, 2: done }, call) => {
    const send: Write['send'] = (bytes, then = done) =>
      call(bytes ? [bytes, BYTES, then] : [chunk, encoding, then]);
    return intercept({ stream, chunk, encoding, done, send });
  };
  const many: Around<WriteStream, [Chunk[], Callback]> = (stream, [chunks, done], call) => {
    const send: Write['send'] = (chunk, then = done) =>
      call([chunk ? [{ chunk, encoding: BYTES }] : chunks, then]);
    const chunk = Buffer.concat(chunks.map(bytesOf));
    return intercept({ stream, chunk, encoding: BYTES, done, send });
  };
  return undoAll(
    wrapMethod(WriteStream.prototype, 'WriteStream._write', one),
    wrapMethod(WriteStream.prototype, 'WriteStream._writev', many),
  );
}

// The other runtimes' write() goes straight to the descriptor.
function interceptStandardStreams(intercept: Interceptor): Unwrap {
  const watch = (stream: WriteStream): Unwrap =>
    wrapMethod(stream, 'WriteStream.write', (_, args: unknown[], call) => {
      const [chunk, named] = args;
      if (typeof chunk !== 'string' && !(chunk instanceof Uint8Array)) return call();
      const encoding = typeof named === 'string' && Buffer.isEncoding(named) ? named : 'utf8';
      const done = args.find((one) => typeof one === 'function') as Callback | undefined;
      const send: Write['send'] = (bytes, then) => call(bytes ? [bytes, then] : args);
      return intercept({ stream, chunk, encoding, done, send });
    });
  return undoAll(...terminalOutputs().map(watch));
}

/** Hands each write to a terminal, any terminal, to `intercept`. */
export const interceptWrites = isNode ? interceptNodeStreams : interceptStandardStreams;
