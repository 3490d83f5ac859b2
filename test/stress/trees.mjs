// killTree on trees that fork while they are being ended, beside processes that must get no signal.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { capture, root } from '../../scripts/tools.mjs';
import { assertNothingSurvives, load, seeded } from './tools.mjs';

const MEMBER = `${root}/.cache/stress-member`;
const LANES = 4;

/** Each member holds this pipe, so it closes only when all are dead. */
const STDIO = ['ignore', 'pipe', 'inherit'];

async function round(random, isAlone) {
  const { killTree, spawnForeground } = load('ttysig');
  const args = ['tree', String(1 + random(1e6))];
  const way = random(process.platform === 'linux' ? 4 : isAlone ? 2 : 1);
  const child = [
    () => spawn(MEMBER, args, { stdio: STDIO, detached: true }),
    () => spawnForeground(MEMBER, args, { stdio: STDIO.with(0, 'inherit') }),
    () => spawnForeground(MEMBER, args, { stdio: STDIO }),
    () => spawn(MEMBER, args, { stdio: STDIO }),
  ][way]();
  await once(child.stdout, 'data');
  const closed = once(child.stdout.resume(), 'close', { signal: AbortSignal.timeout(30_000) });
  await killTree(child, { forceAfter: random(60) });
  assert.notEqual(child.signalCode ?? child.exitCode, null);
  await closed.catch(() =>
    assert.fail(`a process of \`${args.join(' ')}\` has survived, in way ${way}`),
  );
}

/** Runs in a pty session of its own. The bystander leaves orphans all the time. In our group, it keeps a launched child there too. */
async function host(count, seed) {
  const detached = seed % 2 === 0;
  const bystander = spawn(MEMBER, ['bystander'], {
    stdio: ['pipe', 'inherit', 'inherit'],
    detached,
  });
  for (const signal of ['SIGTERM', 'SIGCONT'])
    process.on(signal, () => console.log(`signalled ${signal}`));
  const random = seeded(seed);
  for (let done = 0; done < count; done++) await round(random, detached);
  bystander.stdin.end();
  assert.deepEqual(await once(bystander, 'exit'), [0, null]);
}

export async function trees(count) {
  capture('mkdir', ['-p', `${root}/.cache`]);
  capture('cc', ['test/fixtures/member.c', '-o', MEMBER]);
  const lane = async (_, at) => {
    const args = [fileURLToPath(import.meta.url), `${count / LANES}`, `${at + 1}`];
    const job = await load('ttysig/testing').spawnJob(process.execPath, args, {
      timeout: 1_800_000,
    });
    try {
      const { code } = await job.waitForExit();
      // Without the sequences that repair the screen after each child.
      assert.deepEqual([code, (await job.screen()).lines.join('\n').trim()], [0, '']);
    } finally {
      await job.close();
    }
  };
  await Promise.all(Array.from({ length: LANES }, lane));
  await assertNothingSurvives();
  return `${count} trees ended with no survivor, and no signal to a bystander`;
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  await host(...process.argv.slice(2).map(Number));
