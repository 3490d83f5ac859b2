// What becomes of a child's own children.
import { describe, expect, test } from '@jest/globals';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { alive, count, fixture, scratch, start, until } from '../helpers';
import {
  atEnd,
  catching,
  launcherIn,
  mark,
  marksIn,
  nodeWords,
  PLACES,
  RUN,
  subject,
} from './subject';

const text = JSON.stringify;
const env = { ...process.env, DEAF: '1' };
const under = (script, ...words) => ['sh', '-c', script, 'sh', ...words];
const subjectIn = (job) => job.waitForProcess(({ command }) => command.startsWith(subject));

describe.each(Object.entries(PLACES))('with a child %s', (_, place) => {
  async function running(words) {
    const job = await start(...place(words), { env });
    await job.waitForOutput('ready');
    const [{ pid }, worker] = [await launcherIn(job), await subjectIn(job)];
    return Object.assign(job, { worker, send: (signal) => process.kill(pid, signal) });
  }

  test.each(['HUP', 'TERM'])(
    'a worker is spared the SIG%s that its parent handles',
    async (name) => {
      const script = `trap 'echo handled' ${name}; "$@" & while :; do wait; done`;
      await using job = await running([
        ...RUN,
        ...under(script, subject, ...catching(name, 'USR2')),
      ]);
      job.send(`SIG${name}`);
      await job.waitForOutput('handled');
      process.kill(job.worker.pid, 'SIGUSR2');
      await job.waitForText(mark('USR2'));
      expect(marksIn(job.output)).toEqual(['USR2']);
    },
  );

  test.each([
    ['dies of it', 'HUP', '', ['HUP']],
    ['dies of it', 'TERM', '', ['TERM']],
    // After a bare `exit` in a trap, FreeBSD's shell dies of the signal: its sh(1).
    ['exits after it', 'TERM', "trap 'exit 0' TERM;", ['TERM']],
    ['exits after it', 'HUP', "trap 'exit 0' HUP;", []],
    ['dies of it', 'USR1', '', []],
  ])(
    'if the child %s, SIG%s reaches its worker only as it should',
    async (_, name, trap, marks) => {
      await using job = await running([
        ...RUN,
        ...under(`${trap} "$@" & wait`, subject, ...catching(name, 'ALRM')),
      ]);
      job.send(`SIG${name}`);
      await job.waitForExit();
      await job.waitForIdle();
      expect([marksIn(job.output), alive(job.worker.pid)]).toEqual([marks, true]);
    },
  );

  test.each(['SIGTERM', 'SIGKILL', 'SIGURG'])(
    '%s to a host that has pipes to its child ends the whole tree',
    async (signal) => {
      const words = under(`sh -c '"$@"; exit' sh "$@"; exit`, subject);
      await using job = await running(
        nodeWords(`process.on('SIGURG', () => process.exit());
      spawnForeground('sh', ${text(words.slice(1))}, { stdio: 'pipe' }).on('exit', exitAs).stdout.pipe(process.stdout);`),
      );
      job.send(signal);
      await job.waitForEnd();
      expect(alive(job.worker.pid)).toBe(false);
    },
  );

  test.each(['SIGKILL', 'SIGURG'])(
    '%s to the launcher ends a worker that has a session of its own, and ignores SIGTERM',
    async (signal) => {
      const parent = nodeWords(
        `require('child_process').spawn('${subject}', ${text(catching('TERM'))}, { detached: true, stdio: 'inherit' }).on('spawn', function () { say('worker ' + this.pid + '.'); })`,
      );
      await using job = await start(
        ...place(
          nodeWords(
            `say('host ' + process.pid + '.'); process.on('SIGURG', () => process.exit()); spawnForeground(${text(parent[0])}, ${text(parent.slice(1))})`,
          ),
        ),
        { env },
      );
      await until(() => /ready/.test(job.output) && /worker \d+\./.test(job.output));
      const [host, worker] = ['host', 'worker'].map((name) =>
        Number(job.output.match(`${name} (\\d+)`)[1]),
      );
      using left = atEnd({ pid: worker }, ({ pid }) => alive(pid) && process.kill(pid, 'SIGKILL'));
      process.kill(host, signal);
      await until(() => !alive(left.pid));
      expect(marksIn(job.output)).toEqual(signal === 'SIGKILL' ? [] : ['TERM']);
    },
  );

  test('what a child leaves behind when it ends by itself stays', async () => {
    await using job = await start(...place([...RUN, ...under('"$@" &', subject)]), { env });
    await job.waitForExit();
    await job.waitForIdle();
    expect((await job.processes()).map(({ command }) => command)).toEqual([subject]);
  });
});

test('with no terminal, a server under `npm start` gets SIGTERM once', async () => {
  using folder = scratch();
  const script = `exec node ${fixture('programs/server.cjs')} socket 200`;
  writeFileSync(`${folder.path}/package.json`, text({ scripts: { start: script } }));
  using launcher = atEnd(
    spawn(RUN[0], [...RUN.slice(1), 'npm', 'start'], {
      cwd: folder.path,
      detached: true,
    }),
    (one) => one.kill('SIGKILL'),
  );
  const seen = { output: '' };
  launcher.stdout.on('data', (data) => (seen.output += data));
  await until(() => seen.output.includes('listening'));
  launcher.kill('SIGTERM');
  await once(launcher, 'close');
  expect([count(seen, 'closing'), count(seen, 'closed')]).toEqual([1, 1]);
});
