/** A result, or a negative errno. */
type Or<T> = T | number;

type ProcessRow = [
  pid: number,
  ppid: number,
  pgid: number,
  state: number,
  argv: string,
  uninterruptible: boolean,
  ignoresStop: boolean,
];

/** The functions of the addon. Those that return a number return a negative errno on failure. */
export interface Addon {
  version(): string;
  constantsAsJson(): string;
  /** The family of systems whose code it was built with. */
  family(): 'linux' | 'darwin' | 'bsd';

  tcgetattr(fd: number, termios: Uint32Array): number;
  /** Returns 1, with the kernel's version in `termios`, if it took only a part. */
  tcsetattr(fd: number, when: number, termios: Uint32Array): number;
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
  /** The descriptors of this process that are the master of a pty. */
  ptyMasters(): [fd: number, openAtLoad: boolean][];
  /** For openpty's descriptors: in a worker, fs.closeSync warns of one that fs did not open (Node's RemoveUnmanagedFd). */
  close(fd: number): number;

  tcgetpgrp(fd: number): number;
  tcsetpgrp(fd: number, pgid: number): number;
  tcgetsid(fd: number): number;
  getpgid(pid: number): number;
  setpgid(pid: number, pgid: number): number;
  getsid(pid: number): number;
  listSession(sid: number): Or<ProcessRow[]>;
  listDescendants(reaper: number): Or<ProcessRow[]>;
  /** The tree of a child that is not collected yet, as native/base/processes/tree.h describes it. */
  newTree(child: number): object | undefined;
  listTree(tree: object, group: number, ending: boolean): ProcessRow[];
  signalMember(tree: object, pid: number, signal: number): boolean;
  programOf(pid: number): string;
  sleepOf(pid: number, limit: number): number;

  startSupervisor(path: string, master: number, slave: number): Or<[pid: number, channel: number]>;
  collectSupervisor(pid: number, force: boolean, leader: number): Or<Promise<number>>;

  prepareGuards(inWorker: boolean): void;
  /** Returns the guard's id; or 0, with the kernel's version in `values`, if it took only a part. */
  addGuard(
    fd: number,
    values: Uint32Array,
    mask: Uint32Array,
    enter: string,
    leave: string,
    flags: number,
    rawMode: number,
    cooked: Uint32Array,
  ): number;
  /** Returns whether the terminal is released, to the shell or to a child. */
  retireGuard(id: number): boolean;
  removeGuard(id: number): void;
  guardDescriptor(id: number): number;
  openWakeup(id: number): number;
  takeResume(id: number): number;
  holdTerminals(held: boolean): void;
  announceStop(): void;
  reinstallHandler(signal: number): void;
  suspend(): number;
  claimForeground(fd: number): number;
  preserveOnExit(): void;
  redirectIfResetHarms(fd: number): void;
  isLiveTerminal(fd: number): boolean;
  sameTerminal(one: number, other: number): boolean;
  isControlling(fd: number): boolean;
  controllingPath(): string;
  keySignals(): number;
  isNonBlocking(fd: number): boolean;
  /** Whether any thread or process waits in a read of the terminal. Only Linux tells, and only by a non-blocking descriptor. */
  isBeingRead(fd: number): boolean;
  setNonBlocking(fd: number): void;

  beginRawSwitch(fd: number): void;
  endRawSwitch(mode: number, ours: boolean): void;
  readTermiosWithoutKeys(fd: number, termios: Uint32Array): number;
  setKeys(id: number, keys: number, named: boolean): void;
  setChildUse(id: number, childUse: number): void;
  decidesKeys(id: number): boolean;
  /** Takes the terminal's settings for the program's own. */
  noteTermios(id: number): void;
  undoChildReset(id: number, startedRaw: boolean): void;
  beginWrite(id: number, output: Uint8Array): number;
  endWrite(): void;
  countUnfinishedWrites(change: 1 | -1): void;
  redraw(id: number, output: Uint8Array): void;
  setExitMessage(id: number, message: Uint8Array, failing: boolean): void;

  electLeader(folder: string): string;

  openLink(): Or<[ours: number, theirs: number]>;
  awaitStarter(link: number, pid: number): boolean;
  releaseStarter(link: number, pid: number): boolean;
  startWatchdog(path: string, child: number, grouping: number): Or<[pid: number, link: number]>;
  askWatchdog(link: number, pid: number, message: number): [signals: number[], stopping: boolean];
  tellWatchdog(link: number, message: number): boolean;
  endWatchdog(link: number, pid: number): number;

  stopOf(child: number, take: boolean): number;
  hasChildInGroup(): boolean;
  followStop(child: number, signal: number, wholeGroup: boolean): boolean;
  handOver(fd: number, group: number, andContinue: boolean): number;
  stopByDefault(on: boolean): void;
  saveNodeHandlers(): void;
  restoreNodeHandlers(): void;
  noteSignals(): void;
  takeCaught(signal: number): boolean;
  hasGuards(): boolean;
  resetScreen(fd: number, keyboard: boolean): void;
  forbidCore(): number;
  dieBy(signal: number): void;
  reapOrphans(child: number): void;
}
