// Why a wait failed, in sentences. Where no cause is known, the text is empty.
import { formatByte, type Termios } from '../../termios';
import { ciVariablesIn } from '../ci-variables';
import type { JobRecord } from '../harness/record';
import { sentences } from '../quote';
import type { Pattern, SignalEvent, SignalName } from '../types';
import { firstMatch } from './patterns';
import { plainText } from './plain-text';

/** Causes are looked for in this much of the output's end. */
const SEARCHED_OUTPUT = 65536;

const USUAL_KEYS = { '^C': 'intr', '^\\': 'quit', '^Z': 'susp' } as const;

/** Why the last key raised nothing, if it is one that might have. */
function keyCauses({ lastKey, foreground }: JobRecord): string {
  if (!lastKey || lastKey.raised.length > 0) return '';
  const { termios } = lastKey;
  const key = formatByte(lastKey.byte);
  const signals = Object.values(USUAL_KEYS).some((name) => termios.char(name) === key);
  if (signals && !termios.flag('isig')) return `ISIG is off, so ${key} was passed on as input.`;
  if (signals)
    return foreground === 'job'
      ? ''
      : `Keys signal only the foreground, so ${key} did not reach it.`;
  if (!(key in USUAL_KEYS)) return '';
  const name = USUAL_KEYS[key as keyof typeof USUAL_KEYS];
  return `${name.toUpperCase()} is ${termios.char(name) ?? 'disabled'}, so ${key} was passed on as input.`;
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

export function stopCauses(record: JobRecord): string {
  const last = lastSignal(record, ['SIGTSTP', 'SIGTTIN', 'SIGTTOU']);
  if (!last) return keyCauses(record);
  if (last.pgid || !(record.leader || record.orphaned)) return withoutEffect(last);
  return `${record.leader ? 'With the leader option its' : 'Its'} group is orphaned, so ${last.signal} cannot stop it.`;
}

export function exitCauses(record: JobRecord): string {
  const last = lastSignal(record, ['SIGINT', 'SIGQUIT', 'SIGTERM', 'SIGHUP']);
  return last && !record.stoppedBy ? withoutEffect(last) : keyCauses(record);
}

export function signalCauses(record: JobRecord, name: SignalName | undefined): string {
  const had = record.signals.filter(({ signal }) => name === undefined || signal === name);
  const unseen = had.length === 0 && [record.stoppedBy, record.exit?.signal].includes(name);
  if (name && (record.sentToPidOnly.has(name) || unseen))
    return `${name} went to the program alone, and only signals to its whole group are seen. With \`trace\`, \`deliveries\` has it.`;
  if (record.leader && typeof record.foreground === 'number' && had.length === 0) {
    return sentences(
      'With the leader option, signals are not seen if that group is in another session. With `trace` and `descendants`, `deliveries` has them.',
      keyCauses(record),
    );
  }
  return sentences(
    keyCauses(record),
    record.unread.anyTaken(name) && `An earlier wait consumed the ${name ?? 'signal'} that it got.`,
  );
}

/** What in its environment can keep a program from drawing. */
export function drawingCauses({ environment, exit }: JobRecord): string {
  const { TERM } = environment;
  const ci = ciVariablesIn(environment).filter(
    (name) => !/^(0|false)$/.test(environment[name] ?? ''),
  );
  return sentences(
    ci.length > 0 &&
      !exit &&
      `${ci[0]} is set in its environment, and Ink and others then draw nothing until they exit. To unset it, pass { env: { ${ci.map((name) => `${name}: undefined`).join(', ')} }, extendEnv: true }.`,
    (!TERM || TERM === 'dumb') &&
      `Its environment has ${TERM ? 'TERM=dumb' : 'no TERM'}, so it may not draw. With extendEnv: true, env adds to the default one, which has TERM.`,
  );
}

export function outputCauses(
  record: JobRecord,
  patterns: Pattern[],
  plain: boolean,
  termios: Termios | undefined,
): string {
  const { output, lastTypedByte } = record;
  const from = Math.max(output.start, output.end - SEARCHED_OUTPUT);
  const fresh = output.text(Math.max(from, output.consumed));
  const found = (text: string): boolean => patterns.some((pattern) => firstMatch(pattern, text));
  if (plain && found(fresh))
    return 'waitForText leaves out escape sequences, and has "\\n" for "\\r\\n".';
  if (!plain && found(fresh.replaceAll('\r\n', '\n')))
    return 'The terminal sends each "\\n" as "\\r\\n". waitForText turns that back.';
  if (!plain && found(plainText(fresh)))
    return 'The text is there, but with escape sequences inside it. waitForText leaves them out.';
  if (found(plain ? plainText(output.text(from)) : output.text(from)))
    return 'An earlier wait consumed the output that matches.';
  for (const [name, log] of record.captured)
    if (found(log.text(log.end - SEARCHED_OUTPUT)))
      return `The text went to ${name}, which is captured. It is in job.${name}.`;
  if ((lastTypedByte ?? 0) >= 0x20 && !record.exit && termios?.flag('icanon'))
    return 'The last input has no line end, and in canonical mode a program reads whole lines only.';
  return sentences(keyCauses(record), drawingCauses(record));
}
