import { binaryFolder, packageRoot, platformName } from './binaries';
import { unsupported, withCode } from './errors';

/** A result, or a negative errno. */
type Or<T> = T | number;

/** The functions of native/addon. Those that return a number return a negative errno on failure. */
export interface Addon {
  constantsAsJson(): string;
  /** Whose branches it was built with. */
  family(): 'linux' | 'darwin' | 'bsd';

  tcgetattr(fd: number, modes: Uint32Array): number;
  /** Returns 1, with the kernel's version in `modes`, if it took only a part. */
  tcsetattr(fd: number, when: number, modes: Uint32Array): number;
  encodeSpeeds(input: number, output: number): number;
  decodeSpeed(cflag: number, input: boolean): number;
  tcdrain(fd: number): Or<Promise<number>>;
  tcsendbreak(fd: number, duration: number): Or<Promise<number>>;
  tcflush(fd: number, queue: number): number;
  tcflow(fd: number, action: number): number;
  unreadInput(fd: number): number;
  tcgetwinsize(fd: number): Or<[rows: number, columns: number, x: number, y: number]>;
  tcsetwinsize(fd: number, rows: number, columns: number, x: number, y: number): number;
  ttyname(fd: number): Or<string>;
  openpty(): Or<[master: number, slave: number, path: string]>;
  /** For openpty's descriptors: in a worker, fs.closeSync warns of one that fs did not open. */
  close(fd: number): number;

  tcgetpgrp(fd: number): number;
  tcsetpgrp(fd: number, pgid: number): number;
  tcgetsid(fd: number): number;
  getpgid(pid: number): number;
  setpgid(pid: number, pgid: number): number;
  getsid(pid: number): number;
  listSession(
    sid: number,
  ): Or<
    [
      pid: number,
      ppid: number,
      pgid: number,
      state: number,
      argv: string,
      uninterruptible: boolean,
    ][]
  >;
  programOf(pid: number): string;
  sleepOf(pid: number): number;

  startSupervisor(path: string, master: number, slave: number): Or<[pid: number, channel: number]>;
  collectSupervisor(pid: number, force: boolean): Or<Promise<number>>;

  prepareGuards(inWorker: boolean): number;
  /** Returns the guard's id; or 0, with the kernel's version in `values`, if it took only a part. */
  addGuard(
    fd: number,
    values: Uint32Array,
    mask: Uint32Array,
    enter: string,
    leave: string,
    traits: number,
    rawMode: number,
    cooked: Uint32Array,
  ): number;
  /** Returns whether the terminal is lent. */
  retireGuard(id: number): boolean;
  removeGuard(id: number): number;
  guardDescriptor(id: number): number;
  openBell(id: number): number;
  takeResume(id: number): number;
  holdTerminals(held: boolean): number;
  rearm(signal: number): number;
  suspend(): number;
  claimForeground(fd: number): number;
  preserveOnExit(): number;
  cutOffIfHarmful(fd: number): number;
  sameTerminal(one: number, other: number): boolean;
  isControlling(fd: number): boolean;
  controllingPath(): string;
  keySignals(): number;
  isNonBlocking(fd: number): boolean;

  beginRawSwitch(fd: number): number;
  endRawSwitch(mode: number, ours: boolean): number;
  readBeneathKeys(fd: number, modes: Uint32Array): number;
  setKeys(id: number, keys: number): number;
  repairAfterChild(id: number, startedRaw: boolean): number;
  beginWrite(id: number, output: Uint8Array): number;
  endWrite(): number;
  repaint(id: number, output: Uint8Array): number;

  electLeader(folder: string): string;
}

function load(): Addon | (() => Error) {
  if (process.platform === 'win32') {
    return () =>
      unsupported(
        'ttysig needs POSIX terminals, which Windows lacks. Check `isSupported` first, or use WSL.',
      );
  }
  const module = { exports: {} };
  try {
    process.dlopen(module, `${binaryFolder()}/ttysig.node`);
    return module.exports as Addon;
  } catch (cause) {
    const message = (): string =>
      `ttysig could not load its addon for ${platformName()}: ${(cause as Error).message}\n` +
      'To build it from source, install a C++17 compiler, make and Python, then run ' +
      `\`npm rebuild ttysig --ignore-scripts=false\`, or \`npx node-gyp rebuild\` in ${packageRoot}.`;
    return () => withCode(new Error(message(), { cause }), 'ERR_TTYSIG_LOAD');
  }
}

const loaded = load();

/** Whether calls work here. False on Windows, and where the addon did not load; calls then throw the reason. */
export const isSupported: boolean = typeof loaded !== 'function';

/** The addon. Importing never fails, so this is where a failed load surfaces. */
export function addon(): Addon {
  if (typeof loaded === 'function') throw loaded();
  return loaded;
}
