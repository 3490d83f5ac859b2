// Why a wait failed.
import { formatByte, type Termios } from '../../termios';
import { quote } from '../quote';
import type { JobRecord } from '../session/record';
import type { ExitStatus, JobEvent, Pattern, SignalEvent, SignalName } from '../types';
import { firstMatch } from './patterns';
import { plainText } from './views';

const SHOWN_EVENTS = 12;
const SHOWN_OUTPUT = 400;
/** Causes are looked for in this much of the output's end. */
const SEARCHED_OUTPUT = 65536;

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
    return foreground === 'job'
      ? []
      : [`Keys signal only the foreground, so ${key} did not reach it.`];
  if (!(key in USUAL_KEYS)) return [];
  const name = USUAL_KEYS[key as keyof typeof USUAL_KEYS];
  return [
    `${name.toUpperCase()} is ${termios.char(name) ?? 'disabled'}, so ${key} was passed on as input.`,
  ];
}

function lastSignal(record: JobRecord, among: SignalName[]): SignalEvent | undefined {
  const last = record.events.at(-1);
  return last?.type === 'signal' && among.includes(last.signal) ? last : undefined;
}

function withoutEffect({ signal, pgid }: SignalEvent): string {
  return pgid
    ? `${signal} went to group ${pgid}, which had the terminal, and not to the job's own.`
    : `It got ${signal}, but catches or ignores it.`;
}

export function stopCauses(record: JobRecord): string[] {
  const last = lastSignal(record, ['SIGTSTP', 'SIGTTIN', 'SIGTTOU']);
  if (!last) return keyCauses(record);
  if (record.leader && !last.pgid)
    return [`With the leader option its group is orphaned, so ${last.signal} cannot stop it.`];
  const orphaned = record.orphaned && !last.pgid;
  return [
    orphaned ? `Its group is orphaned, so ${last.signal} cannot stop it.` : withoutEffect(last),
  ];
}

export function exitCauses(record: JobRecord): string[] {
  const last = lastSignal(record, ['SIGINT', 'SIGQUIT', 'SIGTERM', 'SIGHUP']);
  return last && !record.stoppedBy ? [withoutEffect(last)] : keyCauses(record);
}

export function signalCauses(record: JobRecord, name: SignalName | undefined): string[] {
  const had = record.signals.filter(({ signal }) => name === undefined || signal === name);
  if (
    name &&
    (record.sentToPidOnly.has(name) ||
      (had.length === 0 && [record.stoppedBy, record.exit?.signal].includes(name)))
  ) {
    return [
      `${name} went to the program alone, and only signals to its whole group are seen. With \`trace\`, \`deliveries\` has it.`,
    ];
  }
  if (record.leader && typeof record.foreground === 'number' && had.length === 0) {
    return [
      'With the leader option, signals are not seen if that group is in another session. With `trace` and `descendants`, `deliveries` has them.',
      ...keyCauses(record),
    ];
  }
  const consumed = record.unread.anyTaken(name);
  return [
    ...keyCauses(record),
    ...(consumed ? [`An earlier wait consumed the ${name ?? 'signal'} that it got.`] : []),
  ];
}

export function outputCauses(
  record: JobRecord,
  patterns: Pattern[],
  plain: boolean,
  termios: Termios | undefined,
): string[] {
  const { output, lastTypedByte } = record;
  const from = Math.max(output.start, output.end - SEARCHED_OUTPUT);
  const fresh = output.text(Math.max(from, output.consumed));
  const found = (text: string): boolean => patterns.some((pattern) => firstMatch(pattern, text));
  if (plain && found(fresh))
    return ['waitForText leaves out escape sequences, and has "\\n" for "\\r\\n".'];
  if (!plain && found(fresh.replaceAll('\r\n', '\n')))
    return ['The terminal sends each "\\n" as "\\r\\n". waitForText turns that back.'];
  if (!plain && found(plainText(fresh))) {
    return ['The text is there, but with escape sequences inside it. waitForText leaves them out.'];
  }
  if (found(plain ? plainText(output.text(from)) : output.text(from)))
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
