// Stands in for its children: passes on each signal that they have not had, and looks after the terminal.
import type { ChildProcess } from 'node:child_process';
import { constants } from 'node:os';
import { addon } from '../base';
import { Grouping } from '../base/enums';
import { listen, undoAll, type Unwrap } from '../node/wrap';
import { LaunchedChild } from './launched-child';
import type { Command } from './command';
import { groupingFor } from './process-group';
import { DeliveredSignals } from './delivered-signals';
import { ChildTerminal } from './child-terminal';
import { start } from './start';
import { JobControl } from './job-control';

/** Not those that tell of our own doings, such as SIGPIPE, SIGXCPU, SIGPROF and the faults. */
const RELAYED = 'HUP INT QUIT ABRT USR1 USR2 ALRM TERM TSTP CONT WINCH INFO PWR';
/** With a terminal, a listener for these would restart our own write without end (Linux's __tty_check_change). */
const RELAYED_WITHOUT_TERMINAL = `${RELAYED} TTIN TTOU`;

export class Launcher {
  readonly #children = new Set<LaunchedChild>();
  readonly #jobControl: JobControl;
  /** What the child that ended last has had. */
  #delivered = new DeliveredSignals();
  /** The signals that came when the last child had ended, and that no other listener was there for. */
  #unhandled: NodeJS.Signals[] = [];
  #unlisten: Unwrap | undefined;

  constructor(suspend: () => unknown) {
    this.#jobControl = new JobControl(this.#children, suspend);
  }

  /** Returns nothing if the program or a helper cannot be run. The terminal is then as it was. */
  launch(command: Command): ChildProcess | undefined {
    const terminal = ChildTerminal.take(command.options.stdio);
    let child: LaunchedChild | undefined;
    let pid = 0;
    try {
      this.#unlisten ??= this.#listen(terminal ? RELAYED : RELAYED_WITHOUT_TERMINAL);
      const { holder } = this.#jobControl;
      const inForeground = terminal && (terminal.isOurs || terminal.foreground === holder?.pid);
      const grouping = groupingFor(terminal?.fd, Boolean(inForeground && terminal.hasInput));
      const started = start(command, grouping, (starter) => {
        if (grouping === Grouping.Foreground && !holder) terminal?.handTo((pid = starter));
      });
      if (!started) return undefined;
      child = new LaunchedChild(started, grouping, new DeliveredSignals(this.#delivered), terminal);
      this.#track(child);
      return child.process;
    } finally {
      if (!child && pid) terminal?.takeBack(pid);
      if (!child) this.#afterChild(terminal);
    }
  }

  #track(child: LaunchedChild): void {
    const { terminal } = child;
    this.#children.add(child);
    child.process.prependOnceListener('exit', (_, signal) => {
      const hadTerminal = child === this.#jobControl.holder || this.#children.size === 1;
      this.#children.delete(child);
      if (hadTerminal) terminal?.takeBack(child.pid);
      child.askWatchdog();
      child.watchdog?.end();
      this.#delivered = child.delivered;
      if (hadTerminal && signal) terminal?.repair();
      this.#afterChild(terminal);
    });
  }

  #afterChild(terminal: ChildTerminal | undefined): void {
    terminal?.leave();
    this.#jobControl.resume();
    // After the event loop has polled once more, so that the signals which the child has had do not end us.
    setImmediate(() => setImmediate(() => this.#settle()));
  }

  #settle(): void {
    // The next child may have been stopped for want of the terminal.
    this.#jobControl.follow();
    if (this.#children.size === 0) {
      this.#unlisten?.();
      this.#unlisten = undefined;
    }
    for (const signal of this.#unhandled.splice(0)) process.kill(process.pid, signal);
  }

  #listen(names: string): Unwrap {
    const signals = names
      .split(' ')
      .map((name) => `SIG${name}` as NodeJS.Signals)
      .filter((signal) => signal in constants.signals);
    addon().saveNodeHandlers();
    return undoAll(
      () => addon().restoreNodeHandlers(),
      ...signals.map((signal) => listen(signal, () => this.#relay(signal))),
      listen('SIGCHLD', () => setImmediate(() => this.#jobControl.follow())),
      listen('exit', () => this.#children.forEach((child) => child.abandon())),
    );
  }

  #relay(signal: NodeJS.Signals): void {
    if (signal === 'SIGCONT') return this.#jobControl.noteContinue();
    const wasForEarlier = this.#delivered.take(signal);
    if (this.#children.size === 0 && !wasForEarlier && process.listenerCount(signal) === 1)
      this.#unhandled.push(signal);
    // A SIGCONT that is passed on after it would discard the pending stop (Linux's prepare_signal).
    if (signal === 'SIGTSTP') this.#jobControl.resume();
    for (const child of this.#children) if (child.lacks(signal)) child.send(signal);
  }
}
