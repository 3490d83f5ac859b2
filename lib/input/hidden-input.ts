// A terminal's lines with echo off: from the kernel where it takes long ones, else edited here.
import { Readable } from 'node:stream';
import { ReadStream } from 'node:tty';
import { addon } from '../base';
import { constants, inBackground, keyIn, type Settings, tcgetattr } from '../termios';
import { ifControlling } from '../guard/foreground';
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
  source: ReadStream;
  /** Gives what each read would in canonical mode. Destroying it stops the reading at once. */
  lines: Readable;
  /** Drops what is left of a line that was not read to its end. */
  dropRest: () => void;
}

function editingKeys(fd: number): EditingKeys {
  const termios = tcgetattr(fd);
  const names = ['erase', 'erase2', 'werase', 'kill', 'eof', 'lnext'] as const;
  return Object.fromEntries(names.map((name) => [name, keyIn(termios, name)]));
}

function editedHere(fd: number): HiddenInput {
  const editor = new LineEditor(editingKeys(fd), LONGEST_LINE);
  // A byte at a time, so that what was typed ahead stays for the next reader.
  const buffer = Buffer.alloc(1);
  let keySignals = addon().keySignals();
  const take = (byte: number): boolean => {
    // A signal key drops the line so far.
    if (keySignals !== (keySignals = addon().keySignals())) editor.clear();
    const line = editor.type(byte);
    if (line) lines.push(line.length > 0 ? line : null);
    return !lines.destroyed && line?.length !== 0;
  };
  const options = { readable: true, onread: { buffer, callback: () => take(buffer[0] ?? 0) } };
  const source = new ReadStream(fd, options);
  const lines: Readable = new Readable({
    read: () => void source.resume(),
    destroy: (error, done) => (source.destroy(), done(error)),
  });
  // For a runtime that knows no onread.
  source.on('data', (chunk: Buffer) => chunk.every(take));
  source.on('end', () => lines.push(null)).on('error', (error) => lines.destroy(error));
  return {
    settings: { ...HIDDEN, icanon: false, iexten: false, min: 1, time: 0 },
    source,
    lines,
    // Not by `fd`, which may have been closed with the stream.
    dropRest: () =>
      void ifControlling((own) => inBackground(own) || addon().tcflush(own, constants.TCIFLUSH)),
  };
}

export function openHidden(fd: number): HiddenInput {
  if (addon().family() !== 'linux') return editedHere(fd);
  const source = new ReadStream(fd);
  const settings = { ...HIDDEN, icanon: true, iexten: true };
  // The guard drops a half line itself.
  return { settings, source, lines: source, dropRest: () => undefined };
}
