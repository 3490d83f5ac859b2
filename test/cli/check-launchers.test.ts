// `check` on programs that start others.
import { afterAll, expect, test } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { alive, canTrace, full, scratch, slow, SLOW_ONLY, testIf } from '../helpers';
import { concurrentIf } from '../speed';
import { canFollow, compileFixture } from '../testing/trees';
import { check, checkOne, faulty, READY, ttysig } from './run';

const launcher = compileFixture('launcher.c');
afterAll(() => launcher[Symbol.dispose]());

const ALL = ['intr', 'quit', 'susp-fg', 'susp-bg', 'term', 'term-pid', 'hangup'];
const ADVISED = expect.stringContaining("spawnForeground(command, args).on('exit', exitAs)");
const shell = (script) => ['sh', '-c', script];
const found = (verdict, seen, advice = ADVISED) => ({
  verdict,
  detail: expect.stringMatching(seen),
  advice,
});

/** At full volume it runs every check, and otherwise those that are named. */
async function expectChecks(command, expected) {
  const named = Object.keys(expected);
  const { checks } = await check([...READY, ...(full ? ['--all'] : ['--only', ...named])], command);
  expect(checks.map(({ id }) => id)).toEqual(full ? ALL : named);
  expect(Object.fromEntries(checks.map((one) => [one.id, one]))).toMatchObject(expected);
}

test.concurrent('check finds the faults of a launcher that relays nothing', async () => {
  await expectChecks(faulty('launches', '', 'slow-clean-up'), {
    intr: found('warn', /It ended before "node faulty.cjs slow-clean-up"/),
    'susp-fg': { verdict: 'pass' },
    term: { verdict: 'pass' },
    'term-pid': found(
      'fail',
      /"node faulty.cjs launches .*" did not pass SIGTERM on to "node faulty.cjs slow-clean-up"/,
    ),
  });
});

test.concurrent('check finds the faults of a launcher that relays every signal', async () => {
  const every = 'SIGINT,SIGQUIT,SIGTSTP,SIGCONT,SIGTERM,SIGHUP';
  await expectChecks(faulty('launches', every, 'slow-clean-up'), {
    ...(canTrace && { intr: found('warn', /got SIGINT twice/) }),
    'susp-fg': found('fail', /Only part of the job stopped; "node faulty.cjs launches/),
    'term-pid': { verdict: 'pass' },
  });
});

concurrentIf(canTrace, "only a tracer sees a child's death")(
  'a launcher that turns a death by ^C into status 0 is advised too',
  async () => {
    expect(await checkOne('intr', faulty('launches', 'SIGINT', 'sound'))).toMatchObject(
      found('warn', /status 0/),
    );
  },
);

concurrentIf(slow, SLOW_ONLY).each([
  ['a guarded program', faulty('sound')],
  ['a program that takes time to clean up', faulty('slow-clean-up')],
  [
    'a program that raises ^C again for its group',
    shell(`trap 'trap - INT; kill -INT 0' INT; echo ready; read line`),
  ],
])('--all passes a correct launcher of %s', async (_, command) => {
  const { checks } = await check(
    ['--ready', 'helper', ...READY, '--all'],
    [launcher.path, ...command],
  );
  expect(checks).toMatchObject(ALL.map((id) => ({ id, verdict: 'pass' })));
});

test.concurrent.each([
  ['at its prompt', [], 'is a shell'],
  ['with a job', ['--type', 'echo s""et; sleep 600\n', '--ready', 'set'], '"sleep 600" stopped'],
])('a shell %s is not told to stop under a launcher either', async (_, steps, seen) => {
  const command = [launcher.path, 'env', 'PS1=ready', 'ENV=', 'sh', '-i'];
  expect(await checkOne('susp-fg', command, [...READY, ...steps])).toMatchObject({
    verdict: 'pass',
    detail: expect.stringContaining(seen),
  });
});

test.concurrent.each([
  ['dies', 'sh -c "echo ready; exec sleep 600"; :'],
  ['goes on', 'trap : TERM; sh -c "echo ready; exec sleep 600"; :'],
])(
  'term-pid, and not term, finds a wrapper that %s without passing SIGTERM on',
  async (_, script) => {
    const { checks, status } = await check([...READY, '--only', 'term,term-pid'], shell(script));
    expect(checks).toMatchObject([
      { id: 'term', verdict: 'pass' },
      found(
        'fail',
        /did not pass SIGTERM on to "sleep 600"/,
        expect.not.stringContaining('spawnForeground'),
      ),
    ]);
    expect(status).toBe(1);
  },
);

test.concurrent.each([
  ['has no child', shell('echo ready; exec cat')],
  ['passes it on', faulty('launches', 'SIGTERM', 'sound')],
  ['ignores it, as its child does', shell('trap "" TERM; sleep 600 & echo ready; wait')],
])('term-pid passes a program that %s', async (_, command) => {
  expect(await checkOne('term-pid', command)).toMatchObject({ verdict: 'pass' });
});

test.concurrent('the rows of a report with term-pid line up', async () => {
  const { stdout } = await ttysig('check', '--only', 'term,term-pid', '--', 'cat');
  expect(stdout).toContain(
    '  pass  term      SIGTERM  It died by SIGTERM.\n  pass  term-pid  SIGTERM  It died by SIGTERM.\n',
  );
});

test.concurrent('--all and --only are refused together', async () => {
  expect(await ttysig('check', '--all', '--only', 'intr', '--', 'cat')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--all or --only'),
  });
});

const ifFollowed = concurrentIf(canFollow, 'only Linux and FreeBSD follow descendants');

ifFollowed.each(['intr', 'term', 'hangup'])(
  'a detached worker that outlives %s is named, and ended',
  async (id) => {
    using folder = scratch();
    // In our own pid namespace, where the worker's pid means something, and nothing else ends it.
    const command = faulty('detaches', `${folder.path}/pids`);
    const [result] = (await check([...READY, '--only', id], command, ttysig)).checks;
    expect(result).toMatchObject(
      found('warn', /"sleep 600" had left the session/, expect.stringContaining('detached: true')),
    );
    expect(result.detail).not.toContain('left no process');
    const pids = readFileSync(`${folder.path}/pids`, 'utf8').trim().split('\n');
    expect(pids.filter(alive)).toEqual([]);
  },
);

ifFollowed(
  'a detached worker that ends with the program is no fault, nor is one that runs on during a stop',
  async () => {
    using folder = scratch();
    const { checks } = await check(
      [...READY, '--all'],
      faulty('detaches', `${folder.path}/pids`, 'cat'),
    );
    expect(checks).toMatchObject(ALL.map((id) => ({ id, verdict: 'pass' })));
  },
);

testIf(!canFollow, 'this system can follow them')(
  'the report says where descendants are not followed',
  async () => {
    expect((await checkOne('hangup', ['cat'], [])).detail).toContain('cannot be followed here');
  },
);
