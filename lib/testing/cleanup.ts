// Closes the jobs that a test forgets. The set-up files for Jest and Vitest drive this.

/** On the global object, since a test runner may load us again for each test. */
const ON_JOB = Symbol.for('ttysig.onJob');

type Close = () => Promise<void>;

export function announceJob(close: Close): void {
  (Reflect.get(globalThis, ON_JOB) as ((close: Close) => void) | undefined)?.(close);
}

/** From now on, each new job belongs to the tests that are running, or else to the file. */
export class Cleanup {
  readonly #ofTests: Close[] = [];
  readonly #ofFile: Close[] = [];
  #running = 0;

  constructor() {
    const value = (close: Close): unknown =>
      (this.#running > 0 ? this.#ofTests : this.#ofFile).push(close);
    Object.defineProperty(globalThis, ON_JOB, { value, configurable: true });
  }

  startTest(): void {
    this.#running++;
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

async function closeAll(list: Close[]): Promise<void> {
  await Promise.all(list.splice(0).map((close) => close()));
}
