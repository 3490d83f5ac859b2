// A child's use of the controlling terminal: what we lend to it, and what we repair after it.
import { closeSync } from 'node:fs';
import { addon } from '../base';
import { constants, inBackground, tcgetattr, tcsetattr, type Termios } from '../termios';
import { findControlling } from '../guard/foreground';
import { lendToLaunched, shellHasForeground, usesTerminal } from '../guard/lend';
import { descriptorAt } from '../node/child-handle';
import type { Stdio } from './command';
import { isPiped } from './process-group';

export class ChildTerminal {
  readonly fd: number;
  /** The child gets our stdin or the terminal as its own. Otherwise the terminal stays ours too. */
  readonly hasInput: boolean;
  readonly #endLoan: (() => void) | undefined;
  /** The user's settings. From the background we would read those of the shell's line editor. */
  #settings: Termios | undefined;

  /** Returns nothing if there is no controlling terminal. */
  static take(stdio: Stdio): ChildTerminal | undefined {
    const fd = findControlling();
    return fd === undefined ? undefined : new ChildTerminal(fd, descriptorAt(stdio, 0));
  }

  private constructor(fd: number, stdin: number) {
    this.fd = fd;
    this.hasInput = stdin === 0 || (stdin > 0 && addon().sameTerminal(fd, stdin));
    this.#endLoan = this.hasInput ? lendToLaunched(fd) : undefined;
    if (this.isOurs) this.#settings = tcgetattr(fd);
  }

  get foreground(): number {
    return addon().tcgetpgrp(this.fd);
  }

  /** Whether our own process group has the terminal. */
  get isOurs(): boolean {
    return addon().isControlling(this.fd) && !inBackground(this.fd);
  }

  /** Gives the terminal to a group, if we have it. Returns whether it did. */
  handTo(group: number, andContinue = false): boolean {
    if (!this.isOurs) return false;
    this.#settings ??= tcgetattr(this.fd);
    return addon().handOver(this.fd, group, andContinue) === 0;
  }

  /** Takes the terminal back from the child's group, or from one that the child has made. */
  takeBack(pid: number): void {
    if (inBackground(this.fd) && (this.foreground === pid || !shellHasForeground(this.fd)))
      addon().claimForeground(this.fd);
  }

  /** Undoes what a child that died by a signal had no chance to. */
  repair(): void {
    // A pager further down the pipeline, or we ourselves, may be using other settings on purpose.
    if (!this.isOurs || isPiped(1) || isPiped(2) || (!this.hasInput && usesTerminal(this.fd)))
      return;
    try {
      const changed = Boolean(this.#settings?.diff(tcgetattr(this.fd)).length);
      if (this.#settings && changed) tcsetattr(this.fd, constants.TCSANOW, this.#settings);
      if (process.env.TERM !== 'dumb' && !addon().hasGuards())
        addon().resetScreen(this.fd, changed);
    } catch {
      // The terminal has hung up.
    }
  }

  leave(): void {
    try {
      this.#endLoan?.();
    } finally {
      closeSync(this.fd);
    }
  }
}
