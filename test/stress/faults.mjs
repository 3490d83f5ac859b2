// The harness's own processes killed, and its resources used up.
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { capture } from '../../scripts/tools.mjs';
import { assertNothingSurvives, load, MARK, seeded } from './tools.mjs';

const FAMILY = `sleep ${MARK} & kill -STOP $!; (trap "" HUP; exec sleep ${MARK}) & exec sleep ${MARK}`;

function pause(microseconds) {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, microseconds / 1000);
}

async function killTestProcess(random) {
  const code = `(async () => {
    for (console.log(); ; ) {
      const job = await require('ttysig/testing').spawnJob('sh', ['-c', ${JSON.stringify(FAMILY)}]);
      await job.press('^Z');
      await job.fg();
      await job.close();
    }
  })()`;
  const child = spawn(process.execPath, ['-e', code], { stdio: ['ignore', 'pipe', 'inherit'] });
  await once(child.stdout, 'data');
  await setTimeout(random(100));
  child.kill('SIGKILL');
  assert.deepEqual(await once(child, 'close'), [null, 'SIGKILL']);
}

async function killHelper(random, helper) {
  const { addon } = load('./dist/base');
  const { spawnJob } = load('ttysig/testing');
  const kill = (pid) => {
    pause(random(5000));
    assert.ok(pid > 1);
    process.kill(pid, 'SIGKILL');
  };
  // Only here is the supervisor's pid known before the job has started.
  const { startSupervisor } = addon();
  let supervisor;
  addon().startSupervisor = (...args) => {
    const started = startSupervisor(...args);
    [supervisor] = started;
    return started;
  };
  const starting = spawnJob('sh', ['-c', FAMILY], {});
  addon().startSupervisor = startSupervisor;
  if (helper === 'supervisor') kill(supervisor);

  let job;
  const use = async () => {
    job = await starting;
    const pressing = job.press('^Z');
    if (helper === 'recorder') kill(job.constructor.harnessOf(job).startReport.recorder);
    await pressing;
    await job.waitForOutput('never');
  };
  await assert.rejects(use, {
    code: 'ERR_TTYSIG_LOST',
    message: new RegExp(`${helper === 'recorder' ? 'witness' : helper} process was killed`),
  });
  await job?.close();
}

export async function kills(count) {
  const random = seeded(1);
  for (let round = 0; round < count; round++) {
    // Fewer of the recorder, whose death takes a second to tell from a SIGKILL to the whole job.
    if (round % 10 === 0) await killHelper(random, 'recorder');
    else if (round % 2 === 0) await killTestProcess(random);
    else await killHelper(random, 'supervisor');
    await assertNothingSurvives();
  }
  return `${count} kills of the test process, the supervisor or the recorder`;
}

// Each floods its group with signals, and some the terminal with output too.
const FLOODS = [
  `trap '' USR1; sleep ${MARK} & while :; do kill -USR1 0; done`,
  `trap '' 40; yes ${MARK} & while :; do kill -40 0; done`,
  `exec "$0" -e "process.on('SIGTTOU', () => {}); process.stdin.setRawMode(true)" ${MARK}`,
];
const ENDINGS = [
  'process.exit()',
  `process.kill(process.pid, 'SIGKILL')`,
  'await job.close()',
  `await job.press('x'); await job.hangup(); await job.close()`,
];

/** The test process is blocked until every link is full, and then it or its job ends. */
export async function fullLinks(count) {
  for (let round = 0; round < count; round++) {
    const options = {
      background: true,
      timeout: 60_000,
      trace: process.platform === 'linux' && round % 24 >= 12,
    };
    const ending = ENDINGS[round % ENDINGS.length];
    const args = ['-c', FLOODS[round % FLOODS.length], process.execPath];
    const code = `(async () => {
      const job = await require('ttysig/testing').spawnJob('sh', ${JSON.stringify(args)}, ${JSON.stringify(options)});
      await job.waitForSignal();
      // A supervisor that does not end in time is killed, which must not be how this passes.
      const addon = require('./dist/base').addon();
      const { collectSupervisor } = addon;
      addon.collectSupervisor = (pid, force, leader) => (force && console.log('forced'), collectSupervisor(pid, force, leader));
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 700);
      ${ending};
    })()`;
    const { status, signal, stdout, stderr } = spawnSync(process.execPath, ['-e', code], {
      encoding: 'utf8',
      timeout: 120_000,
    });
    assert.deepEqual(
      [status ?? signal, stdout + stderr],
      [ending.includes('SIGKILL') ? 'SIGKILL' : 0, ''],
    );
    await assertNothingSurvives();
  }
  return `${count} endings with a blocked test and a flooding job`;
}

// Starts jobs until one fails, closes them, and does it all again. A leak would lower the count.
const FILL = `(async () => {
  const { spawnJob } = require('ttysig/testing');
  const fill = async () => {
    const jobs = [];
    const error = await (async () => { for (;;) jobs.push(await spawnJob('sleep', ['${MARK}'])); })().catch((error) => error);
    await Promise.all(jobs.map((job) => job.close()));
    return jobs.length + ' jobs, then ' + error.message;
  };
  await fill();
  const results = [];
  for (let round = 0; round < 10; round++) results.push(await fill());
  console.log([...new Set(results)].join('\\n'));
})()`;

export async function exhaustion() {
  const fillUnder = (setUp, wrapper = []) => {
    const [command, ...args] = [
      ...wrapper,
      'sh',
      '-c',
      `${setUp} && exec "$0" -e "$1"`,
      process.execPath,
      FILL,
    ];
    return capture(command, args, { timeout: 120_000 });
  };
  // Neighbouring limits, so that each step of the start is once the one that fails.
  for (const limit of [40, 41, 42, 43])
    assert.match(
      fillUnder(`ulimit -n ${limit}`),
      /^\d+ jobs, then EMFILE: too many open files[^\n]*$/,
    );

  // A private set of ptys, so that the machine's own are not used up.
  const unshare = ['unshare', '--mount', '--map-root-user'];
  const fewPtys =
    'mount -t devpts -o newinstance,max=3,ptmxmode=666 devpts /dev/pts && mount --bind /dev/pts/ptmx /dev/ptmx';
  const possible = spawnSync(unshare[0], [...unshare.slice(1), 'sh', '-c', fewPtys]).status === 0;
  if (possible)
    assert.match(
      fillUnder(fewPtys, unshare),
      /^[23] jobs, then ENOSPC[^\n]*no pseudo-terminal left\)$/,
    );
  await assertNothingSurvives();
  return `out of descriptors; out of ptys${possible ? '' : ' (skipped: no mount namespace to be had)'}`;
}
