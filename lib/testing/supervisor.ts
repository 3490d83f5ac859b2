import { Socket } from 'node:net';
import { addon, systemError } from '../base';
import { type Pty } from '../termios';
import { cannotRun, executable } from './executable';
import { Decoder, encode, type Frame, Report, type Request } from './protocol';
import { clearTimeout, setImmediate, setTimeout } from './timers';

/** How long a supervisor gets to end its session before we do it. It gives up after 5 s itself. */
const END_TIMEOUT = 6000;

/** Every channel is read into this, so a payload must be copied to be kept. */
const INBOX = Buffer.allocUnsafeSlow(256 * 1024);

/** A supervisor process and the channel to it. */
export class Supervisor {
  readonly pid: number;
  readonly #socket: Socket;
  readonly #decoder = new Decoder();
  readonly #onFrame: (frame: Frame) => void;
  readonly #collected: Promise<unknown>;
  /** Frames, and the end of the channel, that wait for the user's code to get hold of the job. */
  #held: Frame[] | undefined;
  #ended = false;

  /** Starts one on a pty. If it dies, `onFrame` gets a Lost frame. */
  constructor({ master, slave }: Pty, onFrame: (frame: Frame) => void) {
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
    this.#onFrame = onFrame;
    const receive = (size: number): boolean => {
      for (const frame of this.#decoder.decode(INBOX.subarray(0, size))) this.#deliver(frame);
      return true;
    };
    const options = {
      fd,
      readable: true,
      writable: true,
      onread: { buffer: INBOX, callback: receive },
    };
    this.#socket = new Socket(options);
    this.#socket.unref();
    // Any error closes the socket, and that is handled.
    this.#socket.on('error', () => undefined);
    this.#collected = new Promise((resolve) => {
      this.#socket.on('close', () => {
        if (!this.#ended)
          this.#deliver({ type: Report.Lost, a: 1, b: 0, c: 0, payload: Buffer.alloc(0) });
        resolve(addon().collectSupervisor(pid, !this.#ended));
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
    const timer = setTimeout(() => this.#socket.destroy(), END_TIMEOUT);
    this.#socket.end();
    await this.#collected;
    clearTimeout(timer);
  }

  #deliver(frame: Frame): void {
    if (frame.type === Report.Ended) {
      this.#ended = true;
    } else if (this.#held) {
      this.#held.push({ ...frame, payload: Buffer.from(frame.payload) });
    } else {
      // The first output can arrive with this frame, before anyone could listen for it.
      if (frame.type === Report.Started) this.#holdFrames();
      this.#onFrame(frame);
    }
  }

  #holdFrames(): void {
    const held: Frame[] = (this.#held = []);
    setImmediate(() => {
      this.#held = undefined;
      for (const frame of held) this.#onFrame(frame);
    });
  }
}
