// Closes the jobs that a test forgets, and reports on them if it times out. The set-up files for Jest and
// Vitest drive this.

/** On the global object, since a test runner may load us again for each test. */
const ON_JOB = Symbol.for('ttysig.onJob');

type Close = () => Promise<void>;
/** Describes a job, unless it was closed with no wait pending. */
type Describe = () => string | undefined;

/** Release 0.1.0 gives no `describe`. */
type Owned = [close: Close, describe?: Describe];

export function announceJob(close: Close, describe: Describe): void {
  (Reflect.get(globalThis, ON_JOB) as ((...job: Owned) => void) | undefined)?.(close, describe);
}

/** From now on, each new job belongs to the tests that are running, or else to the file. */
export class Cleanup {
  readonly #ofTests: Owned[] = [];
  readonly #ofFile: Owned[] = [];
  #running = 0;

  constructor() {
    const value = (...job: Owned): unknown =>
      (this.#running > 0 ? this.#ofTests : this.#ofFile).push(job);
    Object.defineProperty(globalThis, ON_JOB, { value, configurable: true });
  }

  startTest(): void {
    this.#running++;
  }

  /** What the last jobs were doing. It is empty if there are none. */
  report(): string {
    const reports: string[] = [];
    for (const [, describe] of [...this.#ofFile, ...this.#ofTests].reverse()) {
      const report = reports.length < 5 && describe?.();
      if (report) reports.unshift(report);
    }
    return reports.join('\n\n');
  }

  /** Of concurrent tests, none can be told to own a job, so theirs last until all have ended. */
  async endTest(): Promise<void> {
    this.#running = Math.max(0, this.#running - 1);
    if (this.#running === 0) await closeAll(this.#ofTests);
  }

  async endFile(): Promise<void> {
    await Promise.all([this.#ofTests, this.#ofFile].map(closeAll));
  }
}

async function closeAll(list: Owned[]): Promise<void> {
  await Promise.all(list.splice(0).map(([close]) => close()));
}
