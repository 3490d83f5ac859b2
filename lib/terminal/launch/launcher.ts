// Stands in for its children: passes on each signal that they have not had, and looks after the terminal.
import type { ChildProcess } from 'node:child_process';
import { constants } from 'node:os';
import { addon } from '../../base';
import { listen, undoAll, type Unwrap } from '../node/wrap';
import { Child } from './child';
import type { Command } from './command';
import { groupingFor } from './grouping';
import { Grouping } from './keeper';
import { Overheard } from './overheard';
import { Seat } from './seat';
import { start } from './start';
import { Stops } from './stops';

/** Not those that tell of our own doings, such as SIGPIPE, SIGXCPU, SIGPROF and the faults. */
const RELAYED = 'HUP INT QUIT ABRT USR1 USR2 ALRM TERM TSTP CONT WINCH INFO PWR';
/** With a terminal, a listener for these would have a write of our own tried again without end. */
const RELAYED_WITHOUT_TERMINAL = `${RELAYED} TTIN TTOU`;

export class Launcher {
  readonly #children = new Map<Child, Seat | undefined>();
  readonly #stops: Stops;
  /** What the child that ended last has had. */
  #overheard = new Overheard();
  /** The signals that came when the last child had ended, and that no other listener was there for. */
  #unclaimed: NodeJS.Signals[] = [];
  #unlisten: Unwrap | undefined;

  constructor(suspend: () => unknown) {
    this.#stops = new Stops(this.#children, suspend);
  }

  /** Returns nothing if the program or a helper cannot be run. The terminal is then as it was. */
  launch(command: Command): ChildProcess | undefined {
    const seat = Seat.take(command.options.stdio);
    let child: Child | undefined;
    let pid = 0;
    try {
      this.#unlisten ??= this.#listen(seat ? RELAYED : RELAYED_WITHOUT_TERMINAL);
      const { holder } = this.#stops;
      const inForeground = seat && (seat.isOurs || seat.foreground === holder?.pid);
      const grouping = groupingFor(seat?.fd, Boolean(inForeground && seat.hasInput));
      const started = start(command, grouping, (starter) => {
        if (grouping === Grouping.Foreground && !holder) seat?.handTo((pid = starter));
      });
      child = started && new Child(started, grouping, new Overheard(this.#overheard));
      if (child) this.#admit(child, seat);
      return child?.process;
    } finally {
      if (!child && pid) seat?.takeBack(pid);
      if (!child) this.#afterChild(seat);
    }
  }

  #admit(child: Child, seat: Seat | undefined): void {
    this.#children.set(child, seat);
    child.process.prependOnceListener('exit', (_, signal) => {
      const hadTerminal = child === this.#stops.holder || this.#children.size === 1;
      this.#children.delete(child);
      if (hadTerminal) seat?.takeBack(child.pid);
      child.askKeeper();
      child.keeper?.end();
      this.#overheard = child.overheard;
      if (hadTerminal && signal) seat?.repair();
      this.#afterChild(seat);
    });
  }

  #afterChild(seat: Seat | undefined): void {
    seat?.leave();
    this.#stops.resume();
    // After one more look for signals, so that those which the child has had do not end us.
    setImmediate(() => setImmediate(() => this.#settle()));
  }

  #settle(): void {
    // The next child may have been stopped for want of the terminal.
    this.#stops.follow();
    if (this.#children.size === 0) {
      this.#unlisten?.();
      this.#unlisten = undefined;
    }
    for (const signal of this.#unclaimed.splice(0)) process.kill(process.pid, signal);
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
      listen('SIGCHLD', () => setImmediate(() => this.#stops.follow())),
      listen('exit', () => this.#abandon()),
    );
  }

  #relay(signal: NodeJS.Signals): void {
    if (signal === 'SIGCONT') return this.#stops.noteContinue();
    const wasForEarlier = this.#overheard.take(signal);
    if (this.#children.size === 0 && !wasForEarlier && process.listenerCount(signal) === 1)
      this.#unclaimed.push(signal);
    // A SIGCONT that is passed on after it would call the stop off.
    if (signal === 'SIGTSTP') this.#stops.resume();
    for (const child of this.#children.keys()) if (child.lacks(signal)) child.send(signal);
  }

  #abandon(): void {
    for (const child of this.#children.keys()) child.abandon();
  }
}
