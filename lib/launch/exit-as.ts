// Ends this process as a child has ended.
import { constants } from 'node:os';
import { addon, integer, isSupported, own, unknownName, wrongValue } from '../base';
import { isLeading } from '../guard/copies';
import { runExitHooks } from '../node/exit-hooks';
import { allTerminalStreams } from '../node/read-streams';

/** Without the addon we cannot keep Node from dumping core, so only these are died of. */
const WITHOUT_CORE = ['SIGHUP', 'SIGINT', 'SIGKILL', 'SIGTERM', 'SIGALRM', 'SIGUSR2'];
/** For a death by one of these, macOS writes a crash report whatever the core limit: xnu's proc_prepareexit. */
const REPORTED_AS_CRASH = /^SIG(QUIT|ILL|TRAP|ABRT|IOT|EMT|FPE|BUS|SEGV|SYS)$/;
const NEVER_FATAL = /^SIG(STOP|TSTP|TTIN|TTOU|CONT|CHLD|URG|WINCH|INFO)$/;

function die(signal: NodeJS.Signals, number: number): void {
  runExitHooks(signal);
  process.removeAllListeners(signal);
  if (isSupported) {
    if (addon().family() === 'darwin' && REPORTED_AS_CRASH.test(signal)) return;
    addon().forbidCore();
    // The guards of another copy of ttysig have to see the signal.
    if (!isLeading() && addon().hasGuards()) process.kill(process.pid, signal);
    addon().dieBy(number);
  } else if (process.platform !== 'win32' && WITHOUT_CORE.includes(signal)) {
    process.kill(process.pid, signal);
  }
}

function numberOf(signal: NodeJS.Signals): number {
  const number = own<number>(constants.signals, signal);
  if (number === undefined) throw unknownName('signal', signal, Object.keys(constants.signals));
  if (NEVER_FATAL.test(signal)) throw wrongValue('signal', 'one that ends a process', signal);
  return number;
}

/** @param preserve Keeps Node from resetting the terminal to the settings from its start (Node's ResetStdio). */
export function exitLike(
  code: number | null,
  signal: NodeJS.Signals | null,
  preserve: () => void,
): never {
  const number = signal ? numberOf(signal) : 0;
  const status = signal ? 128 + number : integer('code', code, -(2 ** 31), 2 ** 32 - 1);
  if (isSupported) preserve();
  // As the last listener, so that the program's own have run.
  process.on('exit', () => {
    if (isSupported && !addon().hasGuards())
      for (const stream of allTerminalStreams()) if (stream.isRaw) stream.setRawMode(false);
    if (signal) die(signal, number);
  });
  return process.exit(status);
}
