import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { executable } from '../../base';
import type { Settings } from '../../termios';
import { inspect, type Inspection } from '../../testing/inspection';
import { spawnJob } from '../../testing';
import type { Job, JobOptions, SignalName } from '../../testing';
import { Puppet } from './puppet';

export interface Setup extends Pick<
  JobOptions,
  'settings' | 'background' | 'orphaned' | 'timeout' | 'trace'
> {
  /** Signals that the puppet counts. */
  catches?: SignalName[];
  /** Start two puppets, as a shell's pipeline. */
  pipeline?: boolean;
}

/** One puppet on a terminal of its own. */
export interface Bench {
  job: Job;
  inspection: Inspection;
  puppet: Puppet;
  /** The next puppet to connect. */
  nextPuppet: () => Promise<Puppet>;
  /** Types `keys`, and resolves with all that the puppet can read. */
  typed: (keys?: string) => Promise<string>;
  /** Resolves once a process of the job is stopped. */
  stopped: (puppet: Puppet) => Promise<void>;
}

// The usual keys, whatever a new pty starts with here.
const BASE: Settings = { mode: 'sane', ixon: true };
const END = '.\n';

/** Where one rule is tried. It owns every job that the rule starts. */
export class Lab {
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
    // A socket's path has room for about 100 bytes.
    const base = Buffer.byteLength(tmpdir()) < 70 && existsSync(tmpdir()) ? tmpdir() : '/tmp';
    this.#folder = mkdtempSync(`${base}/ttysig-`);
  }

  /** A wait that fails here says nothing about the rule, and must not pass for one that does. */
  start(setup: Setup = {}): Promise<Bench> {
    return this.#start(setup).catch((cause: Error) => {
      throw new Error(`Its job did not start. ${cause.message}`, { cause });
    });
  }

  async #start(setup: Setup): Promise<Bench> {
    const path = `${this.#folder}/socket`;
    if (!this.#server.listening) await once(this.#server.listen(path), 'listening');
    const { catches = [], pipeline, ...options } = { ...setup, ...this.#override };
    const settings = { ...BASE, ...setup.settings, ...this.#override.settings };
    const program = executable('ttysig-probe-helper');
    const [command, args] = pipeline
      ? ['/bin/sh', ['-c', '"$0" "$1" | "$0" "$1"', program, path]]
      : [program, [path]];
    const job = await spawnJob(command, args, {
      ...options,
      settings,
      cwd: this.#folder,
      env: {},
    });
    const inspection = inspect(job);
    this.#jobs.push(job);

    const nextPuppet = async (): Promise<Puppet> => {
      const index = this.#taken++;
      this.#onConnection = () => inspection.poke();
      const socket = await inspection.until({
        goal: () => 'to connect',
        check: () => this.#sockets[index],
      });
      const puppet = await new Puppet(socket, inspection, nextPuppet).greet();
      for (const signal of catches) await puppet.handle(signal);
      return puppet;
    };
    const puppet = await nextPuppet();

    const typed = async (keys = ''): Promise<string> => {
      await job.write(Buffer.from(keys + END, 'latin1'));
      let text = '';
      // Bounded, because a terminal that breaks the rules may never deliver the end mark.
      for (let reads = 0; reads < 32 && !text.endsWith(END); reads++) text += await puppet.read();
      return text.endsWith(END) ? text.slice(0, -END.length) : text;
    };
    const stopped = async ({ pid }: Puppet): Promise<void> => {
      await inspection.until({
        goal: () => `to stop its process ${pid}`,
        check: () =>
          inspection
            .processes()
            .find((process) => process.pid === pid && process.state === 'stopped'),
        retryIn: () => 1,
      });
    };
    return { job, inspection, puppet, nextPuppet, typed, stopped };
  }

  async close(): Promise<void> {
    // This ends the puppets that have left their job's session too.
    for (const socket of this.#sockets) socket.destroy();
    await Promise.all(this.#jobs.map((job) => job.close()));
    this.#server.close();
    rmSync(this.#folder, { recursive: true, force: true });
  }
}
