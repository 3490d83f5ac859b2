/** Keeps a terminal's settings in force, and gives the terminal back whenever the program stops or dies. */
export interface Guard {
  /** False after `restore()`, and for a `protect()` that found no terminal to protect. */
  readonly active: boolean;
  /** Writes `leave`, and undoes what this guard changed. Later calls do nothing. */
  restore(): void;
  [Symbol.dispose](): void;
}

/** Options of `configure`. */
export interface ConfigureOptions {
  /** Written now, and each time the program gets the terminal back. At most 4,096 bytes. */
  enter?: string | undefined;
  /** Written each time the program gives the terminal up. At most 4,096 bytes. */
  leave?: string | undefined;
  /** Called each time the terminal is the program's again. It does not keep the process alive. */
  onResume?: (() => void) | undefined;
  /** Drops unread input each time the terminal is given up, such as the reports of a mouse. */
  flush?: boolean | undefined;
}

/** Options of `protect`. */
export interface ProtectOptions {
  /**
   * The keys that raise their signals in Node's raw mode. `['quit', 'susp']` by default, since
   * libraries use ^C to cancel a prompt. Without `keys`, ^C is taken too while a listener waits on a stream that
   * nothing reads, as ora's does. While ^Z is taken, readline's `'SIGTSTP'` event does not come. In raw mode, the
   * terminal's settings show the keys that are not taken as `null`.
   */
  keys?: readonly ('intr' | 'quit' | 'susp')[] | undefined;
  /** Called each time the terminal is the program's again. It does not keep the process alive. */
  onResume?: (() => void) | undefined;
}
