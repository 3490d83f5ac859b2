/// <reference types="node" preserve="true" />
// The exports of 'ttysig'. A feature's folder is loaded at the first call of that feature.
import type { ChildProcess, SpawnOptions } from 'node:child_process';
import type { Transform } from 'node:stream';
import { canLoadLate, type Fd } from './base';
import { electLauncher, electLeader } from './guard/copies';
import type { ConfigureOptions, Guard, ProtectOptions } from './guard/types';
import type { SecretOptions } from './input/read-secret';
import type { SignalKeysOptions } from './input/signal-keys';
import type { KillTreeOptions } from './launch/kill-tree';
import { type Settings, Termios } from './termios';

export { type Fd, isSupported } from './base';
export {
  constants,
  getpgid,
  getsid,
  openpty,
  setpgid,
  tcdrain,
  tcflow,
  tcflush,
  tcgetattr,
  tcgetpgrp,
  tcgetsid,
  tcgetwinsize,
  tcsendbreak,
  tcsetattr,
  tcsetpgrp,
  tcsetwinsize,
  Termios,
  ttyname,
  VDSUSP,
  VINTR,
  VQUIT,
  VSUSP,
} from './termios';
export type {
  Char,
  CharName,
  Constants,
  Difference,
  FlagName,
  Pty,
  PtyOptions,
  Settings,
  WindowSize,
} from './termios';
export type { ConfigureOptions, Guard, ProtectOptions, SignalKeysOptions };

const guard = (): typeof import('./guard') => require('./guard') as never;
const input = (): typeof import('./input') => require('./input') as never;
const protection = (): typeof import('./protect') => require('./protect') as never;
const launch = (): typeof import('./launch') => require('./launch') as never;
if (!canLoadLate) for (const load of [guard, input, protection, launch]) load();

// Each public call goes to the copy of ttysig that leads in this process. Other releases call these, so each
// keeps the meaning of the public call of its name. The leader may be of the first release, so options
// that came later are dealt with before it is called.
const own = {
  version: 1,
  claimForeground: (fd?: Fd) => guard().takeForeground(fd),
  configure: (fd: Fd, settings: Settings, options?: ConfigureOptions) =>
    guard().guardSettings(fd, settings, options),
  lendTerminal: <T>(action: () => T) => guard().lend(action),
  preserveOnExit: () => guard().keepAtExit(),
  protect: (options?: ProtectOptions) => protection().addProtection(options),
  readSecret: (prompt: string, options?: SecretOptions) => input().askSecret(prompt, options),
  signalKeys: (fd: Fd, options?: SignalKeysOptions) => input().createSignalKeys(fd, options),
  suspend: () => guard().stopJob(),
};
const leader = electLeader(own);

const ownLauncher = (file: string, args: readonly string[], options: SpawnOptions): ChildProcess =>
  launch().launchChild(file, args, options, suspend);
// The copy that has launched a child remembers its tree. An older one has no such call.
ownLauncher.killTree = (child: ChildProcess, options?: KillTreeOptions) =>
  launch().endTree(child, options);
const launcher = electLauncher(ownLauncher);

/**
 * Whether this process is in the foreground of a terminal, by default its controlling terminal.
 * False if it has none, or if `fd` is another terminal.
 */
export function isForeground(fd?: Fd): boolean {
  return guard().isForeground(fd);
}

/**
 * Makes ^Z, ^\ and every death right for a program whose terminal is driven by libraries. Call it once,
 * at start-up. The `keys` signal whenever a stream is in raw mode. What the program switches on through
 * stdout and stderr is undone at each stop and death, and is redone and drawn again after `fg`. It does not see earlier
 * output, `fs.writeSync`, native code or children: for their modes, use `configure`'s `enter` and `leave`. While mouse
 * or other reports are on, a stop or an exit drops unread input.
 *
 * After a hang-up, a SIGHUP listener has 2 s in which `setRawMode` does nothing and a write's error is held back. For
 * more time, listen for `'error'` on stdout and stderr.
 *
 * It changes nothing until the program does. With no terminal, addon or POSIX, its guard is not `active`.
 */
export function protect(options?: ProtectOptions): Guard {
  return leader.protect(options);
}

/**
 * Gives the terminal to a child, such as an editor, while `action` runs, and until the promise or the
 * child process that it returns has ended. Meanwhile our streams read nothing, and ^C and ^\ do not end us. Afterwards the
 * foreground, the settings and the screen are the program's again. With no terminal it only runs `action`.
 *
 * With `holdOutput`, up to 1 MiB of our own writes to the terminal wait until the loan ends. A fatal signal loses them.
 * A `setRawMode` waits too, in any case. With `TERM=dumb`, the child's screen modes are not reset. A wrapper such as
 * `npm run` also gets the child's ^C, unless the child reads that key itself.
 */
export function lendTerminal<T>(
  action: () => T,
  options: { holdOutput?: boolean | undefined } = {},
): T {
  return guard().lendWithOptions(leader.lendTerminal, action, options);
}

/**
 * Changes a terminal's settings under a guard, all or nothing. The terminal is restored on
 * `restore()`, at exit, on every fatal signal that can be caught, and before each stop, even while
 * JavaScript is stuck. In the background, the change waits until the program is in the foreground.
 */
export function configure(fd: Fd, settings: Settings, options?: ConfigureOptions): Guard {
  // Another copy may be of a release that takes no Termios.
  if (leader !== own && settings instanceof Termios)
    settings = { ...settings.toJSON(), stty: settings.save() };
  return leader.configure(fd, settings, options);
}

/**
 * Makes Node leave the terminal as it is at exit. Otherwise Node resets it to the settings from its
 * start, which undoes a change that was meant to last, and from the background overwrites the shell's. After SIGSEGV,
 * Node resets it even with this call.
 */
export function preserveOnExit(): void {
  leader.preserveOnExit();
}

/**
 * Takes the terminal back from a child, without being stopped by SIGTTOU. Guards apply their settings
 * again. It takes it from the shell just as well, so call it only if `isForeground()` was true before
 * the child ran. `lendTerminal` does all of this.
 */
export function claimForeground(fd?: Fd): void {
  leader.claimForeground(fd);
}

/**
 * Stops the whole job, as ^Z would: gives the terminal back (Node's raw mode too), sends SIGTSTP to
 * the process group, and returns when the job is continued. This process's own SIGTSTP listeners
 * are not called.
 *
 * @returns false, having done nothing, if no shell would notice the stop: there is no controlling
 * terminal, the process group is orphaned, or the program runs in `$(…)`.
 */
export function suspend(): boolean {
  return leader.suspend();
}

/**
 * A stream to pipe raw-mode input through. The terminal's current INTR, QUIT and SUSP keys signal the
 * process group again and are dropped from the input, also as the kitty and xterm keyboard protocols
 * report them. Text inside a bracketed paste stays text.
 *
 * @param fd The controlling terminal.
 */
export function signalKeys(fd: Fd, options?: SignalKeysOptions): Transform {
  return leader.signalKeys(fd, options);
}

/**
 * Asks for a line without showing it. It uses the controlling terminal, so stdin may be a pipe.
 * The terminal's editing and signal keys work as usual; after ^Z and `fg` it asks again.
 * With `flush`, what was typed before the question is dropped.
 *
 * Rejects with `ERR_TTYSIG_NO_TERMINAL`, with `ERR_TTYSIG_EOF` for ^D on an empty line, or with an `AbortError`.
 */
export function readSecret(prompt: string, options?: SecretOptions): Promise<string> {
  return leader === own
    ? own.readSecret(prompt, options)
    : input().askSecretThrough(leader.readSecret, prompt, options);
}

/**
 * Starts a program so that the user cannot tell this process from the program alone. Each signal reaches
 * it once, ^Z and `fg` stop and continue both, and the terminal is repaired if it dies by a signal. It
 * does not outlive this process, and neither does what it has started.
 *
 * The options are those of Node's `spawn`, but `stdio` is `'inherit'` by default. On Windows, in a worker thread and
 * without the addon, it is a plain `spawn` with no job control. Node reports a death by a real-time signal as code 0.
 */
export function spawnForeground(
  command: string,
  args: readonly string[] = [],
  options: SpawnOptions = {},
): ChildProcess {
  return launcher(command, args, options);
}

/**
 * Sends `signal` (SIGTERM) to a child and all that it has started, and SIGKILL after `forceAfter` ms (5,000).
 * Resolves when none of them is left. The child may be one of `spawnForeground` or of a plain `spawn`. On Windows and
 * without the addon, it ends the child alone.
 */
export function killTree(child: ChildProcess, options?: KillTreeOptions): Promise<void> {
  return (launcher.killTree ?? ownLauncher.killTree)(child, options);
}

/**
 * Ends this process as a child has ended: with its exit code, or by its signal, with no core dump. The
 * `'exit'` listeners and signal-exit's hooks run first. It takes the arguments of a child's `'exit'` event.
 */
export function exitAs(code: number | null, signal: NodeJS.Signals | null): never {
  return launch().exitLike(code, signal, preserveOnExit);
}
