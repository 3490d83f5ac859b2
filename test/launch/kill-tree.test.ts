// killTree ends all that a child has started, and nothing else. Each host runs in a pty session of its own.
import { describe, expect, test } from '@jest/globals';
import { ChildProcess, spawnSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { killTree } from '../../lib';
import {
  alive,
  count,
  fixture,
  installed,
  linux,
  node,
  program,
  rejection,
  root,
  scratch,
  simulated,
  start,
  testIf,
  until,
} from '../helpers';
import { catching, launcherIn, mark, marksIn, nodeWords, PLACES, RUN, subject } from './subject';

const testWithDaemon = testIf(
  linux && !simulated && installed('setsid'),
  'it needs setsid(1), and Linux to follow a daemon',
);

const text = JSON.stringify;
const PIPED = `{ stdio: ['ignore', 'pipe', 'inherit'], env: { ...process.env, DEAF: '1' } }`;
const [OWN, SHARED] = Object.values(PLACES);
const inGroup = (options) => options.replace("'ignore'", "'inherit'");

/** How the host is started, how it starts a child, and whether that has a group of its own. */
const WAYS = {
  spawn: [OWN, 'spawn', PIPED, false],
  'spawn, detached': [OWN, 'spawn', `{ ...${PIPED}, detached: true }`, true],
  'spawnForeground, in a group of its own': [OWN, 'spawnForeground', inGroup(PIPED), true],
  "spawnForeground, in the launcher's group": [SHARED, 'spawnForeground', inGroup(PIPED), false],
};

/** `prints(text, times)` resolves when the child has printed that. */
const hostOf = (call, words, options, code) => `
  const { spawn } = require('child_process');
  const child = ${call}(${text(words[0])}, ${text(words.slice(1))}, ${options});
  // Only now, or it would keep the child in our group.
  spawn('sleep', ['599'], { stdio: 'ignore' });
  let output = '';
  child.stdout.on('data', (data) => (output += data, say(String(data).trim())));
  const prints = async (text, times = 1) => { while (output.split(text).length <= times) await require('events').once(child.stdout, 'data'); };
  (async () => { ${code}; say('done ' + (child.signalCode ?? child.exitCode) + '.'); })();`;

/** A shell's child says this itself, once it no longer has the shell's traps. */
const SLEEPER = '(echo ready; exec sleep 600) & while :; do wait; done';
const shell = (script, ...args) => ['sh', '-c', script, 'sh', ...args];
const commandsOf = async (job) =>
  (await job.processes())
    .map(({ command }) => command)
    .filter((line) => !line.includes('Object.assign(globalThis'));

describe.each(Object.entries(WAYS))('a child of %s', (_, [place, call, options, hasGroup]) => {
  /** The child's end, the host's output, and the processes that were left when killTree resolved. */
  async function ended(words, code) {
    const inItsGroup = `require('assert').equal(getpgid(child.pid) === child.pid, ${hasGroup});`;
    const host = nodeWords(hostOf(call, words, options, inItsGroup + code));
    await using job = await start(...place(host), { descendants: linux && !simulated });
    const [, end] = await job.waitForOutput(/done (\w+)\./);
    return { end, output: job.output, left: (await commandsOf(job)).sort() };
  }
  const BYSTANDER = ['sleep 599'];
  const ONLY_TERM = `await prints('ready'); await killTree(child, { forceAfter: Infinity })`;

  /** For a descendant that handles the signal. The one that then ends it is taken after any that was doubled. */
  const outlasted = (signal) => `await prints('ready');
    let isOver = false;
    const ending = killTree(child, { signal: '${signal}', forceAfter: Infinity }).then(() => (isOver = true));
    await Promise.all([prints('<'), require('events').once(child, 'exit')]);
    require('assert').equal(isOver, false);
    await Promise.all([ending, killTree(child, { signal: 'SIGVTALRM' })])`;

  test('is forced in the end', async () => {
    const code = `await prints('ready'); await killTree(child, { forceAfter: 20 })`;
    expect(await ended(shell(`trap '' TERM; ${SLEEPER}`), code)).toMatchObject({
      end: 'SIGKILL',
      left: BYSTANDER,
    });
  });

  test('ends with its tree, and a server has its time although its parent dies at once', async () => {
    using folder = scratch();
    const server = [
      process.execPath,
      fixture('programs/server.cjs'),
      `${folder.path}/socket`,
      '100',
    ];
    const result = await ended(
      shell('sleep 600 | "$@"; exit', ...server),
      ONLY_TERM.replace('ready', 'listening') + `; await prints('closed')`,
    );
    expect(result).toMatchObject({ end: 'SIGTERM', left: BYSTANDER });
    expect(count(result, 'closing')).toBe(1);
  });

  test('gets the chosen signal once, and is waited for', async () => {
    const result = await ended(
      shell('"$@" 2>&1; exit', subject, ...catching('HUP', 'TERM')),
      outlasted('SIGHUP'),
    );
    expect([result.end, marksIn(result.output), result.left]).toEqual([
      'SIGHUP',
      ['HUP'],
      BYSTANDER,
    ]);
  });

  test('is reported gone only after the signals that came before its end', async () => {
    const code = `let heard = false; process.on('SIGVTALRM', () => (heard = true));
      child.on('exit', () => process.kill(process.pid, 'SIGVTALRM'));
      ${ONLY_TERM}; say('heard ' + heard)`;
    const { output } = await ended(shell('echo ready; exec sleep 600'), code);
    expect(output).toContain('heard true');
  });

  test('that is stopped is continued, so that it can close', async () => {
    const script = `trap 'exit 7' TERM; ${SLEEPER}`;
    expect(
      await ended(
        shell(script),
        ONLY_TERM.replace('await kill', `child.kill('SIGSTOP'); await kill`),
      ),
    ).toMatchObject({ end: '7', left: BYSTANDER });
  });

  test('may run a command in order to close', async () => {
    const script = `trap 'sleep 0.1; exit $?' TERM; ${SLEEPER}`;
    expect(await ended(shell(script), ONLY_TERM)).toMatchObject({ end: '0', left: BYSTANDER });
  });

  testIf(hasGroup || (linux && !simulated), 'only Linux can tell whose such an orphan is')(
    'leaves no process that it starts as it dies',
    async () => {
      const script = `trap '(sleep 600 &); exit 3' TERM; ${SLEEPER}`;
      expect(await ended(shell(script), ONLY_TERM)).toMatchObject({
        end: '3',
        left: BYSTANDER,
      });
    },
  );

  testWithDaemon('leaves only the daemon that had left before', async () => {
    const script = `(setsid sh -c 'echo ready; exec sleep 598' &); setsid sh -c 'echo ready; exec sleep 600' &
        trap '(setsid sleep 600 &); exit' TERM; echo ready; wait`;
    const { left } = await ended(
      shell(script),
      `await prints('ready', 3); await killTree(child, { forceAfter: Infinity })`,
    );
    expect(left).toEqual(['sleep 598', ...BYSTANDER]);
  });

  test('that is a launcher passes the signal on to no one a second time', async () => {
    const words = [...RUN, ...shell('"$@" 2>&1; exit', subject, ...catching('TERM'))];
    const result = await ended(words, outlasted('SIGTERM'));
    expect([marksIn(result.output), result.left]).toEqual([['TERM'], BYSTANDER]);
  });

  testIf(call === 'spawnForeground', "a plain child's kill() is Node's")(
    'is ended whole after child.kill() has ended the child itself',
    async () => {
      const code = `await prints('ready'); child.kill(); await require('events').once(child, 'exit');
        say('again ' + child.kill('SIGKILL')); await killTree(child, { forceAfter: 0 })`;
      const result = await ended(shell('"$@"; exit', subject, ...catching('TERM')), code);
      expect(result).toMatchObject({
        output: expect.stringContaining('again false'),
        left: BYSTANDER,
      });
    },
  );
});

test('a child that failed to start, or has gone, resolves at once and leaves its daemon', async () => {
  await using job = await node(`(async () => {
    for (const launch of [spawnForeground, require('child_process').spawn]) {
      const failed = launch('no such program').on('error', () => {});
      const gone = launch('sh', ['-c', 'sleep 600 &'], { stdio: 'ignore' });
      await killTree(failed);
      await require('events').once(gone, 'exit');
      say(await Promise.race([killTree(gone).then(() => 'at once'), new Promise(setImmediate)]));
    }
    say('done'); stay(); })()`);
  await job.waitForText('at once\nat once\ndone');
  await job.waitForIdle();
  expect(await commandsOf(job)).toEqual(['sleep 600', 'sleep 600']);
});

const INIT = ['--user', '--map-root-user', '--pid', '--fork', '--kill-child', '--mount-proc'];
const LAST_PID = '/proc/sys/kernel/ns_last_pid';

testIf(
  linux && spawnSync('unshare', [...INIT, 'sh', '-c', `echo 9 >${LAST_PID}`]).status === 0,
  'it needs a pid namespace',
)("a process that has got a member's pid is not signalled", async () => {
  const code = `const { spawn } = require('child_process'), { once } = require('events'), fs = require('fs');
      (async () => {
        const child = spawnForeground('sh', ['-c', 'sleep 600 & echo $!; wait'], { stdio: [0, 'pipe', 2] });
        const pid = Number(await once(child.stdout, 'data'));
        // A start is known to a hundredth of a second.
        await require('timers/promises').setTimeout(20);
        child.kill('SIGCONT');
        process.kill(pid, 'SIGKILL');
        await once(child, 'exit');
        const strangers = [child.pid, pid].map((wanted) => {
          fs.writeFileSync('${LAST_PID}', String(wanted - 1));
          return spawn('sleep', ['600'], { detached: true });
        });
        await killTree(child, { forceAfter: 0 });
        for (const one of strangers) one.kill('SIGUSR1');
        const ends = await Promise.all(strangers.map((one) => once(one, 'exit')));
        say([strangers[0].pid === child.pid, strangers[1].pid === pid, ...ends.map(([, signal]) => signal)] + '.');
      })()`;
  await using job = await start('unshare', [
    ...INIT,
    'sh',
    '-c',
    '"$@"; exit',
    'sh',
    ...nodeWords(code),
  ]);
  expect((await job.waitForText(/(.*)\.\n/))[1]).toBe('true,true,SIGUSR1,SIGUSR1');
});

// A Node 20 that is linked to the system's libuv refuses setuid, over CVE-2024-22017.
const canChangeUser =
  process.getuid() === 0 && spawnSync(process.execPath, ['-e', 'process.setuid(0)']).status === 0;

testIf(canChangeUser, 'it needs root, and a Node that allows setuid')(
  'a process that may not be signalled is an error, once it should have been forced',
  async () => {
    await using job = await node(`const child = require('child_process').spawn('sleep', ['600']);
      // While its files can still be read.
      killTree(new child.constructor());
      process.setuid(65534);
      killTree(child, { forceAfter: 0 }).catch(({ message }) => say(message.replace(child.pid, 'PID')));`);
    await job.waitForText('EPERM: operation not permitted, kill PID');
  },
);

test('without the addon it ends the child alone, by force if need be', async () => {
  using folder = scratch();
  for (const name of ['package.json', 'dist'])
    cpSync(`${root}/${name}`, `${folder.path}/${name}`, { recursive: true });
  const words = shell(`trap '' TERM; ${SLEEPER}`);
  const code = hostOf(
    'spawn',
    words,
    PIPED,
    `await prints('ready'); say(isSupported); await killTree(child, { forceAfter: 20 })`,
  );
  await using job = await start(process.execPath, ['-e', program(code)], { cwd: folder.path });
  await job.waitForText(/false\ndone SIGKILL/);
  await job.waitForProcess(({ command }) => command === 'sleep 600');
  expect((await commandsOf(job)).sort()).toEqual(['sleep 599', 'sleep 600']);
});

test('it works under fake timers, and on a subprocess of execa', async () => {
  await using job = await node(
    `import('execa').then(async ({ execa }) => {
    require('node:test').mock.timers.enable();
    const child = execa('sh', ['-c', 'trap "" TERM; sleep 600 & echo $!; wait'], { reject: false });
    const pid = Number(await require('events').once(child.stdout, 'data'));
    await killTree(child, { forceAfter: 20 });
    say(pid + ' ' + (await child).signal + '.'); })`,
    { env: { ...process.env, NODE_NO_WARNINGS: '1' } },
  );
  const [, pid, signal] = await job.waitForText(/(\d+) (\w+)\./);
  expect([alive(pid), signal]).toEqual([false, 'SIGKILL']);
});

test.each([
  [4242, undefined, 'child must be a ChildProcess'],
  [{ pid: 4242 }, undefined, 'child must be a ChildProcess'],
  [undefined, undefined, 'child must be a ChildProcess'],
  [new ChildProcess(), 'SIGKILL', 'options must be an object'],
  [new ChildProcess(), { signal: 'SIGTREM' }, "Did you mean 'SIGTERM'?"],
  [new ChildProcess(), { signal: 9 }, 'signal must be a string'],
  [new ChildProcess(), { forceAfter: '5s' }, 'forceAfter must be a number'],
  [new ChildProcess(), { forceAfter: NaN }, 'forceAfter must be 0 or more'],
  [new ChildProcess(), { forceAfter: -1 }, 'forceAfter must be 0 or more'],
  [new ChildProcess(), { timeout: 1 }, "Unknown option 'timeout'"],
])('wrong arguments are refused (%#)', async (child, options, message) => {
  expect((await rejection(killTree(child, options))).message).toContain(message);
});

test('a wrong option signals nothing', async () => {
  await using job =
    await node(`const child = require('child_process').spawn('sleep', ['600']).on('exit', (_, signal) => say(signal));
    killTree(child, { forceAfter: -1 }).catch(() => child.kill('SIGALRM'));`);
  expect((await job.waitForText(/SIG\w+\n/))[0]).toBe('SIGALRM\n');
});

describe.each(Object.entries(PLACES))('with a launched child %s', (_, place) => {
  /** A shell that dies at once, over a process that prints each SIGTERM and goes on. */
  async function hosting(code, script = '"$@"; exit') {
    const words = shell(script, subject, ...catching('TERM', 'ALRM'));
    const job = await start(
      ...place(
        nodeWords(
          `const child = spawnForeground('sh', ${text(words.slice(1))}); ${code}; say('listens');`,
        ),
      ),
    );
    await until(() => job.output.includes('ready') && job.output.includes('listens'));
    const [host, server] = [
      await launcherIn(job),
      await job.waitForProcess(({ command }) => command.startsWith(subject)),
    ];
    return Object.assign(job, { server, send: (signal) => process.kill(host.pid, signal) });
  }
  const END = 'killTree(child, { forceAfter: Infinity })';
  const onUrg = (code) => `process.on('SIGURG', () => { ${code} });`;

  test.each([
    ['twice', onUrg(`${END}; ${END}`), 'SIGURG', undefined],
    ['after child.kill()', onUrg(`child.kill(); ${END}`), 'SIGURG', undefined],
    ['after the relay', `process.on('SIGTERM', () => ${END});`, 'SIGTERM', 'exec "$@"'],
    [
      'before the relay',
      `process.prependListener('SIGTERM', () => ${END});`,
      'SIGTERM',
      'exec "$@"',
    ],
  ])('killTree %s sends SIGTERM once', async (_, code, signal, script) => {
    await using job = await hosting(
      `${code} process.on('${signal}', () => setImmediate(say, 'called'));`,
      script,
    );
    job.send(signal);
    await job.waitForOutput('called');
    process.kill(job.server.pid, 'SIGALRM');
    await job.waitForText(mark('ALRM'));
    await until(() => marksIn(job.output).includes('TERM'));
    expect(marksIn(job.output).sort()).toEqual(['ALRM', 'TERM']);
  });

  testIf(
    place === OWN || (linux && !simulated),
    'only on Linux can the watchdog find such an orphan',
  )('what is left of the tree keeps the terminal, and does not outlive the launcher', async () => {
    await using job = await hosting(`${onUrg(END)} child.on('exit', () => say('exited'));`);
    job.send('SIGURG');
    await job.waitForOutput('exited');
    await job.write('one\ntwo\n');
    await job.waitForOutput('did two');
    job.send('SIGKILL');
    await job.waitForEnd();
    expect(alive(job.server.pid)).toBe(false);
  });

  test('the launcher has the terminal when killTree resolves', async () => {
    await using job = await hosting(
      onUrg(`killTree(child, { forceAfter: 50 }).then(() => say('front ' + isForeground()))`),
    );
    job.send('SIGURG');
    await job.waitForOutput('front true');
  });

  test.each(['SIGSTOP', 'SIGALRM'])(
    "the launcher's exit sends SIGTERM after a kill('%s') too",
    async (signal) => {
      await using job = await hosting(
        onUrg(`child.kill('${signal}'); process.exit()`),
        'exec "$@"',
      );
      job.send('SIGURG');
      await job.waitForText(mark('TERM'));
    },
  );
});

testWithDaemon('a daemon that has left since a reload is left alone', async () => {
  const script = `trap 'kill $!; wait $!; echo reloaded' HUP; (setsid sh -c 'echo ready; exec sleep 598' & wait) & wait; exec sleep 600`;
  await using job = await node(
    hostOf(
      'spawnForeground',
      shell(script),
      PIPED,
      `await prints('ready'); process.kill(process.pid, 'SIGHUP'); await prints('reloaded'); await killTree(child)`,
    ),
    { descendants: true },
  );
  await job.waitForOutput('done');
  expect((await commandsOf(job)).sort()).toEqual(['sleep 598', 'sleep 599']);
});
