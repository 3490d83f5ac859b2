import { constants } from 'node:os';
import { integer, string, unknownName } from '../base';
import type { SignalName } from './types';

const NUMBERS = new Map<string, number>([
  ...Object.entries(constants.signals),
  ['SIGCLD', constants.signals.SIGCHLD],
]);
const ALIASES = ['SIGCLD', 'SIGIOT', 'SIGPOLL', 'SIGUNUSED'];
const NAMES = new Map(
  [...NUMBERS].filter(([name]) => !ALIASES.includes(name)).map(([name, number]) => [number, name]),
);

const MAX_SIGNAL =
  ({ linux: 64, darwin: 31, freebsd: 126, netbsd: 63 } as Record<string, number>)[
    process.platform
  ] ?? 32;

export function signalName(number: number): SignalName {
  return (NAMES.get(number) ?? `SIG${number}`) as SignalName;
}

export function signalNumber(signal: unknown): number {
  if (typeof signal === 'number') return integer('signal', signal, 1, MAX_SIGNAL);
  const name = string('signal', signal)
    .trim()
    .toUpperCase()
    .replace(/^(SIG)?/, 'SIG');
  if (/^SIG\d+$/.test(name)) return signalNumber(Number(name.slice(3)));
  const number = NUMBERS.get(name);
  if (number === undefined) throw unknownName('signal', signal, [...NUMBERS.keys()]);
  return number;
}

/** The name under which a signal is reported: SIGCHLD for SIGCLD. */
export function canonicalSignal(signal: unknown): SignalName {
  return signalName(signalNumber(signal));
}
