// What `check` must find, and what it must not.
import { describe, expect, test } from '@jest/globals';
import { canTrace, fixture, root, slow, SLOW_ONLY, start } from '../helpers';
import { concurrentIf } from '../speed';
import { check, checkAndAdvise, checkOne, CLI, faulty, READY } from './run';

const HIDE = '\x1b[?25l';
const library = (name) => [process.execPath, fixture(`programs/${name}.mjs`)];
const AT_NAME = ['--ready', 'Name?', '--timeout', '30'];
const shell = (script) => ['sh', '-c', script];

const finds = async (id, verdict, program, seen) =>
  expect(await checkOne(id, faulty(...program))).toMatchObject({
    verdict,
    detail: expect.stringMatching(seen),
  });

concurrentIf(canTrace, 'only Linux shows time-outs')(
  'a pending time-out is waited for',
  async () => {
    await Promise.all([
      finds('intr', 'fail', ['ends-late', 'SIGINT', '2500', HIDE], /cursor hidden/),
      finds('term', 'fail', ['ends-late', 'SIGTERM', '6000', HIDE], /cursor hidden/),
      finds('susp-fg', 'fail', ['ends-after-fg', '1500'], /It ended after fg/),
      finds('susp-fg', 'pass', ['ends-anyway'], /by itself/),
    ]);
  },
);

test.concurrent.each([
  ['term', 'fail', ['ends-late', 'SIGTERM', '1500', HIDE], /status 1\. It left the cursor hidden/],
  ['term', 'pass', ['ends-late', 'SIGTERM', '1500', ''], /^It exited with status 1\.$/],
  ['term', 'pass', ['ends-late', 'SIGTERM', '600000', ''], /went on running.* not known/],
  ['susp-fg', 'fail', ['ends-after-fg', '0'], /It ended after fg/],
  ['susp-bg', 'fail', ['ends-after-fg', '0'], /It ended after bg/],
  ['susp-fg', 'fail', ['child-ends-after-fg'], /"node faulty.cjs ends-after-fg 0" ended after fg/],
  ['susp-fg', 'fail', ['stops-again'], /stopped again/],
  ['susp-fg', 'fail', ['screen-not-back', '\x1b[?1049h', '\x1b[?1049l'], /no longer had the alt/],
  ['susp-bg', 'fail', ['screen-not-back', '\x1b[?1000h', '\x1b[?1000l'], /no longer had mouse/],
  ['susp-fg', 'warn', ['screen-not-back', HIDE, '\x1b[?25h'], /no longer had the cursor/],
  ['intr', 'fail', ['deaf', 'raw'], /\^C did nothing.* input queue/],
  ['intr', 'fail', ['deaf', '-isig'], /\^C did nothing/],
  ['intr', 'pass', ['deaf', 'intr ^G'], /went on running/],
  ['quit', 'warn', ['deaf', 'raw'], /\^\\ did nothing/],
  ['susp-fg', 'warn', ['deaf', 'raw'], /\^Z did nothing/],
  ['intr', 'fail', ['crashes', 'SIGINT', 'SIGSEGV'], /crashed with SIGSEGV/],
  ['term', 'fail', ['crashes', 'SIGTERM', 'SIGBUS'], /crashed with SIGBUS/],
  ['hangup', 'fail', ['crashes', 'SIGHUP', 'SIGABRT'], /crashed with SIGABRT/],
  ['susp-fg', 'fail', ['crashes', 'SIGCONT', 'SIGILL'], /crashed with SIGILL/],
])('%s is a %s for %j', finds);

test.concurrent("a crash under a shell is found, by the shell's status if need be", async () => {
  const command = [
    ...shell('trap : INT; "$@"; exit $?'),
    'sh',
    ...faulty('crashes', 'SIGINT', 'SIGSEGV'),
  ];
  expect((await checkOne('intr', command)).detail).toContain('crashed with SIGSEGV');
});

concurrentIf(canTrace, 'only Linux can trace').each([
  [
    'intr',
    'warn',
    ['wraps', 'SIGINT', 'slow-clean-up'],
    /"node faulty.cjs slow-clean-up" got SIGINT twice.* from "node faulty.cjs wraps/,
  ],
  ['intr', 'warn', ['wraps', 'SIGINT', 'quits-on-second', 'SIGINT'], /got SIGINT twice/],
  ['quit', 'warn', ['wraps', 'SIGQUIT', 'quits-on-second', 'SIGQUIT'], /got SIGQUIT twice/],
  ['intr', 'pass', ['wraps', 'none', 'slow-clean-up'], /^It died by SIGKILL\.$/],
  ['intr', 'pass', ['wraps', 'SIGINT', 'exits-zero'], /^It died by SIGKILL\.$/],
  [
    'hangup',
    'fail',
    ['wraps', 'none', 'crashes', 'SIGHUP', 'SIGSEGV'],
    /"node faulty.cjs crashes SIGHUP SIGSEGV" crashed/,
  ],
])('with a tracer, %s is a %s for %j', finds);

test.concurrent('where no tracer can be had, the report says what was not looked at', async () => {
  // A process has only one tracer.
  const args = [CLI, 'check', '--json', '--only', 'intr', '--', 'cat'];
  await using job = await start(process.execPath, args, { trace: canTrace, cwd: root });
  await expect(job).toExitWith({ code: 0 });
  expect(job.output).toContain('Doubled signals were not looked at');
});

concurrentIf(slow, SLOW_ONLY).each([
  ['readline', 'susp-fg', 'ended after fg'],
  ['inquirer', 'susp-bg', 'ended after bg'],
  ['clack', 'term', 'cursor hidden'],
])('%s fails %s, and is told the line that mends it', async (name, id, seen) => {
  expect(await checkAndAdvise(id, library(name), AT_NAME)).toMatchObject({
    verdict: 'fail',
    detail: expect.stringContaining(seen),
    advice: `Start "node ${name}.mjs" with \`import 'ttysig/register'\`, which calls protect(). With that, this check passed.`,
  });
});

concurrentIf(slow, SLOW_ONLY)(
  'where ttysig/register is not enough, a line with keys is tried',
  async () => {
    expect((await checkAndAdvise('intr', library('ink'), AT_NAME)).advice).toMatch(
      /protect\(\{ keys: \['intr', 'quit', 'susp'\] \}\)`\. With that, this check passed\.$/,
    );
  },
);

test.concurrent.each([
  [faulty('exits-zero'), /was tried in "node faulty.cjs exits-zero", and is not enough\.$/],
  [['env', 'NODE_OPTIONS=', ...faulty('exits-zero')], /could not be tried in/],
  [shell('trap "exit 0" INT; echo ready; read line'), /raise it again\.$/],
])('no line is advised that has not helped: %j', async (command, advice) => {
  expect((await checkAndAdvise('intr', command)).advice).toMatch(advice);
});

test.concurrent('a report quotes the screen, and not escape sequences', async () => {
  const text = `one\r\n\x1b[31mtwo\x1b[m\r\nxxx\rthree\r\n${HIDE}`;
  expect((await checkOne('term', faulty('screen-left', text))).detail).toMatch(
    /The screen ended with "two" "three" "ready"\.$/,
  );
});

describe.each([
  ['the kitty keyboard', '\x1b[>1u', '\x1b[<u'],
  ["xterm's modifyOtherKeys", '\x1b[>4;2m', '\x1b[>4m'],
])('under %s', (name, on, off) => {
  test.concurrent(
    '^Z is typed as the terminal would, so it does not stop a program that ignores that',
    async () => {
      expect(await checkOne('susp-fg', faulty('keyboard-protocol', on, off))).toMatchObject({
        verdict: 'warn',
        detail: expect.stringContaining(
          `with ${name} on, the terminal sends it as an escape sequence`,
        ),
      });
    },
  );

  test.concurrent('a program that acts on such keys passes', async () => {
    const { checks } = await check(
      [...READY, '--only', 'intr,susp-fg'],
      faulty('keyboard-protocol', on, off, 'reads'),
    );
    expect(checks).toMatchObject([
      { verdict: 'pass', detail: expect.stringContaining('died by SIGINT') },
      { verdict: 'pass', detail: expect.stringContaining('It stopped') },
    ]);
  });
});
