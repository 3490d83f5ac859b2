// Where a launcher in Node differs from the program alone. docs/launching.md states each of these.
import { expect, test } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { root, screenText, start, testIf } from '../helpers';
import { RUN, subject } from './subject';

const guide = readFileSync(`${root}/docs/launching.md`, 'utf8');
const EXECVE = [
  process.execPath,
  '-e',
  `process.execve('/usr/bin/env', ['env', ...process.argv.slice(1)], process.env)`,
];

async function outputOf(script, launcher) {
  await using job = await start('sh', ['-c', script, 'sh', ...launcher]);
  await job.waitForEnd();
  return job.output.trim().replace(/\s+/g, ' ');
}

test('bytes of an argument that are not UTF-8 are changed', async () => {
  const script = String.raw`"$@" printf %s "$(printf '\351')" | od -An -tx1`;
  expect([await outputOf(script, []), await outputOf(script, RUN)]).toEqual(['e9', 'ef bf bd']);
  expect(guide).toContain('not UTF-8');
});

test('the limit on open files is raised', async () => {
  const script = `ulimit -Sn 256; "$@" sh -c 'ulimit -Sn'`;
  expect(await outputOf(script, [])).toBe('256');
  expect(Number(await outputOf(script, RUN))).toBeGreaterThan(256);
  expect(guide).toContain('limit on open files');
});

async function readerSeesEnd(launcher) {
  const script = `"$@" sh -c 'exec >&-; echo closed >&2; exec sleep 600' | { cat; echo end; }`;
  await using job = await start('sh', ['-c', script, 'sh', ...launcher]);
  await job.waitForOutput('closed');
  await job.waitForIdle();
  return job.output.includes('end');
}

test('the reader of a stdout that the child has closed sees no end', async () => {
  expect([await readerSeesEnd([]), await readerSeesEnd(RUN)]).toEqual([true, false]);
  expect(guide).toContain('closes its stdout');
});

testIf('execve' in process, 'this Node has no process.execve')(
  'with process.execve it does',
  async () => {
    expect(await readerSeesEnd(EXECVE)).toBe(true);
  },
);

test("a crash's last words go with the alternate screen", async () => {
  await using job = await start(RUN[0], [...RUN.slice(1), subject]);
  await job.write('wreck\nthe reason\nraise 6\n');
  await job.waitForEnd();
  expect(job.output).toContain('did the reason');
  expect(await screenText(job)).not.toContain('did the reason');
  expect(guide).toMatch(/alternate screen[^]{0,200}2>/);
});
