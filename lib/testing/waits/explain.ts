// Why a wait failed.
import { stripVTControlCharacters } from 'node:util';
import { escapeText } from '../../base';
import { formatByte, type Termios } from '../../termios';
import { toRegExp } from './search';
import type { JobRecord } from '../session/record';
import type { ExitStatus, JobEvent, SignalName } from '../types';

const SHOWN_EVENTS = 12;
const SHOWN_OUTPUT = 400;
/** Causes are looked for in this much of the output's end. */
const SEARCHED_OUTPUT = 65536;

export function quote(text: string): string {
  return `"${escapeText(text.replace(/["\\]/g, '\\$&'))}"`;
}

export function describeCommand(argv: readonly string[]): string {
  const text = argv.map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : quote(word))).join(' ');
  return `\`${text.length > 120 ? `${text.slice(0, 120)}…` : text}\``;
}

export function describeExit({ code, signal }: ExitStatus): string {
  return signal ? `died by ${signal}` : `exited with status ${code}`;
}

function describeEvent(event: JobEvent): string {
  if (event.type === 'signal')
    return `${event.signal} (${event.sender ? `pid ${event.sender}` : event.origin})`;
  if (event.type === 'stopped') return `stopped by ${event.signal}`;
  return event.type === 'exited' ? describeExit(event) : 'continued';
}

function describeState(record: JobRecord): string {
  if (record.exit) {
    return `The job ${describeExit(record.exit)}${record.finished ? '' : ', and left processes behind'}.`;
  }
  if (record.stoppedBy) return `The job is stopped by ${record.stoppedBy}, until fg() or bg().`;
  if (record.hungUp) return 'The job is running, and its terminal has hung up.';
  return `The job is running in the ${record.foreground ? 'foreground' : 'background'}.`;
}

/** The lines under a failure's first: state, causes, events and the end of the output. */
export function describeJob(record: JobRecord, causes: string[]): string {
  const { events, output } = record;
  const earlier = events.length > SHOWN_EVENTS ? `(${events.length - SHOWN_EVENTS} earlier), ` : '';
  const cut = output.end > SHOWN_OUTPUT || output.start > 0 ? '…' : '';
  const dropped =
    output.start > 0 ? [`The first ${output.start} bytes of output were dropped (maxBuffer).`] : [];
  return [
    `  ${[describeState(record), ...causes, ...dropped].join(' ')}`,
    `  events:  ${earlier}${events.slice(-SHOWN_EVENTS).map(describeEvent).join(', ') || 'none'}`,
    `  output:  ${cut}${quote(output.text(output.end - SHOWN_OUTPUT))}`,
  ].join('\n');
}

const USUAL_KEYS = { '^C': 'intr', '^\\': 'quit', '^Z': 'susp' } as const;

/** Why the last key raised nothing, if it is one that might have. */
function keyCauses({ lastKey, foreground }: JobRecord): string[] {
  if (!lastKey || lastKey.raised.length > 0) return [];
  const { termios } = lastKey;
  const key = formatByte(lastKey.byte);
  const signals = Object.values(USUAL_KEYS).some((name) => termios.char(name) === key);
  if (signals && !termios.flag('isig')) return [`ISIG is off, so ${key} was passed on as input.`];
  if (signals)
    return foreground ? [] : [`Keys signal only the foreground, so ${key} did not reach it.`];
  if (!(key in USUAL_KEYS)) return [];
  const name = USUAL_KEYS[key as keyof typeof USUAL_KEYS];
  return [
    `${name.toUpperCase()} is ${termios.char(name) ?? 'disabled'}, so ${key} was passed on as input.`,
  ];
}

function lastSignal(record: JobRecord, among: SignalName[]): SignalName | undefined {
  const last = record.events.at(-1);
  return last?.type === 'signal' && among.includes(last.signal) ? last.signal : undefined;
}

export function stopCauses(record: JobRecord): string[] {
  const signal = lastSignal(record, ['SIGTSTP', 'SIGTTIN', 'SIGTTOU']);
  if (!signal) return keyCauses(record);
  return [
    record.orphaned
      ? `Its group is orphaned, so ${signal} cannot stop it.`
      : `It got ${signal}, but catches or ignores it.`,
  ];
}

export function exitCauses(record: JobRecord): string[] {
  const signal = lastSignal(record, ['SIGINT', 'SIGQUIT', 'SIGTERM', 'SIGHUP']);
  return signal && !record.stoppedBy
    ? [`It got ${signal}, but catches or ignores it.`]
    : keyCauses(record);
}

export function signalCauses(record: JobRecord, name: SignalName | undefined): string[] {
  const had = record.signals.filter(({ signal }) => name === undefined || signal === name);
  if (
    name &&
    (record.sentToPidOnly.has(name) ||
      (had.length === 0 && [record.stoppedBy, record.exit?.signal].includes(name)))
  ) {
    return [`${name} went to the program alone, and only signals to its whole group are seen.`];
  }
  const consumed = had.some((event) => !record.freshSignals.includes(event));
  return [
    ...keyCauses(record),
    ...(consumed ? [`An earlier wait consumed the ${name ?? 'signal'} that it got.`] : []),
  ];
}

export function outputCauses(
  record: JobRecord,
  pattern: string | RegExp,
  termios: Termios | undefined,
): string[] {
  const { output, lastTypedByte } = record;
  const from = Math.max(output.start, output.end - SEARCHED_OUTPUT);
  const fresh = output.text(Math.max(from, output.consumed));
  const expression = toRegExp(pattern);
  if (expression.test(fresh.replaceAll('\r\n', '\n')))
    return ['The terminal sends each "\\n" as "\\r\\n".'];
  if (expression.test(stripVTControlCharacters(fresh))) {
    return ['The text is there, but with escape sequences inside it; screen() shows it without.'];
  }
  if (expression.test(output.text(from)))
    return ['An earlier wait consumed the output that matches.'];
  if (
    lastTypedByte !== undefined &&
    lastTypedByte >= 0x20 &&
    !record.exit &&
    termios?.flag('icanon')
  ) {
    return [
      'The last input has no line end, and in canonical mode a program reads whole lines only.',
    ];
  }
  return keyCauses(record);
}
