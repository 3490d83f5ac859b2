// Job control: the launcher and its children stop and continue as one job.
import { constants } from 'node:os';
import { addon } from '../../base';
import { usesTerminal } from '../guard/lend';
import { isOrphaned } from '../guard/suspend';
import type { Child } from './child';
import { Grouping, Word } from './keeper';
import type { Seat } from './seat';

const { SIGSTOP, SIGTTIN, SIGTTOU } = constants.signals;

/** bash sends no SIGCONT when it brings a running job to the foreground, so we look this often, in ms. */
const LOOK_INTERVAL = 50;

export class Stops {
  /** The oldest first. Without a controlling terminal, they have no seat. */
  readonly #children: ReadonlyMap<Child, Seat | undefined>;
  readonly #suspend: () => unknown;
  #looking: NodeJS.Timeout | undefined;
  /** How many SIGCONTs we have got since the last `resume`. */
  #continues = 0;

  /** @param suspend Stops our group, and has our guards give the terminal back first. */
  constructor(children: ReadonlyMap<Child, Seat | undefined>, suspend: () => unknown) {
    this.#children = children;
    this.#suspend = suspend;
  }

  /** The child whose turn it is at the terminal. The others wait in the background. */
  get holder(): Child | undefined {
    return [...this.#children.keys()].find(({ grouping }) => grouping === Grouping.Foreground);
  }

  /** It is passed on after the signals that came with it, so that `kill %1` ends a child before that stops again. */
  noteContinue(): void {
    if (this.#continues++ === 0) setImmediate(() => this.#continues > 0 && this.resume());
  }

  /** Passes on the terminal, if we have been given it, and then the SIGCONT. */
  resume(): void {
    for (const child of this.#continues > 0 ? this.#children.keys() : []) {
      // If it has had one of them, the others are likely those that its keeper has missed between stops.
      const lacked = Array.from({ length: this.#continues }, () => child.lacks('SIGCONT'));
      child.continueDue ||= lacked.every(Boolean);
    }
    this.#continues = 0;
    const { holder } = this;
    const seat = holder && this.#children.get(holder);
    if (holder && seat?.handTo(holder.pid, holder.continueDue)) holder.continueDue = false;
    clearTimeout(this.#looking);
    if (seat && seat.foreground > 0 && seat.foreground !== holder?.pid)
      this.#looking = setTimeout(() => this.resume(), LOOK_INTERVAL).unref();
    for (const child of this.#children.keys()) {
      if (child.continueDue) child.send('SIGCONT');
      child.continueDue = false;
    }
  }

  /** Follows each child that has stopped. */
  follow(): void {
    if (this.#continues > 0) this.resume();
    for (const [child, seat] of this.#children) {
      const signal = child.continueDue ? 0 : addon().stopOf(child.pid, false);
      if (signal) this.#onStop(child, seat, signal);
    }
  }

  #onStop(child: Child, seat: Seat | undefined, signal: number): void {
    const wantsTerminal = seat !== undefined && (signal === SIGTTIN || signal === SIGTTOU);
    if (wantsTerminal && child.hasGroup) {
      if (child.grouping === Grouping.Foreground && child !== this.holder) return;
      if (seat.handTo(child.pid, true)) return;
      if (seat.foreground === child.pid) return child.send('SIGCONT');
    }
    if (process.pid !== 1 && !isOrphaned()) return this.#stopWith(child, seat, signal);
    // No shell could continue us. In our place, the child would have stopped only by SIGSTOP. One that
    // waits for the terminal would stop again at once, so it is hung up, as the kernel does to such jobs.
    if (signal === SIGSTOP) return;
    if (wantsTerminal) child.send('SIGHUP');
    child.send('SIGCONT');
  }

  #stopWith(child: Child, seat: Seat | undefined, signal: number): void {
    const native = addon();
    // The terminal's ^Z has reached only this child's group.
    const wholeJob = child.grouping === Grouping.Foreground || seat?.foreground === child.pid;
    const others = [...this.#children.keys()].filter((one) => wholeJob && one !== child);
    for (const other of others) if (other.hasGroup) other.send('SIGTSTP');
    // It would run before our SIGCONT listener, and the child would be continued twice.
    clearTimeout(this.#looking);
    child.keeper?.tell(Word.Stopping);
    // So that it does not take a later ^Z for this one.
    child.askKeeper();
    const guarded = seat !== undefined && !seat.hasInput && usesTerminal(seat.fd);
    const stopped = guarded
      ? native.stopOf(child.pid, true) && this.#suspend()
      : native.followStop(child.pid, signal, wholeJob);
    child.keeper?.tell(Word.Running);
    // Not only in our SIGCONT listener: a quick ^Z discards that signal.
    for (const one of [child, ...others]) one.continueDue = one.hasGroup;
    if (!stopped) this.resume();
  }
}
