// Stands in for its children: passes on each signal that they have not had, and looks after the terminal.
import type { ChildProcess } from 'node:child_process';
import { constants } from 'node:os';
import { addon, setImmediate } from '../base';
import { Grouping } from '../base/enums';
import { observeKills } from '../node/child-handle';
import { listen } from '../node/listen';
import { undoAll, type Unwrap } from '../node/wrap';
import { LaunchedChild } from './launched-child';
import type { Command } from './command';
import { groupingFor } from './process-group';
import { DeliveredSignals } from './delivered-signals';
import { ChildTerminal } from './child-terminal';
import { start } from './start';
import { JobControl } from './job-control';
import { Watchdog } from './watchdog';

/** Not those that tell of our own doings, such as SIGPIPE, SIGXCPU, SIGPROF and the faults. */
const RELAYED = 'HUP INT QUIT ABRT USR1 USR2 ALRM TERM TSTP CONT WINCH INFO PWR';
/** With a terminal, a listener for these would restart our own write without end (Linux's __tty_check_change). */
const RELAYED_WITHOUT_TERMINAL = `${RELAYED} TTIN TTOU`;

export class Launcher {
  readonly #children = new Set<LaunchedChild>();
  readonly #jobControl: JobControl;
  /** What the child that ended last has had. */
  #delivered = new DeliveredSignals();
  /** Beside a child in another group, this one tells a signal for our group from one for us alone. */
  #groupWatchdog: Watchdog | undefined;
  #forGroup = new DeliveredSignals();
  /** What is left of a tree keeps the terminal while `killTree` waits for it. These take it back. */
  readonly #leaving = new Set<() => void>();
  #relayed: NodeJS.Signals[] = [];
  #unlisten: Unwrap | undefined;

  constructor(suspend: () => unknown) {
    this.#jobControl = new JobControl(this.#children, suspend);
  }

  /** Returns nothing if the program or a helper cannot be run. The terminal is then as it was. */
  launch(command: Command): ChildProcess | undefined {
    this.#leaving.forEach((leave) => leave());
    const terminal = ChildTerminal.take(command.options.stdio);
    let child: LaunchedChild | undefined;
    let pid = 0;
    try {
      this.#unlisten ??= this.#listen(terminal ? RELAYED : RELAYED_WITHOUT_TERMINAL);
      const { holder } = this.#jobControl;
      const inForeground = terminal && (terminal.isOurs || terminal.foreground === holder?.pid);
      const grouping = groupingFor(terminal?.fd, Boolean(inForeground && terminal.hasInput));
      const started = start(command, grouping, (starter) => {
        if (grouping !== Grouping.Shared)
          this.#groupWatchdog ??= Watchdog.start(0, Grouping.Shared);
        if (grouping === Grouping.Foreground && !holder) terminal?.handTo((pid = starter));
      });
      if (!started) return undefined;
      child = new LaunchedChild(started, grouping, new DeliveredSignals(this.#delivered), terminal);
      this.#track(child);
      return child.process;
    } finally {
      if (!child && pid) terminal?.takeBack(pid);
      if (!child) terminal?.leave();
      if (!child) this.#afterChild();
    }
  }

  #track(child: LaunchedChild): void {
    const { terminal } = child;
    this.#children.add(child);
    child.process.prependOnceListener('exit', (_, signal) => {
      const hadTerminal = child === this.#jobControl.holder || this.#children.size === 1;
      this.#children.delete(child);
      const closing = child.finish(signal);
      this.#delivered = child.delivered;
      const leave = (): void => {
        if (!this.#leaving.delete(leave)) return;
        if (hadTerminal) terminal?.takeBack(child.pid);
        if (hadTerminal && signal) terminal?.repair();
        terminal?.leave();
        this.#jobControl.resume();
      };
      this.#leaving.add(leave);
      if (closing) {
        const unlisten = listen('exit', () => (child.abandon(), leave()));
        void closing.then(undoAll(unlisten, leave));
      } else leave();
      this.#afterChild();
    });
  }

  #afterChild(): void {
    const missed = this.#children.size === 0 ? this.#stopListening() : [];
    // This keeps the event loop alive for one more poll, in which a listener such as signal-exit's gets a
    // signal that an 'exit' listener has sent.
    setImmediate(() => {
      for (const signal of missed) process.kill(process.pid, signal);
      // The next child may have been stopped for want of the terminal.
      setImmediate(() => this.#jobControl.follow());
    });
  }

  /** Returns the signals that came after the child's end, and that no other listener is there for. */
  #stopListening(): NodeJS.Signals[] {
    const ours = this.#relayed.splice(0).filter((signal) => process.listenerCount(signal) === 1);
    // Also so that a signal which the child has had, and which is still pending here, does not end us.
    const missed = ours.filter(
      (signal) => addon().takeCaught(constants.signals[signal]) && !this.#delivered.has(signal),
    );
    for (const signal of ours) while (this.#delivered.take(signal));
    this.#unlisten?.();
    this.#groupWatchdog?.end();
    this.#unlisten = this.#groupWatchdog = undefined;
    this.#forGroup = new DeliveredSignals();
    return missed;
  }

  #listen(names: string): Unwrap {
    this.#relayed = names
      .split(' ')
      .map((name) => `SIG${name}` as NodeJS.Signals)
      .filter((signal) => signal in constants.signals);
    addon().saveNodeHandlers();
    const unlisten = undoAll(
      () => addon().restoreNodeHandlers(),
      ...this.#relayed.map((signal) => listen(signal, () => this.#relay(signal))),
      listen('SIGCHLD', () => setImmediate(() => this.#jobControl.follow())),
      listen('exit', () => this.#children.forEach((child) => child.abandon())),
      observeKills((target, signal) => this.#jobControl.noteSent(target, signal)),
    );
    addon().noteSignals();
    return unlisten;
  }

  #relay(signal: NodeJS.Signals): void {
    addon().takeCaught(constants.signals[signal]);
    this.#groupWatchdog?.ask(this.#forGroup);
    const forGroup = this.#forGroup.take(signal);
    if (signal === 'SIGCONT') return this.#jobControl.noteContinue(forGroup);
    this.#delivered.take(signal);
    // A SIGCONT that is passed on after it would discard the pending stop (Linux's prepare_signal).
    if (signal === 'SIGTSTP') this.#jobControl.resume();
    for (const child of this.#children) {
      const target = child.whoLacks(signal, forGroup);
      if (target) child.send(signal, target);
    }
    if (signal === 'SIGTSTP') this.#jobControl.noteStopSignal();
  }
}
