import type { EventEmitter } from 'node:events';
import type { CharName, Settings, Termios, WindowSize } from '../termios';
import type {
  ClickOptions,
  Pattern,
  Screen,
  ScreenOptions,
  ScrollOptions,
  Target,
} from './screen/types';

export type * from './screen/types';

/** A signal's name. One that Node has no name for, such as a real-time signal, is `SIG` and its number. */
export type SignalName = NodeJS.Signals | 'SIGCLD' | `SIG${number}`;

/** A signal that the job's process group got, or that a key raised for another group. */
export interface SignalEvent {
  type: 'signal';
  signal: SignalName;
  /** `kernel`: a key, a resize or job control. `process`: some `kill()`. `harness`: a method of the job. */
  origin: 'kernel' | 'process' | 'harness' | 'unknown';
  /** The pid of the sender, if the origin is `process` and the system names it. */
  sender?: number;
  /** The group that had the terminal, if that was not the job's own. */
  pgid?: number;
}

/** A signal that one process of a traced job got. */
export interface Delivery {
  /** The process, also if one of its threads took the signal. */
  pid: number;
  signal: SignalName;
  origin: SignalEvent['origin'];
  /** The pid of the sender, if the origin is `process`. */
  sender?: number;
}

/** What a wait for output has found. */
export interface OutputMatch extends RegExpMatchArray {
  /** The index of the pattern that matched, among those of the wait. */
  readonly which: number;
}

/** How a program ended. Exactly one of `code` and `signal` is `null`. */
export interface ExitStatus {
  code: number | null;
  signal: SignalName | null;
  coreDumped: boolean;
}

/** Something that happened to a job. */
export type JobEvent =
  | SignalEvent
  | { type: 'stopped'; signal: SignalName }
  | { type: 'continued' }
  | ({ type: 'exited' } & ExitStatus);

/** A live process of a job: one in its session, or with `descendants` any that it has started. */
export interface JobProcess {
  pid: number;
  ppid: number;
  pgid: number;
  state: 'running' | 'stopped';
  /** Its arguments, joined by spaces and cut at 4,096 bytes. */
  command: string;
}

/** Options of every wait. */
export interface WaitOptions {
  /** In milliseconds. The job's `timeout` by default. */
  timeout?: number | undefined;
  /** Ends this wait with an `AbortError`. */
  signal?: AbortSignal | undefined;
}

/** Options of `spawnJob`. */
export interface JobOptions {
  cwd?: string | undefined;
  /** The whole environment. By default ours, with `TERM=xterm-256color` and without `LINES` and `COLUMNS`. */
  env?: Record<string, string | undefined> | undefined;
  /** Lay `env` over the default environment. A value of `undefined` then removes a variable. */
  extendEnv?: boolean | undefined;
  /** 24 by default. */
  rows?: number | undefined;
  /** 80 by default. */
  columns?: number | undefined;
  /** In force before the program starts. */
  settings?: Settings | undefined;
  /** Start as `command &` does. */
  background?: boolean | undefined;
  /** Start in an orphaned process group. */
  orphaned?: boolean | undefined;
  /**
   * Start as the leader of the session, as under ssh or `docker run -t`. No shell stands behind the program then,
   * so `background`, `fg` and `bg` are refused. Continue it with `kill('SIGCONT', { group: true })`. `hangup` signals
   * the program alone, which `signals` does not show. It is not process 1, so tini needs `-s`.
   */
  leader?: boolean | undefined;
  /**
   * Also list, wait for and kill the processes that leave the session, as daemons do. Rejects with
   * `ERR_TTYSIG_UNSUPPORTED` on a system that lacks this. An orphan's parent is then a process of ttysig. What a
   * service manager or a running tmux server starts on request is no descendant.
   */
  descendants?: boolean | undefined;
  /** Run the terminal emulator from the start, so that it answers queries. An object chooses the answers. */
  screen?: boolean | ScreenOptions | undefined;
  /** Makes stdin a pipe that holds this. /dev/tty is still the terminal. */
  input?: string | Uint8Array | undefined;
  /** These go to pipes, and so to the job's `stdout` and `stderr`, and not to the terminal. */
  capture?: readonly ('stdout' | 'stderr')[] | undefined;
  /**
   * Record each signal to each process in `deliveries`. Rejects with `ERR_TTYSIG_UNSUPPORTED` on a system that lacks
   * this. An ignored signal is delivered then, so `epoll_wait` can fail with EINTR. One that is taken by `sigwait` or a
   * signalfd is not recorded.
   */
  trace?: boolean | undefined;
  /** Of every wait, in milliseconds. 4,000 by default, so that our message comes before Jest's. */
  timeout?: number | undefined;
  /** The most bytes to keep of the output, and of each captured stream; earlier ones are dropped. 16 MiB by default. */
  maxBuffer?: number | undefined;
  /** Closes the job, and ends its waits with an `AbortError`. */
  signal?: AbortSignal | undefined;
}

/** A program in a pseudo-terminal of its own. Emits `'data'` for output and `'event'` for each `JobEvent`. */
export interface Job extends EventEmitter<{ data: [chunk: Buffer]; event: [event: JobEvent] }> {
  readonly pid: number;
  /** The job's process group, which the program leads. */
  readonly pgid: number;
  readonly ttyPath: string;
  readonly state: 'running' | 'stopped' | 'exited';
  /** The output so far, echo included, decoded as UTF-8. */
  readonly output: string;
  /** What `capture` has kept, decoded as UTF-8. It is whole once the job has ended, and throws without `capture`. */
  readonly stdout: string;
  /** The same for stderr. */
  readonly stderr: string;
  /** How many bytes of early output, captured or not, were dropped to keep within `maxBuffer`. */
  readonly dropped: number;
  readonly events: JobEvent[];
  /**
   * The signals among `events`. Those to a single process are not among them. Nor are 32 to 34 on Linux, which libc
   * keeps, nor those to a shell's commands, unless a key raised them. The kernel can merge two of a kind, as from
   * `write('\x03\x03')`, but not from `press`.
   */
  readonly signals: SignalEvent[];
  /** Each signal that a process of the job has got so far, in order. It throws without `trace`. */
  readonly deliveries: Delivery[];

  /** Types text or bytes. Resolves when the terminal has taken them all. */
  write(data: string | Uint8Array): Promise<void>;
  /**
   * Types keys, one after the other: by the keyboard's names (`'enter'`, `'ctrl+left'`, `'é'`), by this terminal's
   * (`'intr'`), or as bytes (`'^C'`). Resolves with the signals that the terminal raised for whichever group has it. A
   * key that the terminal cannot send in its present mode, such as `'ctrl+1'`, is refused. Shift goes with a US
   * keyboard. `'M-x'` is stty's way to write one byte, and is not `'alt+x'`. Keys that are pressed in raw mode show in
   * a failure's report, so `write` a password.
   */
  press(...keys: (CharName | (string & {}) | number)[]): Promise<SignalName[]>;
  /** Pastes text, with the marks of a bracketed paste if the program has asked for them. */
  paste(text: string): Promise<void>;
  /** Clicks on a text or a cell. Rejects if the program has not switched mouse reports on. */
  click(target: Target, options?: ClickOptions): Promise<void>;
  /** Presses a button on one text or cell, moves to another, and lets go. It rejects as `click` does. */
  drag(from: Target, to: Target, options?: ClickOptions): Promise<void>;
  /** Turns the mouse wheel. Rejects if the program has not switched mouse reports on. */
  scroll(direction: 'up' | 'down', options?: ScrollOptions): Promise<void>;
  /** Sends a signal to the program, or to its whole group. Only the second shows in `signals`. */
  kill(signal: SignalName | number, options?: { group?: boolean | undefined }): void;
  /** Gives the job the terminal, and sends it SIGCONT. */
  fg(): Promise<void>;
  /** Takes the terminal from the job, and sends it SIGCONT. */
  bg(): Promise<void>;
  /** Closes the terminal, and passes the SIGHUP on to the job and to the foreground group. */
  hangup(): Promise<void>;
  /** Changes the window size. In a narrower one, lines wrap again, but the line with the cursor is cut off. */
  resize(size: Partial<WindowSize>): void;
  /** The terminal's settings now. It works after the exit too, until `close` or `hangup`. */
  termios(): Termios;
  /** Changes the terminal's settings from outside, as a shell or stty would. */
  configure(settings: Settings): void;
  /** The live processes of the job, without the harness's own. */
  processes(): Promise<JobProcess[]>;
  /** The screen, as a terminal emulator shows it. From the first call on, the emulator answers the program's queries. */
  screen(): Promise<Screen>;
  /** The output so far, with its timing and the window's sizes, as a recording for asciinema (version 2). It has no keys. */
  toAsciicast(): string;

  /** Waits for output; of several patterns, for the earliest match. It consumes the output up to the match's end. */
  waitForOutput(pattern: Pattern | readonly Pattern[], options?: WaitOptions): Promise<OutputMatch>;
  /** As `waitForOutput`, but without escape sequences, and with `\n` for `\r\n`. */
  waitForText(pattern: Pattern | readonly Pattern[], options?: WaitOptions): Promise<OutputMatch>;
  /** Waits until the screen's lines, joined by `\n`, match a pattern, or until a function is true of it. */
  waitForScreen(
    wanted: Pattern | ((screen: Screen) => boolean),
    options?: WaitOptions,
  ): Promise<Screen>;
  /** Waits for a signal, or for any. It consumes the earliest that matches. */
  waitForSignal(name?: SignalName, options?: WaitOptions): Promise<SignalEvent>;
  /** Waits until the program is stopped, and resolves with the signal that stopped it. */
  waitForStop(options?: WaitOptions): Promise<SignalName>;
  /** Waits until the terminal has these settings. `mode` asks for a kind of mode, so Node's raw mode is `'raw'`. */
  waitForSettings(settings: Settings | Termios, options?: WaitOptions): Promise<Termios>;
  /** Waits until the terminal has the settings that the job started with; with `screen`, a new screen's modes too. */
  waitForRestoredTerminal(options?: WaitOptions & { screen?: boolean | undefined }): Promise<void>;
  /**
   * Waits until a function is true of one of `processes()`, and resolves with that process. It looks every 10 ms, and
   * can miss a shorter life. A new child has its parent's `command` until it has started its own program.
   */
  waitForProcess(
    predicate: (process: JobProcess) => boolean,
    options?: WaitOptions,
  ): Promise<JobProcess>;
  /** Waits until the job writes nothing, wants no processor, and has no timer that is about to run out. */
  waitForIdle(options?: WaitOptions): Promise<void>;
  /** Waits until the program has ended. Its output is complete by then. */
  waitForExit(options?: WaitOptions): Promise<ExitStatus>;
  /**
   * Waits until no process of the job is left, and the output of all is complete. A process that forks and exits
   * hundreds of times in a row can escape this and `close`.
   */
  waitForEnd(options?: WaitOptions): Promise<ExitStatus>;

  /** Kills what is left of the job, and frees the terminal. This adds no events. */
  close(): Promise<void>;
  [Symbol.asyncDispose](): Promise<void>;
}
