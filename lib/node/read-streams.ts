// Node's read streams on terminals, and their raw mode. From the moment we are
// loaded, each stream tells us when it reads, switches raw mode and closes.
import { isatty, ReadStream } from 'node:tty';
import { addon } from '../base';
import { RawMode } from '../base/enums';
import { constants, inBackground, tcgetattr, tcsetattr, type Termios } from '../termios';
import { isBun, isNode } from './runtime';
import { undoAll, type Unwrap, wrapMethod } from './wrap';

/** Is called when the program switches raw mode on or off. */
export interface SwitchObserver {
  /** Returns true if it takes the switch over, and `setRawMode` is then not called. */
  before?(stream: ReadStream, mode: unknown): boolean;
  after?(stream: ReadStream): void;
}

/** What `setRawMode(false)` would bring back on a stream. libuv keeps it too, in the private `orig_termios`. */
interface BeforeRawMode {
  termios: Termios | undefined;
  /** The raw mode that another stream had the terminal in. */
  mode: RawMode;
}

const known = new Set<ReadStream>();
const beforeRawMode = new WeakMap<ReadStream, BeforeRawMode>();
const switchObservers = new Set<SwitchObserver>();
const readObservers = new Set<(stream: ReadStream) => void>();
let switching = false;

function observe<T>(observers: Set<T>, observer: T): Unwrap {
  observers.add(observer);
  return () => void observers.delete(observer);
}

export const observeSwitches = (observer: SwitchObserver): Unwrap =>
  observe(switchObservers, observer);

/** Calls `observer` when a stream is about to read, or has got a listener that does not start it. */
export const observeReaders = (observer: (stream: ReadStream) => void): Unwrap =>
  observe(readObservers, observer);

/** The descriptor that a stream really uses, for libuv reopens a terminal if it can (uv_tty_init). -1 once it is closed. */
export function handleOf(stream: object): number {
  const { _handle, fd = -1 } = stream as { _handle?: { fd?: number } | null; fd?: number };
  if (_handle === null || (!_handle && (stream as ReadStream).destroyed)) return -1;
  return _handle?.fd ?? fd;
}

/** What keeps this thread alive: streams, child processes and the like. */
export function activeHandles(): object[] {
  return (process as { _getActiveHandles?: () => object[] })._getActiveHandles?.() ?? [];
}

export function rawModeOf(stream: ReadStream | undefined): RawMode {
  if (!stream?.isRaw) return RawMode.Off;
  return (stream as { rawMode?: unknown }).rawMode === 'io' ? RawMode.Io : RawMode.Raw;
}

/** The open streams that read any terminal. */
export function terminalStreams(): ReadStream[] {
  // The other runtimes' stdin has methods of its own, which tell us nothing.
  if (!isNode) findExistingStreams();
  return [...known].filter((stream) => !stream.destroyed);
}

/** The same, also where another copy of ttysig watches them. */
export function allTerminalStreams(): ReadStream[] {
  findExistingStreams();
  return terminalStreams();
}

/** The streams that read one terminal. */
export function streamsOn(fd: number): ReadStream[] {
  return terminalStreams().filter((stream) => addon().sameTerminal(fd, handleOf(stream)));
}

/** Whether the program takes what is typed, as it comes. */
export const isReading = (stream: ReadStream): boolean =>
  stream.readableFlowing === true || stream.listenerCount('readable') > 0;

/** The stream that put a terminal in raw mode. */
export function rawStreamOn(fd: number): ReadStream | undefined {
  const raw = streamsOn(fd).filter(({ isRaw }) => isRaw);
  return raw.find((stream) => !beforeRawMode.get(stream)?.mode) ?? raw[0];
}

/** Runs `action` with raw mode off. libuv then saves what `action` leaves, to go back to (uv_tty_set_mode). */
export function withoutRawMode<T>(stream: ReadStream, action: () => T): T {
  const mode = rawModeOf(stream) === RawMode.Io ? 'io' : true;
  reportSwitch(stream, true, () => stream.setRawMode(false));
  try {
    return action();
  } finally {
    reportSwitch(stream, true, () => stream.setRawMode(mode as boolean));
  }
}

/** The state that `setRawMode(false)` would bring, if it can be known. */
export function stateUnderRawMode(stream: ReadStream, fd: number): Termios | undefined {
  // It went raw before we were loaded, so only switching it off shows the settings beneath.
  if (!beforeRawMode.has(stream) && !inBackground(fd)) {
    const current = tcgetattr(fd);
    withoutRawMode(stream, () => undefined);
    tcsetattr(fd, constants.TCSANOW, current);
  }
  return beforeRawMode.get(stream)?.termios;
}

function settingsIfOpen(fd: number): Termios | undefined {
  return isatty(fd) ? tcgetattr(fd) : undefined;
}

function reportSwitch(stream: ReadStream, ours: boolean, change: () => unknown): unknown {
  const fd = handleOf(stream);
  const old = stream.isRaw
    ? beforeRawMode.get(stream)
    : { termios: settingsIfOpen(fd), mode: rawModeOf(rawStreamOn(fd)) };
  addon().beginRawSwitch(fd);
  switching = true;
  try {
    return change();
  } finally {
    switching = false;
    const mode = stream.destroyed ? RawMode.Off : rawModeOf(stream);
    if (mode && old) beforeRawMode.set(stream, old);
    else beforeRawMode.delete(stream);
    addon().endRawSwitch(mode || (old?.mode ?? RawMode.Off), ours);
  }
}

function onSetRawMode(stream: ReadStream, [mode]: unknown[], call: () => unknown): unknown {
  if (switching || stream.destroyed) return call();
  known.add(stream);
  for (const observer of switchObservers) if (observer.before?.(stream, mode)) return stream;
  const result = reportSwitch(stream, false, call);
  for (const observer of switchObservers) observer.after?.(stream);
  return result;
}

function onRead(stream: ReadStream, _: unknown[], call: () => unknown): unknown {
  known.add(stream);
  for (const observer of readObservers) observer(stream);
  return call();
}

function onPrependListener(stream: ReadStream, [event]: unknown[], call: () => unknown): unknown {
  const result = call();
  if (event === 'data') for (const observer of readObservers) observer(stream);
  return result;
}

function onDestroy(stream: ReadStream, _: unknown[], call: () => unknown): unknown {
  known.delete(stream);
  // From Node 22 on, libuv ends raw mode here (uv__tty_close).
  return stream.isRaw && !switching ? reportSwitch(stream, false, call) : call();
}

/** A guess, for the streams from before we were loaded. It misses one that is unref'd, stdin aside. */
function findExistingStreams(): void {
  // Touching process.stdin would create it, and make descriptor 0 non-blocking (libuv's uv_tty_init). If it is
  // already, no harm is done. Bun does neither that nor list its handles.
  const harmless = addon().isNonBlocking(0) || isBun;
  const stdin = harmless && isatty(0) ? [process.stdin] : [];
  for (const handle of [...stdin, ...activeHandles()]) {
    if ('setRawMode' in handle && handle instanceof ReadStream) known.add(handle);
  }
}

const UNWATCH = Symbol.for('ttysig.unwatch');

/** To be called once, by the copy of ttysig that leads. */
export function watchStreams(): void {
  const prototype = ReadStream.prototype as ReadStream & { [UNWATCH]?: Unwrap };
  // A test runner loads us anew for each file, and our wrappers must not keep the old ones alive.
  prototype[UNWATCH]?.();
  const value = undoAll(
    wrapMethod(prototype, 'ReadStream.setRawMode', onSetRawMode),
    wrapMethod(prototype, 'ReadStream._read', onRead),
    wrapMethod(prototype, 'ReadStream.prependListener', onPrependListener),
    wrapMethod(prototype, 'ReadStream._destroy', onDestroy),
  );
  Reflect.defineProperty(prototype, UNWATCH, { value, configurable: true });
  findExistingStreams();
}
