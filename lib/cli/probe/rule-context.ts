import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { executable } from '../../base/executable';
import type { Settings } from '../../termios';
import { inspect, type Inspection } from '../../testing/inspection';
import { type Job, type JobOptions, type SignalName, spawnJob } from '../../testing';
import { ProbeHelper } from './helper';

export interface Setup extends Pick<
  JobOptions,
  'settings' | 'background' | 'orphaned' | 'timeout' | 'trace'
> {
  /** Signals that the helper counts. */
  catches?: SignalName[];
  /** Start two helpers, as a shell's pipeline. */
  pipeline?: boolean;
}

/** One helper on a terminal of its own. */
export interface ProbeJob {
  job: Job;
  inspection: Inspection;
  helper: ProbeHelper;
  /** The next helper to connect. */
  nextHelper: () => Promise<ProbeHelper>;
  /** Types `keys`, and resolves with all that the helper can read. */
  typed: (keys?: string) => Promise<string>;
  /** Resolves once a process of the job is stopped. */
  stopped: (helper: ProbeHelper) => Promise<void>;
}

// The usual keys, whatever a new pty starts with here.
const BASE: Settings = { mode: 'sane', ixon: true };
const END = '.\n';

/** Starts the jobs of one rule, and closes them. */
export class RuleContext {
  readonly #override: Setup;
  readonly #folder: string;
  readonly #sockets: Socket[] = [];
  readonly #jobs: Job[] = [];
  readonly #server = createServer((socket) => {
    this.#sockets.push(socket.on('error', () => undefined));
    this.#onConnection?.();
  });
  #onConnection: (() => void) | undefined;
  #taken = 0;

  /** `override` wins over each rule's own set-up, to show that a rule can fail. */
  constructor(override: Setup) {
    this.#override = override;
    // A socket's path has room for about 100 bytes: sun_path, in <sys/un.h>.
    const base = Buffer.byteLength(tmpdir()) < 70 && existsSync(tmpdir()) ? tmpdir() : '/tmp';
    this.#folder = mkdtempSync(`${base}/ttysig-`);
  }

  /** A wait that fails here says nothing about the rule, and must not pass for one that does. */
  start(setup: Setup = {}): Promise<ProbeJob> {
    return this.#start(setup).catch((cause: Error) => {
      throw new Error(`Its job did not start. ${cause.message}`, { cause });
    });
  }

  async #start(setup: Setup): Promise<ProbeJob> {
    const path = `${this.#folder}/socket`;
    if (!this.#server.listening) await once(this.#server.listen(path), 'listening');
    const { catches = [], pipeline, ...options } = { ...setup, ...this.#override };
    const settings = { ...BASE, ...setup.settings, ...this.#override.settings };
    const program = executable('ttysig-probe-helper');
    const [command, args] = pipeline
      ? ['/bin/sh', ['-c', '"$0" "$1" | "$0" "$1"', program, path]]
      : [program, [path]];
    const cwd = this.#folder;
    const job = await spawnJob(command, args, { ...options, settings, cwd, env: {} });
    const inspection = inspect(job);
    this.#jobs.push(job);

    const nextHelper = async (): Promise<ProbeHelper> => {
      const index = this.#taken++;
      this.#onConnection = () => inspection.recheck();
      const socket = await inspection.until({
        goal: () => 'to connect',
        check: () => this.#sockets[index],
      });
      const helper = await new ProbeHelper(socket, inspection, nextHelper).readPid();
      for (const signal of catches) await helper.handle(signal);
      return helper;
    };
    const helper = await nextHelper();

    const typed = async (keys = ''): Promise<string> => {
      // A write waits for a key that was pressed to be read.
      const [first] = await Promise.all([
        keys ? '' : helper.read(),
        job.write(Buffer.from(keys + END, 'latin1')),
      ]);
      let text = first;
      // Bounded, because a terminal that breaks the rules may never deliver the end mark.
      for (let reads = 0; reads < 32 && !text.endsWith(END); reads++) text += await helper.read();
      return text.endsWith(END) ? text.slice(0, -END.length) : text;
    };
    const stopped = async ({ pid }: ProbeHelper): Promise<void> => {
      await inspection.until({
        goal: () => `to stop its process ${pid}`,
        check: () =>
          inspection.processes().find((one) => one.pid === pid && one.state === 'stopped'),
        retryIn: () => 1,
      });
    };
    return { job, inspection, helper, nextHelper, typed, stopped };
  }

  async close(): Promise<void> {
    // This ends the helpers that have left their job's session too.
    for (const socket of this.#sockets) socket.destroy();
    await Promise.all(this.#jobs.map((job) => job.close()));
    this.#server.close();
    rmSync(this.#folder, { recursive: true, force: true });
  }
}
