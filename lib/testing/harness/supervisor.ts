import { Socket } from 'node:net';
import { addon, clearTimeout, now, setImmediate, setTimeout, systemError } from '../../base';
import { cannotRun, executable } from '../../base/executable';
import { HELPERS, ReportType, type Request } from '../../base/enums';
import { type Pty } from '../../termios';
import { Decoder, encode, type Report } from './protocol';

/** How long a supervisor gets to end its session before we do it. It gives up after 5 s itself. */
const END_TIMEOUT = 6000;

/** libuv reads up to 32 times in a row (uv__read). After a read that took so many ms to handle, timers get their turn. */
const SLOW_READ = 50;

/** Every channel is read into this, so a payload must be copied to be kept. */
const READ_BUFFER = Buffer.allocUnsafeSlow(256 * 1024);

/** Stands for the supervisor's own death: its number follows those of the helpers. */
const LOST = { type: ReportType.Lost, a: HELPERS.length, b: 0, c: 0, d: 0, payload: Buffer.of() };

/** A supervisor process and the channel to it. */
export class Supervisor {
  /** Of our child. That is the reaper, if the job has one. */
  readonly pid: number;
  readonly #socket: Socket;
  readonly #decoder = new Decoder();
  readonly #onReport: (report: Report) => void;
  readonly #collected: Promise<unknown>;
  /** Reports, and the end of the channel, that wait for the user's code to get hold of the job. */
  #held: Report[] | undefined;
  #ended = false;
  #overdue = false;
  #program = 0;

  /** Starts one on a pty. If it dies, `onReport` gets a report of that. */
  constructor({ master, slave }: Pty, onReport: (report: Report) => void) {
    const path = executable('ttysig-supervisor');
    const started = addon().startSupervisor(path, master, slave);
    if (typeof started === 'number') {
      const error = systemError(started, 'spawn', path);
      throw ['ENOENT', 'ENOEXEC', 'EACCES'].includes(error.code ?? '')
        ? cannotRun(path, error)
        : error;
    }
    const [pid, fd] = started;
    this.pid = pid;
    this.#onReport = onReport;
    const receive = (size: number): boolean => {
      const start = now();
      for (const report of this.#decoder.decode(READ_BUFFER.subarray(0, size)))
        this.#deliver(report);
      if (now() - start < SLOW_READ) return true;
      setImmediate(() => this.#socket.resume());
      return false;
    };
    const options = {
      fd,
      readable: true,
      writable: true,
      onread: { buffer: READ_BUFFER, callback: receive },
    };
    try {
      this.#socket = new Socket(options);
    } catch (error) {
      // Node's permission model can refuse it.
      addon().close(fd);
      void addon().collectSupervisor(pid, true, 0);
      throw error;
    }
    this.#socket.unref();
    // Any error closes the socket, and that is handled.
    this.#socket.on('error', () => undefined);
    this.#collected = new Promise((resolve) => {
      this.#socket.on('close', () => {
        if (!this.#ended) this.#deliver(LOST);
        resolve(addon().collectSupervisor(pid, !this.#ended || this.#overdue, this.#program));
      });
    });
  }

  send(type: Request, a: number, b = 0, payload?: Uint8Array): void {
    if (this.#socket.writable) this.#socket.write(encode(type, a, b, payload));
  }

  /** Whether the channel keeps this process alive. */
  hold(alive: boolean): void {
    if (alive) this.#socket.ref();
    else this.#socket.unref();
  }

  /** Ends the session, and resolves when all of it is gone. */
  async end(): Promise<void> {
    const timer = setTimeout(() => {
      this.#overdue = true;
      this.#socket.destroy();
    }, END_TIMEOUT);
    this.#socket.end();
    await this.#collected;
    clearTimeout(timer);
  }

  #deliver(report: Report): void {
    if (report.type === ReportType.Ended) {
      this.#ended = true;
    } else if (this.#held) {
      this.#held.push({ ...report, payload: Buffer.from(report.payload) });
    } else {
      if (report.type === ReportType.Started) {
        this.#program = report.a;
        // The first output can arrive with this report, before anyone could listen for it.
        const held: Report[] = (this.#held = []);
        setImmediate(() => {
          this.#held = undefined;
          for (const one of held) this.#onReport(one);
        });
      }
      this.#onReport(report);
    }
  }
}
