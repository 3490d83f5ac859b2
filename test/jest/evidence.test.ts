// No matcher passes without evidence: each fails, in both its forms, when the program does the wrong thing.
import { describe, expect, test } from '@jest/globals';
import { tcgetattr } from '../../lib';
import { inspect } from '../../lib/testing/inspection';
import { asShell, canTrace, defaults, describeTraced, installed, pty } from '../helpers';
import { ready, rejection, sh, slow, SLOW_ONLY, start, testIf, timeout } from '../helpers';
import { concurrentIf } from '../speed';

const NOW = { timeout: 0 };
const SCREEN = { screen: true };
const HIDE = String.raw`printf '\033[?25l'`;
const SHOW = String.raw`printf '\033[?25h'`;

// The matcher, its arguments and options, what the program has done before, its wrong deed, and the failure.
// After a deed that a plain matcher could outwait, the program ends.
// prettier-ignore
const WRONG = [
  ['toReceiveSignal', ['SIGUSR1'], {}, ':', 'kill -USR2 0; exit', 'to get SIGUSR1'],
  ['toReceiveSignal', ['SIGUSR1'], { origin: 'kernel' }, ':', 'kill -USR1 0; exit', "origin 'kernel'"],
  ['not.toReceiveSignal', ['SIGUSR1'], {}, ':', 'kill -USR1 0', 'not to get SIGUSR1, but it did'],
  ['toBeStopped', ['SIGTSTP'], {}, ':', 'kill -STOP $$', 'but it stopped by SIGSTOP'],
  ['toBeStopped', [undefined], {}, ':', 'exit', 'to stop'],
  ['not.toBeStopped', [undefined], {}, ':', 'kill -STOP $$', 'not to stop, but it did'],
  ['toExitWith', [0], {}, ':', 'exit 1', 'status 0, but it exited with status 1'],
  ['toExitWith', [{ signal: 'SIGINT' }], {}, ':', 'exit 130', 'but it exited with status 130'],
  ['not.toExitWith', [0], {}, ':', 'exit 0', 'not to exit with status 0, but it did'],
  ['toShow', ['right'], {}, ':', 'echo wrong; exit', 'to show "right"'],
  ['toShow', ['plain'], { style: { bold: true } }, ':', 'echo plain; exit', 'The text is in row'],
  ['not.toShow', ['secret'], {}, ':', 'echo secret; exit', 'not to show "secret"'],
  ['not.toShow', ['red'], { style: { foreground: 'red' } }, ':', String.raw`printf '\033[31mred'; exit`, 'not to show "red"'],
  ['toHaveSettings', [{ mode: 'raw' }], {}, ':', 'stty -icanon; exit', 'the mode is cbreak, not raw'],
  ['not.toHaveSettings', [{ mode: 'raw' }], {}, ':', 'stty raw; exit', "not to have the settings { mode: 'raw' }"],
  ['toHaveRestoredTerminal', [], {}, 'stty -icanon -isig', 'stty icanon; exit', 'isig is false'],
  ['toHaveRestoredTerminal', [], SCREEN, 'stty -isig', `${HIDE}; stty isig; exit`, 'still on: cursorHidden'],
  ['not.toHaveRestoredTerminal', [], {}, 'stty -isig', 'stty isig; exit', /to (change|restore) the terminal's/],
  ['not.toHaveRestoredTerminal', [], SCREEN, HIDE, `${SHOW}; exit`, /to (change|restore) the terminal's/],
];
// prettier-ignore
const WRONG_WHEN_TRACED = [
  ['toReceiveSignal', ['SIGUSR1'], { times: 1 }, ':', 'kill -USR2 $$; exit', 'got it 0 times'],
  ['toReceiveSignal', ['SIGUSR1'], { times: 1 }, 'kill -USR1 $$', 'kill -USR1 $$', 'got it 2 times'],
  ['toReceiveSignal', ['SIGUSR1'], { times: 0 }, ':', 'kill -USR1 $$', 'got it once'],
  ['not.toReceiveSignal', ['SIGUSR1'], { times: 1 }, ':', 'kill -USR1 $$', 'exactly once, but it did'],
];

describe.each(['at once', 'a little later'])('if the program does the wrong thing %s,', (when) => {
  const fails = (trace) => async (name, args, options, before, deed, message) => {
    // A child that is at work keeps a matcher watching, however busy the machine is.
    const pause = `sh -c 'i=0; while [ $((i += 1)) -lt 5000 ]; do :; done'`;
    const later =
      when === 'at once' ? '' : `echo ready; read line; ${trace ? pause : 'sleep 0.03'};`;
    const script = `trap : USR1 USR2; ${before}; ${later} ${deed}; echo ready; read line`;
    await using job = await sh(script, { trace });
    await Promise.any([job.waitForOutput('ready'), job.waitForStop(), job.waitForEnd()]);
    const assertion = name.startsWith('not.') ? expect(job).not : expect(job);
    const failure = rejection(
      assertion[name.replace('not.', '')](...args, { ...options, timeout }),
    );
    if (later) await job.write('\n');
    expect((await failure).message).toMatch(message);
  };
  test.concurrent.each(WRONG)('%s(%j, %j) fails after %j and %j', fails(false));
  concurrentIf(canTrace, 'only Linux can trace').each(WRONG_WHEN_TRACED)(
    'with a tracer, %s(%j, %j) fails after %j and %j',
    fails(true),
  );
});

// Our own timer makes the change, since it comes before the matcher's on any machine.
describe.each([
  ['toShow', 'secret', (job, on) => asShell(job, on ? 'secret' : '\x1b[2J')],
  ['toHaveSettings', { mode: 'cbreak' }, (job, on) => job.configure({ icanon: !on })],
  ['toHaveRestoredTerminal', {}, (job, on) => job.configure({ echo: on })],
])('.not.%s, with no time-out given,', (name, wanted, set) => {
  /** Calls each function as the matcher begins one of its waits. */
  async function failure(isThere, ...steps) {
    await using job = await start('sleep', ['600']);
    set(job, isThere);
    const inspection = inspect(job);
    const attempt = inspection.attempt.bind(inspection);
    inspection.attempt = (...args) => (steps.shift()(job), attempt(...args));
    return (await rejection(expect(job).not[name](wanted))).message;
  }
  const comes = (job) => setTimeout(set, 30, job, true);

  test.concurrent('fails for what comes after 30 ms', async () => {
    expect(await failure(false, comes)).toMatch(/^Expected `sleep 600` not to .*, but it did\.\n/);
  });

  test.concurrent('fails for what goes and comes back', async () => {
    expect(await failure(true, (job) => set(job, false), comes)).toContain('but it did again');
  });
});

test.concurrent('under .not, a time-out for the going is not waited out afterwards', async () => {
  await using job = await sh(String.raw`echo busy; read line; printf '\033[2J'; read line`);
  await job.waitForOutput('busy');
  const gone = expect(job).not.toShow('busy', { timeout: 1e9 });
  await job.processes();
  await job.write('\n');
  await gone;
  await expect(job).not.toShow('busy', { timeout: Infinity });
  await job.close();
  await expect(job).not.toShow('busy');
});

describe('{ mode } asks for the kind of mode:', () => {
  async function kindsOf(job) {
    const kinds = [];
    for (const mode of ['raw', 'cbreak', 'cooked', 'sane']) {
      const forms = await Promise.allSettled([
        job.waitForSettings({ mode }, NOW),
        expect(job).toHaveSettings({ mode }, NOW),
        expect(job).not.toHaveSettings({ mode }, NOW),
      ]);
      const [wait, plain, negated] = forms.map(({ status }) => status === 'fulfilled');
      expect([plain, negated]).toEqual([wait, !wait]);
      if (wait) kinds.push(mode);
    }
    return kinds;
  }

  test.each([
    [{}, ['cooked', 'sane']],
    [{ echo: false }, ['cooked']],
    [{ isig: false }, []],
    [{ stty: 'raw' }, ['raw']],
    [{ stty: '-icanon -icrnl' }, ['cbreak']],
    [{ mode: 'raw' }, ['raw']],
    [{ mode: 'cbreak', intr: null }, ['cbreak']],
  ])('%j is %j', async (settings, kinds) => {
    await using job = await start('sleep', ['600']);
    job.configure(settings);
    expect(await kindsOf(job)).toEqual(kinds);
  });

  test.each(['', 'protect();'])("Node's raw mode is raw, after %j", async (first) => {
    await using job = await ready(
      `${first} process.stdin.setRawMode(true).resume(); write('ready')`,
    );
    expect(await kindsOf(job)).toEqual(['raw']);
  });

  testIf(slow && installed('vim'), slow ? 'vim is not installed' : SLOW_ONLY)(
    "vim's is raw",
    async () => {
      await using job = await start('vim', ['--clean', '-n']);
      await job.waitForText('~');
      await expect(job).toHaveSettings({ mode: 'raw' });
    },
  );

  test('and the other keys go before it', async () => {
    await using job = await start('sleep', ['600'], { settings: { mode: 'raw', isig: true } });
    await expect(job).toHaveSettings({ mode: 'raw', isig: true }, NOW);
    await expect(job).not.toHaveSettings({ mode: 'raw', isig: true, echo: true }, NOW);
  });
});

test('a wait and a matcher take a Termios, as it was at the call', async () => {
  using other = pty({ settings: { intr: '^X' } });
  const wanted = tcgetattr(other.slave);
  await using job = await start('sleep', ['600']);
  await expect(job).toHaveSettings(defaults());
  await expect(job).not.toHaveSettings(wanted, NOW);
  await expect(expect(job).toHaveSettings(wanted, NOW)).rejects.toThrow('intr is ^C, not ^X');
  const waiting = job.waitForSettings(wanted);
  wanted.c_lflag = 0;
  job.configure({ intr: '^X' });
  expect((await waiting).char('intr')).toBe('^X');
});

test('toExitWith says what it takes', async () => {
  await using job = await start('true');
  await expect(job).toExitWith(0);
  await expect(expect(job).not.toExitWith('SIGINT')).rejects.toThrow("{ signal: 'SIGINT' }");
  await expect(expect(job).not.toExitWith(256)).rejects.toThrow('from 0 to 255');
});

describeTraced('a pid', () => {
  test('that was never in the job is an error, in each form', async () => {
    await using job = await start('cat', [], { trace: true });
    for (const pid of [999_999_999, process.pid]) {
      for (const assertion of [expect(job), expect(job).not]) {
        for (const more of [{}, { times: 0 }]) {
          await expect(assertion.toReceiveSignal('SIGINT', { pid, ...more })).rejects.toThrow(
            `Process ${pid} is not known to have been in the job`,
          );
        }
      }
    }
  });

  test('whose process has ended with no signal is none', async () => {
    await using job = await sh(`sh -c 'echo "<$$>"'; echo ready; read line`, { trace: true });
    const pid = Number((await job.waitForText(/<(\d+)>\nready/))[1]);
    await expect(job).toReceiveSignal('SIGINT', { pid, times: 0 });
  });
});
