// What must hold for an unedited program under `node --require ttysig/register`.
import { expect, test } from '@jest/globals';
import { readFileSync } from 'node:fs';
import {
  allStopped,
  asShell,
  describeIf,
  expectClean,
  fixture,
  full,
  modesOn,
  RELEASE_ONLY,
  scratch,
  screenText,
  shows,
  slow,
  SLOW_ONLY,
  start,
  testIf,
} from '../helpers';

const REGISTER = ['--require', 'ttysig/register'];
const ALL_KEYS = [...REGISTER, '--require', fixture('programs/all-keys.cjs')];

const LAUNCHERS = {
  directly: (args) => [process.execPath, args],
  'under npm run': (args) => [
    'npm',
    ['run', '--silent', '--prefix', fixture('npm-script'), 'node', '--', ...args],
  ],
};

/**
 * `reach` leads the program to the state that is tried, in which it shows `screen`. `answer` goes
 * on from there until it shows `result`. `onCtrlC` is what the library makes of ^C: the program's
 * end, and its exit message. `leaves` are the screen modes that it leaves on by itself, by ending.
 *
 * What depends little on the library, such as the wrapper, is tried on the `typical` program, and on all
 * only for a release.
 */
export function describeProgram(
  name,
  {
    args,
    reach,
    screen,
    answer,
    result,
    onCtrlC,
    leaves = {},
    hidesErrors = false,
    typical = false,
  },
) {
  const describeTests = (how, launcher) => {
    const testTypical = testIf(full || (typical && how === 'directly'), RELEASE_ONLY);

    async function running(preloads, fault = '') {
      using folder = scratch();
      const PID_FILE = `${folder.path}/pid`;
      // Not our whole environment: these programs change their ways under CI, and under Jest.
      const { PATH, HOME } = process.env;
      const env = { PATH, HOME, TERM: 'xterm-256color', FAULT: fault, PID_FILE };
      const flags = [...preloads, '--require', fixture('programs/faults.cjs')];
      const job = await start(...launcher([...flags, ...args]), { env, screen: true, rows: 40 });
      await reach?.(job);
      await shows(job, screen);
      const pid = Number(readFileSync(PID_FILE, 'utf8'));
      expect(pid).toBeGreaterThan(1);
      return Object.assign(job, { signalProgram: (signal) => process.kill(pid, signal) });
    }

    async function stuck(preloads) {
      const job = await running(preloads, 'loop');
      job.signalProgram('SIGURG');
      await job.waitForOutput('stuck');
      return job;
    }

    test('^Z gives the shell a clean terminal; after fg it is drawn, and takes its answer', async () => {
      await using job = await running(REGISTER);
      const [settings, modes] = [job.termios(), await modesOn(job)];
      const raised = await job.press('^Z');
      // Under a wrapper, the program reads the key and raises the signal itself.
      if (how === 'directly') expect(raised).toEqual(['SIGTSTP']);
      await allStopped(job);
      await expectClean(job);
      asShell(job, '\x1b[H\x1b[2J$ fg\n');
      await job.fg();
      await shows(job, screen);
      expect([job.termios(), await modesOn(job)]).toEqual([settings, modes]);
      await answer(job);
      await shows(job, result);
    });

    const ENDINGS = {
      SIGTERM: (job) => job.signalProgram('SIGTERM'),
      'a throw': (job) => job.signalProgram('SIGURG'),
    };

    test.each(Object.entries({ ...ENDINGS, '^\\': (job) => job.press('^\\') }))(
      '%s leaves the terminal and the screen clean',
      async (ending, end) => {
        await using job = await running(REGISTER, 'throw');
        await end(job);
        await job.waitForEnd();
        await expectClean(job);
        if (ending === 'a throw' && !hidesErrors) expect(job.output).toContain('a planted fault');
      },
    );

    test('^C does what the library meant', async () => {
      await using job = await running(REGISTER);
      expect(await job.press('^C')).toEqual(onCtrlC.raises ?? []);
      const exit = await job.waitForExit();
      await job.waitForEnd();
      if (how === 'directly') expect(exit).toMatchObject(onCtrlC.exit);
      expect(await screenText(job)).toMatch(onCtrlC.shows ?? '');
      await expectClean(job);
    });

    testTypical("with 'intr' among the keys, ^C ends it in a loop", async () => {
      await using job = await stuck(ALL_KEYS);
      expect(await job.press('^C')).toEqual(['SIGINT']);
      await expect(job).toExitWith({ signal: 'SIGINT' });
      await job.waitForEnd();
      await expectClean(job);
    });

    testTypical(
      'without the preload, no key reaches it in a loop, and a stop leaves the terminal raw',
      async () => {
        await using job = await stuck([]);
        for (const key of ['^C', '^\\', '^Z']) expect(await job.press(key)).toEqual([]);
        job.kill('SIGTSTP', { group: true });
        await allStopped(job);
        expect(job.termios().flag('icanon')).toBe(false);
      },
    );

    for (const [ending, modes] of Object.entries(leaves)) {
      testTypical(`without the preload, ${ending} leaves ${modes}`, async () => {
        await using job = await running([], 'throw');
        ENDINGS[ending](job);
        await job.waitForEnd();
        expect(await modesOn(job)).toEqual(modes);
      });
    }
  };
  for (const [how, launcher] of Object.entries(LAUNCHERS)) {
    const isDirect = how === 'directly';
    const describeThese =
      typical || isDirect
        ? describeIf(slow || (typical && isDirect), SLOW_ONLY)
        : describeIf(full, RELEASE_ONLY);
    describeThese(`${name}, ${how}`, () => describeTests(how, launcher));
  }
}
