// Each verdict of `check`, for a program that does the wrong thing at once, and for one that does it a little later.
import { describe, expect, test } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { ciVariablesIn } from '../../lib/testing/inspection';
import { CHANGES } from '../escapes/left-on';
import { canTrace, darwin, installed, linux, root, slow, SLOW_ONLY, start } from '../helpers';
import { concurrentIf } from '../speed';
import { checkOne, CLI, READY } from './run';

const STAY = 'echo ready; while :; do read line; done';
const CHILD = `sh -c 'echo ready; exec sleep 600'`;
const [ON, OFF] = [String.raw`printf '\033[?1049h'`, String.raw`printf '\033[?1049l'`];
const [HIDE, SHOW] = [String.raw`printf '\033[?25l'`, String.raw`printf '\033[?25h'`];
const STOP = 'kill -STOP $$';
const DIE = 'trap - INT; kill -INT $$';

// The check, its verdict, what it has seen, and the program. `$WAIT` stands before the wrong deed.
// prettier-ignore
const FAULTS = [
  ['intr', 'fail', /changed after it ended: -echo/, `trap '$WAIT; stty -echo; ${DIE}' INT; ${STAY}`],
  ['term', 'fail', /cursor hidden after it ended/, `trap "$WAIT; ${HIDE}; exit" TERM; ${STAY}`],
  ['susp-fg', 'fail', /changed while it was stopped/, `trap '$WAIT; stty -echo; ${STOP}' TSTP; ${STAY}`],
  ['susp-fg', 'fail', /screen on while it was stopped/, `trap "$WAIT; ${ON}; ${STOP}" TSTP; ${STAY}`],
  ['susp-bg', 'fail', /changed in the background/, `trap '' TTOU; trap '${STOP}; $WAIT; stty -echo' TSTP; ${STAY}`],
  ['susp-bg', 'fail', /screen on in the background/, `trap "${STOP}; $WAIT; ${ON}" TSTP; ${STAY}`],
  ['susp-fg', 'fail', /Only part of the job stopped/, `trap '' TSTP; sleep 600 & trap '$WAIT; ${STOP}' TSTP; ${STAY}`],
  ['susp-fg', 'fail', /ended after fg/, `trap '${STOP}; $WAIT; exit' TSTP; ${STAY}`],
  ['susp-fg', 'fail', /stopped again/, `trap '${STOP}; $WAIT; ${STOP}' TSTP; ${STAY}`],
  ['susp-fg', 'fail', /settings were not back/, `stty -echo; trap 'stty echo; ${STOP}; stty -echo; $WAIT; stty echo' TSTP; ${STAY}`],
  ['susp-fg', 'fail', /no longer had the alternate/, `${ON}; trap "${OFF}; ${STOP}; ${ON}; $WAIT; ${OFF}" TSTP; ${STAY}`],
  ['susp-fg', 'warn', /no longer had the cursor/, `${HIDE}; trap "${SHOW}; ${STOP}; ${HIDE}; $WAIT; ${SHOW}" TSTP; ${STAY}`],
  ['intr', 'fail', /no one read it/, `stty raw; echo ready; $WAIT; exec sleep 600`],
  ['quit', 'warn', /no one read it/, `stty raw; echo ready; $WAIT; exec sleep 600`],
  ['term', 'fail', /crashed with SIGSEGV/, `ulimit -c 0; trap '$WAIT; kill -SEGV $$' TERM; ${STAY}`],
  ['hangup', 'fail', /survives after the hang-up/, `trap '$WAIT; exec sleep 600' HUP; ${STAY}`],
  ['term-pid', 'fail', /did not pass SIGTERM on/, `trap '$WAIT; exit' TERM; ${CHILD} & wait`],
  ['intr', 'warn', /exited with status 0/, `trap '$WAIT; exit 0' INT; ${STAY}`],
  ['susp-fg', 'warn', /swallowed/, `trap '$WAIT' TSTP; ${STAY}`],
  ['susp-fg', 'warn', /as an escape sequence/, String.raw`stty raw; printf '\033[>1uready'; $WAIT; exec cat >/dev/null`],
  ['intr', 'warn', /It ended before/, `trap '$WAIT; ${DIE}' INT; ${CHILD} & wait`],
  ['term', 'warn', /The wrapper shell/, `sh -c "$0"; exit`, `trap '$WAIT; exec sleep 600' TERM; ${STAY}`],
  ['intr', 'skip', /exited with status 3 before/, '$WAIT; exit 3'],
  ['intr', 'skip', /stopped by SIGSTOP before/, `$WAIT; ${STOP}`],
];
// prettier-ignore
const FAULTS_ON_LINUX = [
  ['term', 'warn', /had left the session/, `trap '$WAIT; setsid sleep 600 & sleep 0.2; exit' TERM; ${STAY}`],
  ['intr', 'warn', /got SIGINT twice/, `trap '$WAIT; kill -INT $!' INT; env --default-signal sh -c "$0" </dev/tty & wait; wait`,
    `trap : INT; ${STAY}`],
];

describe.each([
  ['at once', ':'],
  ['a little later', 'sleep 0.3'],
])('for a fault that comes %s,', (_, wait) => {
  const finds = async (id, verdict, seen, ...scripts) => {
    const command = ['sh', '-c', ...scripts.map((script) => script.replace('$WAIT', wait))];
    expect(await checkOne(id, command)).toMatchObject({
      verdict,
      detail: expect.stringMatching(seen),
    });
  };
  concurrentIf(slow, SLOW_ONLY).each(FAULTS)('%s is a %s: %s', finds);
  concurrentIf(
    slow && linux && canTrace && installed('setsid'),
    slow ? 'it needs Linux and setsid' : SLOW_ONLY,
  ).each(FAULTS_ON_LINUX)('%s is a %s: %s', finds);
});

// Apple's cat ends after fg.
const leaving = (text) => [
  'sh',
  '-c',
  `printf '%s\\nready' "$0"; exec ${darwin ? 'sleep 600' : 'cat'}`,
  text,
];

test.concurrent('every mode that is left is named, with its cure', async () => {
  const names = new Set(CHANGES.map(([name]) => name));
  const all = CHANGES.filter(([name]) => name !== 'mouse' && name !== 'alternateScreen');
  const text = all.map(([, on]) => on.replace('\x1b7', '')).join('');
  const { verdict, detail, advice } = await checkOne('term', leaving(text));
  expect(verdict).toBe('fail');
  expect(/It left (.*) after it ended/.exec(detail)[1].split(', ')).toHaveLength(names.size - 2);
  expect(advice).toMatch(/ESC\[\?7h.*ESC\[r.*ESC\[28m.*ESC\(B/);
});

test.concurrent('a scrolling region that confines the shell during a stop fails', async () => {
  expect(await checkOne('susp-fg', leaving('\x1b[1;8r'))).toMatchObject({
    verdict: 'fail',
    detail: expect.stringContaining('a scrolling region set while it was stopped'),
  });
});

test.concurrent('a prompt that asks ci-info or std-env is checked in CI', async () => {
  const vendors = readFileSync(require.resolve('ci-info/vendors.json'), 'utf8');
  const names = JSON.parse(vendors).flatMap(({ env }) =>
    env.includes === '/app/.heroku/node/bin/node'
      ? []
      : (env.any ?? (env.length ? env : Object.keys(env))),
  );
  const all = {
    CI_BUILD_ID: '1',
    AWS_APP_ID: '1',
    ...Object.fromEntries(names.map((name) => [name, 'true'])),
  };
  expect(Object.keys(all).length - ciVariablesIn(all).length).toBe(1); // TASK_ID counts only with RUN_ID.

  const prompt = `if (require('ci-info').isCI || require('std-env').isCI) process.exit();
    console.log('ready'); process.stdin.resume();`;
  const args = [CLI, 'check', ...READY, '--only', 'term', '--', process.execPath, '-e', prompt];
  await using job = await start(process.execPath, args, { env: all, extendEnv: true, cwd: root });
  await expect(job).toExitWith(0);
});
