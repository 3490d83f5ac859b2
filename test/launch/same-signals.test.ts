// Each signal, target, setting and kind of child: every process gets the same signals with a launcher as without.
import { afterAll, describe, expect, test } from '@jest/globals';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { getpgid } from '../../lib';
import { compileC, darwin, fixture, root, slow, start, until } from '../helpers';
import { numbers, RUN } from './subject';

const family = compileC(readFileSync(fixture('family.c')));
afterAll(() => family[Symbol.dispose]());

const KEYS = { SIGINT: '^C', SIGQUIT: '^\\', SIGTSTP: '^Z' };
const FATAL = ['SIGHUP', 'SIGINT', 'SIGQUIT', 'SIGTERM', 'SIGUSR1', 'SIGUSR2'];
const SIGNALS = [...FATAL, 'SIGTSTP', 'SIGCONT', 'SIGWINCH'];

/** It says the pid that the user would signal, and is then the command. */
const told = (words) => ['sh', '-c', 'echo "pid $$." >&2; exec "$@"', 'sh', ...words];
/** A shell that outlives the signals, and says how its command ended. */
const SCRIPT = 'trap : HUP INT QUIT TERM USR1 USR2 TSTP;';
const STATUS = '"$@"; echo "status $?." >&2';

async function onTerminal([command, ...args]) {
  const job = await start(command, args, { settings: { noflsh: true, echo: false } });
  return {
    output: () => job.output,
    press: (key) => job.press(key),
    ended: () => job.waitForEnd().then(({ code, signal }) => [code, signal]),
    [Symbol.asyncDispose]: () => job.close(),
  };
}

const SETTINGS = {
  'at a prompt': (words) => onTerminal(told(words)),
  'in a script': (words) => onTerminal(['sh', '-c', `${SCRIPT} ${STATUS}`, 'sh', ...told(words)]),
  'in a pipeline': (words) =>
    onTerminal([
      'sh',
      '-c',
      `${SCRIPT} { ${SCRIPT} ${STATUS}; } | (${SCRIPT.replace(':', "''")} exec cat)`,
      'sh',
      ...told(words),
    ]),
  async 'with no terminal'(words) {
    const [command, ...args] = told(words);
    const child = spawn(command, args, { cwd: root, detached: true });
    const closed = once(child, 'close');
    let output = '';
    child.stderr.on('data', (data) => (output += data));
    return {
      output: () => output,
      ended: () => closed,
      [Symbol.asyncDispose]: () => (child.kill('SIGKILL'), closed),
    };
  },
};

async function begin(setting, words) {
  const run = await SETTINGS[setting](words);
  await until(() => /ready \d+\./.test(run.output()));
  const pid = Number(/pid (\d+)\./.exec(run.output())[1]);
  const group = getpgid(pid);
  expect([pid > 1, group > 1, group === getpgid()]).toEqual([true, true, false]);
  const send = (signal, target) =>
    target === 'key'
      ? run.press(KEYS[signal])
      : process.kill(target === 'pid' ? pid : -group, signal);
  return Object.assign(run, { send });
}

const casesOf = (setting, signals) =>
  signals.flatMap((signal) =>
    ['key', 'pid', 'group']
      .filter((target) => target !== 'key' || (signal in KEYS && setting !== 'with no terminal'))
      .map((target) => [signal, target]),
  );

/** For each case, who got which signal. */
async function signalsOf(setting, words) {
  await using run = await begin(setting, words);
  const seen = {};
  for (const [signal, target] of casesOf(setting, SIGNALS)) {
    const from = run.output().length;
    const marks = () =>
      run
        .output()
        .slice(from)
        .match(/[cw]\d\d(?=\])/g) ?? [];
    const arrives = (name) =>
      until(() => marks().includes(`c${String(numbers[name]).padStart(2, '0')}`));
    await run.send(signal, target);
    await arrives(signal);
    // What a launcher passes on comes after any that it has doubled. It passes SIGCONT on a turn later.
    for (let round = 1; round <= 2; round++) {
      await run.send('SIGALRM', 'pid');
      await until(() => marks().filter((mark) => mark === 'c14').length === round);
    }
    seen[`${signal} by ${target}`] = marks().sort().join(' ');
  }
  return seen;
}

async function deathOf(setting, words, signal, target) {
  await using run = await begin(setting, words);
  await run.send(signal, target);
  return [await run.ended(), /status \d+/.exec(run.output())?.[0]];
}

describe.each(Object.keys(SETTINGS))('%s', (setting) => {
  test.each(['handles', 'workers', 'relays'])('a child of the kind "%s"', async (kind) => {
    const alone = await signalsOf(setting, [family.path, kind]);
    expect(await signalsOf(setting, [...RUN, family.path, kind])).toEqual(alone);
    expect(alone['SIGTERM by group'].includes('w15')).toBe(kind !== 'handles');
  });

  // On macOS a launcher exits with 131 instead of dying by SIGQUIT.
  const fatal = FATAL.filter((signal) => !darwin || signal !== 'SIGQUIT');
  test.each(casesOf(setting, slow ? fatal : ['SIGINT']))(
    'a child that dies of %s by %s',
    async (...how) => {
      const words = [family.path, 'dies'];
      expect(await deathOf(setting, [...RUN, ...words], ...how)).toEqual(
        await deathOf(setting, words, ...how),
      );
    },
  );
});
