// The numbers that TypeScript and C++ share. The build writes native/base/enums.h from this file.
// A list of names becomes an enum of their indices.

/** A packed termios has one 32-bit integer for each of these, and then one for each slot of c_cc. */
export enum TermiosField {
  Input,
  Output,
  Control,
  Local,
  InputSpeed,
  OutputSpeed,
  Discipline,
  Chars,
}
export const PACKED_CHARS = 32;

/** What `setRawMode` was given: false, true or 'io'. */
export enum RawMode {
  Off,
  Raw,
  Io,
}

export enum GuardFlag {
  /** Input is plain text, and a half-typed line must not reach the next reader. */
  Secret = 1,
  /** Unread input is dropped when the terminal is released. */
  Flush = 2,
  /** The guard of `protect`, which tracks the program's output. */
  Protect = 4,
  /** The terminal is lent to a child. */
  Loan = 8,
  /** The terminal knows no escape sequences. */
  DumbTerminal = 16,
  /** Someone may switch raw mode without telling us. */
  GuessRawMode = 32,
  /** Made in Node's raw mode, which has not been switched since. */
  OverRawMode = 64,
  /** Unread input is dropped before `enter` is written. */
  FlushBeforeEnter = 128,
  /** A loan during which the keys' signals reach the program's listeners. */
  KeepListeners = 256,
}

/** Whether the program has got the terminal back, and must draw again. */
export enum Resume {
  None,
  AsItWas,
  ToBeDrawn,
}

/** The keys that `protect` can make signal in raw mode. */
export enum KeyFlag {
  Intr = 1,
  Quit = 2,
  Susp = 4,
}

/** How likely it is that a child uses the terminal without a loan. One that changes its settings does. */
export enum ChildUse {
  /** There is no child. */
  None,
  /** The program reads the terminal, and no child has it as stdin. */
  Unlikely,
  /** Either the program does not read it, or a child has it as stdin. */
  Possible,
  /** A child has it as stdin, and the program does not read it. */
  Certain,
}

/** What the addon tells of a write. */
export enum WriteFlag {
  /** After it, raw mode is on, or the cursor is hidden, or the alternate screen is on. */
  Drawing = 1,
  /** It begins on the alternate screen. */
  OnAlternate = 2,
  /** It begins in the middle of an escape sequence. */
  InSequence = 4,
  /** A line feed in it does not return the cursor to the first column. */
  BareLineFeed = 8,
  /** Since the last write, a child or a secret's prompt has changed the screen for good. */
  ScreenChanged = 16,
  /** The shell has written over what the program drew. This comes alone, and the write has not been noted. */
  Overwritten = 32,
  /** It, or an earlier one, may have changed the terminal in a way that we do not follow. */
  CannotUndo = 64,
  /** After a stop, the screen could not be put back as it is after this write. */
  CannotRedo = 128,
}

/** In bytes. Of a longer exit message, the end is kept. */
export const MAX_EXIT_MESSAGE = 8192;

/** How a launched child's process group stands to the launcher's. */
export enum Grouping {
  /** It is the same group. */
  Shared,
  /** It is another, and there is no terminal. */
  Own,
  /** It is another, and may have the terminal. */
  Foreground,
}

/** What a launcher sends to its watchdog. */
export enum WatchdogMessage {
  /** Answer with the signals that the child's group has had. */
  Report,
  /** The same, and repeat no signal until the next Report: the launcher sends it. */
  Mute,
  /** The same as Report. The launcher exits, and is about to ask the child to end. */
  Exiting,
  /** The rest get no answer. The launcher stops now, and must be woken if the child ends or goes on. */
  Stopping,
  Running,
  /** The launcher has dealt with the stop signals so far. */
  StopSeen,
}

export const PROCESS_STATES = ['busy', 'asleep', 'stopped', 'dead'] as const;

/** Who sent a signal. 'harness' is for those that a job's supervisor knows to be its own. */
export const ORIGINS = ['kernel', 'process', 'harness', 'unknown'] as const;

/** The frames that a test sends to a job's supervisor. From Write on, `a` is an id, and a Done answers it. */
export enum Request {
  /** a: StartFlag, b: a bit for each standard descriptor that is a pipe; payload: what stdin's holds */
  SetUp,
  /** b: argc; payload: cwd, argv and environment, each ended by NUL */
  Start,
  /** a: signal, b: to the whole group */
  Kill,
  /** b: by the settings, a key in it should signal; payload: input */
  Write,
  /** b: by the settings, the key should signal; payload: input */
  Press,
  Foreground,
  Background,
  HangUp,
  Sync,
}

/** The most bytes that one Write or Press carries. */
export const MAX_INPUT = 65536;
/** The result of a Press whose key was not typed, because its signal could not have been seen. */
export const UNOBSERVABLE = 1;

export enum StartFlag {
  InBackground = 1,
  Orphaned = 2,
  Traced = 4,
  Descendants = 8,
  Leader = 16,
}

/** The frames that a supervisor sends back. */
export enum ReportType {
  /** a: the program's pid, b: the signal recorder's, c: the supervisor's */
  Started,
  /** a: errno, b: one of STEPS */
  Failed,
  /** a: 0 for the terminal, or the descriptor that is captured; payload: output */
  Output,
  /** a: signal, b: one of ORIGINS, c: sender, d: the group if it is not the job's */
  Signal,
  /** a: signal */
  Stopped,
  Continued,
  /** a: code, b: signal, c: dumped core */
  Exited,
  /** No process of the job is left. */
  Finished,
  HungUp,
  /**
   * a: id, b: errno, d: the foreground group. c: for Press, a bit for each signal that the key raised;
   * for Sync, whether input still waits for room.
   */
  Done,
  /** a: one of HELPERS */
  Lost,
  /** The session is empty. This is the last report. */
  Ended,
  /** a: signal, b: one of ORIGINS, c: sender, d: the process that got it */
  Delivery,
  /** a: a traced thread, b: job control has it stopped */
  GroupStop,
  /** a: a traced process that has ended, b: the signal that killed it, or 0 */
  Death,
  /** a: a process that went on sleeping after the program had ended */
  Survivor,
  /** The session is empty, but processes that have left it are still there. */
  SessionEmpty,
}

/** The steps of starting a job that can fail. */
export const STEPS = ['set-up', 'chdir', 'exec', 'trace', 'descendants'] as const;
/** The supervisor's helper processes, whose death ends the job. */
export const HELPERS = ['recorder', 'tracer', 'reaper'] as const;

/** What the probe helper does when it gets a signal. */
export const REACTIONS = ['count', 'announce', 'echo-and-stop', 'ignore'] as const;
/** Where a child of the probe helper goes. */
export const PLACES = ['same-group', 'background', 'foreground', 'new-session'] as const;
