import { types } from 'node:util';
import {
  aborted,
  abortSignal,
  addon,
  boolean,
  cString,
  integer,
  invalid,
  isOneOf,
  keysOf,
  outOfRange,
  plainObject,
  show,
  systemError,
  unknownName,
  wrongType,
  wrongValue,
} from '../base';
import { Request, StartFlag, STEPS } from '../base/enums';
import { announceJob } from './cleanup';
import { PtyJob } from './job';
import { cannotFollow, cannotTrace, unsupportedOption } from './unsupported-options';
import type { Report } from './harness/protocol';
import { JobRecord, type Stream, STREAMS } from './harness/record';
import { Harness } from './harness/harness';
import { type Profile, profileOf } from './screen/options';
import type { Job, JobOptions } from './types';
import { timeoutOf } from './waits/waits';

// prettier-ignore
const OPTIONS = [
  'cwd', 'env', 'extendEnv', 'rows', 'columns', 'settings', 'background', 'orphaned', 'leader', 'descendants',
  'screen', 'input', 'capture', 'trace', 'timeout', 'maxBuffer', 'signal',
];

/** Below the longest string that V8 can make. */
const MAX_BUFFER = 2 ** 28;

/** Ours, but for what describes our own terminal. */
const defaultEnvironment = (screen: Profile | undefined): NodeJS.ProcessEnv => ({
  ...process.env,
  TERM: 'xterm-256color',
  LINES: undefined,
  COLUMNS: undefined,
  // Ink asks only a terminal that it knows by its environment: initKittyKeyboard in its ink.js.
  ...(screen?.kittyKeyboard && { KITTY_WINDOW_ID: '1' }),
});

function inputOf(input: unknown): Uint8Array | undefined {
  if (input === undefined) return undefined;
  const bytes = typeof input === 'string' ? Buffer.from(input) : input;
  if (!types.isUint8Array(bytes)) throw wrongType('input', 'a string or a Uint8Array', input);
  if (bytes.length <= MAX_BUFFER) return bytes;
  throw outOfRange("input's size", `at most ${MAX_BUFFER} bytes`, bytes.length);
}

function streamsOf(capture: unknown = []): Stream[] {
  if (!Array.isArray(capture)) throw wrongType('capture', "a list such as ['stdout']", capture);
  for (const name of capture)
    if (!isOneOf(STREAMS, name)) throw unknownName('capture stream', name, STREAMS);
  return STREAMS.filter((name) => capture.includes(name));
}

/** Checks an environment, and gives it as `NAME=value`. */
function variablesOf(env: JobRecord['environment']): string[] {
  plainObject('env', env);
  return Object.entries(env).flatMap(([name, value]) => {
    if (!/^[^=\0]+$/.test(name))
      throw wrongValue('A name in env', "not empty, and free of '=' and NUL", name);
    return value === undefined ? [] : `${name}=${cString(`env.${name}`, value)}`;
  });
}

/**
 * Starts a program as a shell starts a job: in a process group of its own, on a new pseudo-terminal,
 * with default signal actions and only descriptors 0 to 2. No shell comes in between.
 *
 * Resolves once the program is running. Rejects with `ENOENT` or `EACCES` if it cannot start.
 */
export async function spawnJob(
  command: string,
  args: readonly string[] = [],
  options: JobOptions = {},
): Promise<Job> {
  addon();
  if (!Array.isArray(args)) throw wrongType('args', 'an array of strings', args);
  keysOf('options', options, OPTIONS);
  const { cwd = '', env, rows, columns, settings, timeout = 4000, maxBuffer = 2 ** 24 } = options;
  if (command === '') throw wrongValue('command', 'the name or path of a program', command);
  const argv = [
    cString('command', command),
    ...Array.from(args, (arg, index) => cString(`args[${index}]`, arg)),
  ];
  const words = [cString('cwd', cwd), ...argv];
  const flag = (name: keyof JobOptions): boolean => boolean(name, options[name] ?? false);
  if (env !== undefined) variablesOf(env);
  const extendEnv = flag('extendEnv') || env === undefined;
  const [background, leader] = [flag('background'), flag('leader')];
  const descendants = flag('descendants');
  // A leader's group is orphaned by nature, so nothing has to be done for that: setpgid(2), NOTES.
  const [orphaned, trace] = [flag('orphaned') && !leader, flag('trace')];
  const screen = profileOf(options.screen ?? false);
  const [input, capture] = [inputOf(options.input), streamsOf(options.capture)];
  if (leader) checkLeader(background);
  const signal = abortSignal(options.signal);
  if (signal?.aborted) throw aborted(signal);

  const record = new JobRecord({
    maxBuffer: integer('maxBuffer', maxBuffer, 1, MAX_BUFFER),
    capture,
    background,
    orphaned,
    trace,
    descendants,
    leader,
  });
  const harness = new Harness(record, {
    argv,
    pty: { rows, columns, settings },
    timeout: timeoutOf(timeout),
    signal,
    screen,
  });
  announceJob(
    () => harness.close(),
    () => describeAtTimeout(harness),
  );
  try {
    harness.supervisor.send(
      Request.SetUp,
      (background ? StartFlag.InBackground : 0) |
        (orphaned ? StartFlag.Orphaned : 0) |
        (trace ? StartFlag.Traced : 0) |
        (descendants ? StartFlag.Descendants : 0) |
        (leader ? StartFlag.Leader : 0),
      capture.reduce((bits, name) => bits | (2 << STREAMS.indexOf(name)), input ? 1 : 0),
      input,
    );
    // Ours is slow to read, so that is done while the supervisor starts.
    record.environment = { ...(extendEnv && defaultEnvironment(screen)), ...env };
    const variables = variablesOf(record.environment);
    const strings = Buffer.from(`${[...words, ...variables].join('\0')}\0`);
    harness.supervisor.send(Request.Start, 0, argv.length, strings);
    const outcome = await harness.waits.until(
      {
        goal: () => 'to start',
        check: () => harness.startReport ?? harness.startFailure,
        own: true,
      },
      harness.ownTime,
    );
    if (!('pid' in outcome)) throw startError(outcome, command, cwd);
    return new PtyJob(harness, outcome.pid);
  } catch (error) {
    await harness.close();
    throw error;
  }
}

/** What a test that has timed out was doing with a job. */
function describeAtTimeout(harness: Harness): string | undefined {
  const pending = harness.waits.explainPending();
  if (pending) return `It was waiting for ${pending}`;
  if (harness.closed) return undefined;
  return `It was not waiting for ${harness.command}.\n${harness.describe()}`;
}

function checkLeader(background: boolean): void {
  if (background) {
    throw invalid(
      'The leader and background options do not go together: the leader of a session has no shell that could keep the terminal from it.',
    );
  }
  const reason = 'OpenBSD lists no process of a session whose leader has ended';
  if (process.platform === 'openbsd') throw unsupportedOption('leader', reason);
}

function startError({ a: errno, b: index }: Report, command: string, cwd: string): Error {
  const step = STEPS[index] ?? 'set-up';
  if (step === 'trace') return cannotTrace(errno);
  if (step === 'descendants') return cannotFollow(errno);
  if (step === 'set-up')
    return systemError(-errno, 'spawn', `${show(command)} (while setting up its session)`);
  const [syscall, path] = step === 'chdir' ? ['chdir', cwd] : ['spawn', command];
  return Object.assign(systemError(-errno, syscall, show(path)), { path });
}
