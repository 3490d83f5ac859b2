// A terminal's lines with echo off: from the kernel where it takes long ones, else edited here.
import { Readable } from 'node:stream';
import { ReadStream } from 'node:tty';
import { addon } from '../base';
import { constants, inBackground, keyIn, type Settings, tcgetattr } from '../termios';
import { ifControlling } from '../guard/foreground';
import { hasListener, keysOfTerminal, raiseKey, type SignalKey } from '../guard/raise-key';
import { mayStop } from '../guard/suspend';
import { isNode } from '../node/runtime';
import { type ByteTaker, type DirectReads, readByPolling, readInThread } from './direct-reads';
import { type EditingKeys, LineEditor } from './line-editor';

/** Linux cuts a line at this many bytes, silently: termios(3). */
export const LONGEST_LINE = 4095;

// prettier-ignore
const HIDDEN: Settings = {
  echo: false, echonl: false, isig: true, icrnl: true, inlcr: false, igncr: false, istrip: false,
  opost: true, onlcr: true, iutf8: constants.IUTF8 !== undefined,
};

export interface HiddenInput {
  /** What the terminal must be set to. */
  settings: Settings;
  /** Gives what each read would in canonical mode. Destroying it stops the reading at once. */
  lines: Readable;
  /** Under Node, the stream that reads. Without one, `lines` closes the descriptor. */
  source?: ReadStream;
  /** Under Bun and Deno, this begins the reading. The question must wait for it. */
  start?: DirectReads['start'];
  /** Drops what is left of a line that was not read to its end. */
  dropRest: () => void;
}

function editingKeys(fd: number): EditingKeys {
  const termios = tcgetattr(fd);
  const names = ['erase', 'erase2', 'werase', 'kill', 'eof', 'lnext'] as const;
  return Object.fromEntries(names.map((name) => [name, keyIn(termios, name)]));
}

/** A byte at a time, so that what was typed ahead stays for the next reader. */
function readByStream(
  fd: number,
  { before, take }: ByteTaker,
): Pick<HiddenInput, 'lines' | 'source'> {
  const buffer = Buffer.alloc(1);
  const callback = (): boolean => (before(), take(buffer[0] ?? 0));
  const options = { readable: true, onread: { buffer, callback } };
  const source = new ReadStream(fd, options);
  const lines: Readable = new Readable({
    read: () => void source.resume(),
    destroy: (error, done) => (source.destroy(), done(error)),
  });
  source.on('end', () => lines.push(null)).on('error', (error) => lines.destroy(error));
  return { source, lines };
}

/** The addon does not see a signal that a listener of Bun's or Deno's takes. So we read its key ourselves. */
function unseenKeys(fd: number): Map<number, SignalKey> {
  const isUnseen = (key: SignalKey): boolean => hasListener(key) && (key !== 'susp' || mayStop());
  return new Map(isNode ? [] : [...keysOfTerminal(fd, false)].filter(([, key]) => isUnseen(key)));
}

function editedHere(fd: number): HiddenInput {
  const editor = new LineEditor(editingKeys(fd), LONGEST_LINE);
  const keys = unseenKeys(fd);
  let keySignals = addon().keySignals();
  const reads = (isNode ? readByStream : readByPolling)(fd, {
    before() {
      // A signal key drops the line so far. Under Node, a byte that is being read at that moment stays.
      if (keySignals !== (keySignals = addon().keySignals())) editor.clear();
    },
    take(byte): boolean {
      const key = keys.get(byte);
      if (key) {
        editor.clear();
        raiseKey(fd, key);
        return true;
      }
      const line = editor.type(byte);
      if (line) reads.lines.push(line.length > 0 ? line : null);
      return !reads.lines.destroyed && line?.length !== 0;
    },
  });
  const disabled = Object.fromEntries([...keys.values()].map((key) => [key, null]));
  return {
    ...reads,
    settings: { ...HIDDEN, ...disabled, icanon: false, iexten: false, min: 1, time: 0 },
    // Not by `fd`, which may have been closed with the stream.
    dropRest: () =>
      void ifControlling((own) => inBackground(own) || addon().tcflush(own, constants.TCIFLUSH)),
  };
}

export function openHidden(fd: number): HiddenInput {
  if (addon().family() !== 'linux') return editedHere(fd);
  const source = isNode ? new ReadStream(fd) : undefined;
  return {
    ...(source ? { source, lines: source } : readInThread(fd)),
    settings: { ...HIDDEN, icanon: true, iexten: true },
    // The guard drops a half line itself.
    dropRest: () => undefined,
  };
}
