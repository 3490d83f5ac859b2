// The child processes that are alive, and whether one of them has the terminal.
import { ReadStream } from 'node:tty';
import { addon } from '../../base';
import { MODES_SET } from '../../termios';
import { isOwnTerminal } from '../guard/foreground';
import { type Child, watchChildren } from '../node/children';
import { isReading } from '../node/streams';
import { subscribe, undoAll, type Unwrap, wrap } from '../node/wrap';
import type { Host } from './host';

/** As native/addon/guard/children.h numbers and explains them. */
export enum Claim {
  None,
  Unlikely,
  Possible,
  Certain,
}

interface Tenant {
  /** It has the terminal as stdin, and the program has not switched raw mode on since. */
  hasInput: boolean;
  synchronous: boolean;
}

export interface TenantObserver {
  /** Called when the claim may have changed. */
  onChange(): void;
  /** Called when a child has ended that may have changed anything on the screen. */
  onDisturbed(): void;
}

export class Tenants {
  readonly #host: Host;
  readonly #observer: TenantObserver;
  readonly #alive = new Set<Tenant>();
  #unwatchReading: Unwrap | undefined;
  #told = Claim.None;

  constructor(host: Host, observer: TenantObserver) {
    this.#host = host;
    this.#observer = observer;
  }

  watch(): Unwrap {
    return undoAll(
      watchChildren((child) => this.#admit(child)),
      () => {
        this.#alive.clear();
        this.#unwatchReading?.();
        this.tell();
      },
    );
  }

  /** Whether a child has the terminal as its stdin. */
  get haveInput(): boolean {
    return [...this.#alive].some(({ hasInput }) => hasInput);
  }

  get claim(): Claim {
    if (this.#alive.size === 0) return Claim.None;
    const blocked = [...this.#alive].some(({ synchronous }) => synchronous);
    const reading = !blocked && this.#host.readers().some(isReading);
    if (this.haveInput) return reading ? Claim.Possible : Claim.Certain;
    return reading ? Claim.Unlikely : Claim.Possible;
  }

  /** A program that switches raw mode on wants the terminal for itself. */
  noteSwitch(raw: boolean): void {
    if (raw) for (const tenant of this.#alive) tenant.hasInput = false;
    this.tell(this.#alive.size > 0);
  }

  /** Tells the guard of the claim. `again` has it look at the modes, even if the claim is the same. */
  tell(again = false): void {
    const { claim } = this;
    if (this.#host.id && (again || claim !== this.#told))
      addon().setClaim(this.#host.id, (this.#told = claim));
  }

  #admit({ stdin, stdout, synchronous }: Child): (ran: boolean) => void {
    const tenant = { hasInput: isOwnTerminal(stdin), synchronous };
    const startedRaw = this.#host.readers().some(({ isRaw }) => isRaw);
    const prints = isOwnTerminal(stdout);
    if (this.#alive.size === 0) {
      this.#noteModes();
      this.#unwatchReading = this.#watchProgram();
    }
    this.#alive.add(tenant);
    this.#observer.onChange();
    return (ran) => {
      const hadTerminal = tenant.hasInput && this.claim === Claim.Certain;
      if (!this.#alive.delete(tenant)) return;
      if (this.#alive.size === 0) this.#unwatchReading?.();
      // A Node child writes back the modes from its start. What one such as `execSync('stty …')` has
      // set is meant to last.
      if (!synchronous && this.#host.id) addon().repairAfterChild(this.#host.id, startedRaw);
      this.tell(true);
      if (synchronous && !this.haveInput) this.#noteModes();
      if (ran && prints && (hadTerminal || synchronous)) this.#observer.onDisturbed();
      this.#observer.onChange();
    };
  }

  /** Any change of the modes from now on is a child's. */
  #noteModes(): void {
    if (this.#host.id) addon().noteModes(this.#host.id);
  }

  #watchProgram(): Unwrap {
    const watch = (method: string): Unwrap =>
      wrap(ReadStream.prototype, method, (_, __, call) => {
        const result = call();
        this.#observer.onChange();
        return result;
      });
    return undoAll(
      ...['pause', 'resume', 'removeListener', 'off'].map(watch),
      subscribe(MODES_SET, (fd) => isOwnTerminal(fd as number) && this.#noteModes()),
    );
  }
}
