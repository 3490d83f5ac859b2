// The lines under a failure's first: what the job is doing, and what a person would have seen of it.
import { escapeText } from '../../base';
import { tokenize } from '../../escapes/tokenizer';
import { quote, sentences } from '../quote';
import type { JobRecord } from '../harness/record';
import type { ExitStatus, JobEvent, Screen } from '../types';
import { plainText } from './plain-text';

const SHOWN = { events: 12, lines: 60, scraps: 5, rows: 100, columns: 250, bytes: 32 * 1024 };

export function describeExit({ code, signal }: ExitStatus): string {
  return signal ? `died by ${signal}` : `exited with status ${code}`;
}

function describeEvent(event: JobEvent): string {
  if (event.type === 'signal')
    return `${event.signal} (${event.sender ? `pid ${event.sender}` : event.origin}${event.pgid ? `, to group ${event.pgid}` : ''})`;
  if (event.type === 'stopped') return `stopped by ${event.signal}`;
  return event.type === 'exited' ? describeExit(event) : 'continued';
}

function describeState(record: JobRecord): string {
  if (record.exit) {
    return `The job ${describeExit(record.exit)}${record.finished ? '' : ', and left processes behind'}.`;
  }
  if (record.stoppedBy)
    return `The job is stopped by ${record.stoppedBy}, until ${record.leader ? 'SIGCONT' : 'fg() or bg()'}.`;
  if (record.hungUp) return 'The job is running, and its terminal has hung up.';
  const { foreground } = record;
  if (typeof foreground === 'number')
    return `The job is running, and another group, ${foreground}, has its terminal.`;
  return `The job is running in the ${foreground === 'job' ? 'foreground' : 'background'}.`;
}

const latest = (shown: string[], count: number): string =>
  `${count > shown.length ? `(${count - shown.length} earlier), ` : ''}${shown.join(', ')}`;

function framed(label: string, lines: string[]): string {
  const cut = (line: string): string =>
    escapeText(line.slice(0, SHOWN.columns)) + (line.length > SHOWN.columns ? '…' : '');
  const rows = lines.map((line) => `\n    | ${cut(line)}`.trimEnd());
  return `  ${label}:${rows.join('') || '  empty'}`;
}

/** The last lines as plain text. Of a line that was written over and over, as by a spinner, each form stands once. */
function lastLines(tail: string, isCut: boolean, count: number): string[] {
  // A move of the cursor to another row or to a row's start begins a line, for the eye.
  const parts = Array.from(
    tokenize(Buffer.from(tail)),
    ({ text, name = '', numbers: [first = 0] }) =>
      /^\[[ABEFHdf]/.test(name) || (name === '[G' && first <= 1) ? '\r' : text,
  );
  const all = plainText(Buffer.from(parts.join(''), 'latin1').toString())
    .replaceAll('\t', '  ')
    .trimEnd()
    .split('\n')
    .flatMap((line) => (line.trim() ? [...new Set(line.split('\r').filter(Boolean))] : ''))
    .map((line) => line.trimEnd())
    .filter((line, at, lines) => line || lines[at - 1]);
  const shown = all.slice(-count);
  // An error's message comes before its trace, which may be long.
  const cause = all
    .slice(0, -count)
    .findLast((line) => /^(\w*(Error|Exception)\b|panic)/.test(line));
  return isCut || shown.length < all.length ? [...(cause ? [cause] : []), '…', ...shown] : shown;
}

export interface Details {
  /** Likely reasons for the failure, as sentences. */
  causes?: string | undefined;
  /** Show the screen, even if it only repeats the output. */
  screen?: boolean | undefined;
}

export function describeJob(
  record: JobRecord,
  screenForReport: () => Screen | undefined,
  { causes, screen }: Details,
): string {
  const { events, output, inputs } = record;
  const dropped = `The first ${output.start} bytes of output were dropped (maxBuffer).`;
  const summary = sentences(describeState(record), causes, output.start > 0 && dropped);
  const keysAreTold = inputs.count === 1 && summary.includes(` ${inputs.last[0]} `);

  const tail = output.text(output.end - SHOWN.bytes);
  const isCut = output.start > 0 || output.end > SHOWN.bytes;
  // Without these, the screen holds the last lines of the output and nothing else.
  const isDrawn = /\x1b|[\b]|\r(?!\n)/.test(tail);
  const isBrief = !isCut && !isDrawn && tail.length <= 100 && tail.trim().split('\n').length <= 3;
  // What a full-screen program writes makes little sense as lines.
  const count = record.modes.values.alternateScreen ? SHOWN.scraps : SHOWN.lines;
  const rows = screen || isDrawn ? screenForReport()?.lines : undefined;
  const lines = [
    `  ${summary}`,
    `  events:  ${latest(events.slice(-SHOWN.events).map(describeEvent), events.length) || 'none'}`,
    inputs.count > 0 && !keysAreTold && `  keys:    ${latest(inputs.last, inputs.count)}`,
    isBrief ? `  output:  ${quote(tail)}` : framed('output', lastLines(tail, isCut, count)),
    ...[...record.captured].map(([name, log]) =>
      framed(
        name,
        lastLines(
          log.text(log.end - SHOWN.bytes),
          log.start > 0 || log.end > SHOWN.bytes,
          SHOWN.lines,
        ),
      ),
    ),
    rows && framed('screen', rows.slice(0, rows.findLastIndex(Boolean) + 1).slice(-SHOWN.rows)),
  ];
  return lines.filter(Boolean).join('\n');
}
