import { describe, expect, test } from '@jest/globals';
import { execFileSync, spawnSync } from 'node:child_process';
import {
  closeSync,
  constants,
  existsSync,
  mkdtempSync,
  openSync,
  readFileSync,
  rmSync,
  writeSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { openpty, tcgetattr } from '../lib';
import { spawnJob } from '../lib/testing';
import { inspect } from '../lib/testing/inspection';

export const root = join(__dirname, '..');
export const fixture = (name) => join(__dirname, 'fixtures', name);
/** The addon has macOS's branches, under `npm run test:simulated`. */
export const simulated = Boolean(process.env.TTYSIG_SIMULATE);
export const linux = process.platform === 'linux';
export const darwin = process.platform === 'darwin' || simulated;
export const hasDsusp = ['darwin', 'netbsd', 'openbsd'].includes(process.platform);
export const tellsKeys = process.platform !== 'openbsd';
export const canTrace = linux && !simulated;

/** Whether a package loads. Some have native code, and none for this system. */
export const loads = (name) =>
  spawnSync(process.execPath, ['-e', 'require(process.argv[1])', name], { cwd: root }).status === 0;

/** Generous, because starting Node on a loaded machine is slow. No passing test waits for it. */
export const timeout = 30_000;

/** `test`, or a skipped one whose name gives the reason. */
export const testIf = (applies, reason) => (name, body) =>
  applies ? test(name, body) : test.skip(`${name} (skipped: ${reason})`, body);

export const describeIf = (applies, reason) => (name, body) =>
  applies ? describe(name, body) : describe.skip(`${name} (skipped: ${reason})`, body);

/** Code for a write that shows nothing. By default, protect() takes no key before the first write. */
export const DRAW = String.raw`write('\r');`;

/** Code that keeps JavaScript from running, as a loop would, but leaves the processor to other tests. */
export const block = (ms = Infinity) =>
  `Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ${ms});`;

/** `npm run test:release` sets it. Tests then run every combination, and at their full size. */
export const full = Boolean(process.env.TTYSIG_FULL);
export const RELEASE_ONLY = 'only npm run test:release runs it';

/** `.ci/run` sets it, for the tests that take seconds of the processor: floods, and other people's tools. */
export const slow = full || Boolean(process.env.TTYSIG_SLOW);
export const SLOW_ONLY = 'it needs TTYSIG_SLOW=1, as in .ci/run';
export const describeSlow = describeIf(slow, SLOW_ONLY);

export const describeTraced = describeIf(canTrace, 'only Linux can trace');

export const installed = (command) =>
  process.env.PATH.split(':').some((folder) => existsSync(resolve(folder, command)));

export const start = (command, args = [], options = {}) =>
  spawnJob(command, args, { cwd: root, timeout, ...options });

/** A script that reads lines for ever. Apple's cat will not do for that: it ends when a stop has interrupted its read. */
export const READER = 'while read line; do :; done';

export const sh = (script, options = {}) => start('sh', ['-c', script], options);

/** A Node program with ttysig's exports as globals. `stay()` keeps it alive; `onKey(f)` calls f for each input. */
export const program = (code) => `
  Object.assign(globalThis, require('ttysig'));
  const stay = () => setInterval(() => {}, 1e6);
  const say = (text) => require('node:fs').writeSync(2, text + '\\n');
  const write = (text) => process.stdout.write(text);
  const onKey = (react) => process.stdin.on('data', (data) => react(String(data)));
  ${code}`;

/** Commands that run a Node program directly, and under the usual wrappers. */
export const launchers = {
  directly: (code) => [process.execPath, ['-e', program(code)]],
  'under sh -c': (code) => ['sh', ['-c', '"$0" -e "$1"; exit $?', process.execPath, program(code)]],
  'under npm run': (code) => [
    'npm',
    ['run', '--silent', '--prefix', fixture('npm-script'), 'node', '--', '-e', program(code)],
  ],
};

export const node = (code, options = {}) => start(...launchers.directly(code), options);

/** Starts a Node program, and waits until it says 'ready'. */
export async function ready(code, options = {}, launcher = launchers.directly) {
  const job = await start(...launcher(code), options);
  await job.waitForOutput('ready');
  return job;
}

/** Runs a Node program with no controlling terminal. */
export const detached = (code, options = {}) =>
  spawnSync(process.execPath, ['-e', program(code)], {
    cwd: root,
    encoding: 'utf8',
    detached: true,
    timeout,
    ...options,
  });

export function pty(options = {}) {
  const opened = openpty(options);
  return {
    ...opened,
    [Symbol.dispose]: () => [opened.slave, opened.master].forEach((fd) => closeSync(fd)),
  };
}

/** The settings of a new pty. */
export function defaults() {
  using terminal = pty();
  return tcgetattr(terminal.slave);
}

export function scratch() {
  const path = mkdtempSync(join(tmpdir(), 'ttysig-test-'));
  return { path, [Symbol.dispose]: () => rmSync(path, { recursive: true, force: true }) };
}

/** A C program, as a witness that owes nothing to the addon. */
export function compileC(input, flags = []) {
  const folder = scratch();
  const path = join(folder.path, 'program');
  execFileSync('cc', [...flags, '-x', 'c', '-', '-o', path], { input });
  return { ...folder, path };
}

/** Polls for what no event announces. */
export async function until(condition) {
  for (const end = Date.now() + timeout; !(await condition());) {
    if (Date.now() > end) throw new Error(`Never came true: ${condition}`);
    await new Promise((done) => setTimeout(done, 2));
  }
}

/** A process's state letter and its terminal's foreground group, or nothing if it is gone. */
export function statusOf(pid) {
  // A fork of Jest's worker and a run of ps take 30 ms, and tests poll this.
  if (!linux) {
    const { stdout } = spawnSync('ps', ['-o', 'stat=', '-o', 'tpgid=', '-p', String(pid)]);
    const [state, foreground] = String(stdout).trim().split(/ +/);
    return state ? { state: state[0], foreground: Number(foreground) } : undefined;
  }
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, 'latin1').split(') ').at(-1).split(' ');
    return { state: fields[0], foreground: Number(fields[5]) };
  } catch {
    return undefined;
  }
}

/** Whether a process runs or is stopped. A zombie does not count: collecting it is up to its parent. */
export const alive = (pid) => /^[^ZX]/.test(statusOf(pid)?.state ?? '');

/** Waits until no process of a job has anything to do. */
export const idle = (job) =>
  until(
    () =>
      !inspect(job)
        .processes()
        .some(({ busy }) => busy),
  );

export const states = async (job) => (await job.processes()).map(({ state }) => state);

/** Waits until every process of a job has stopped. A wrapper stops before its child. */
export async function allStopped(job) {
  await job.waitForStop();
  await until(async () => (await states(job)).every((state) => state === 'stopped'));
}

/** Stops a job's first `sleep`, once its shell has gone. OpenBSD's sh hangs up on stopped children. */
export async function stopSleeper(job) {
  await job.waitForProcess(({ pid, command }) => pid === job.pid && !command.startsWith('sh'));
  const { pid } = await job.waitForProcess(({ command }) => command === 'sleep 600');
  process.kill(pid, 'SIGSTOP');
}

/** How often a job has printed a text. */
export const count = (job, text) => job.output.split(text).length - 1;

/** The names of the screen's modes that are on. */
export const modesOn = async (job) =>
  Object.entries((await job.screen()).modes).flatMap(([name, on]) => (on ? name : []));

export const screenText = async (job) => (await job.screen()).lines.join('\n').trimEnd();

export const shows = (job, pattern) =>
  job.waitForScreen((screen) => {
    const text = screen.lines.join('\n').trimEnd();
    return pattern.exec ? pattern.test(text) : text.includes(pattern);
  });

/** The screen that a text leaves. */
export async function screenAfter(text, options = {}) {
  await using job = await start('printf', ['%s', text], options);
  await job.waitForExit();
  return await job.screen();
}

/** Writes to a job's terminal as its shell would. */
export function asShell(job, text) {
  const fd = openSync(job.ttyPath, constants.O_WRONLY | constants.O_NOCTTY);
  writeSync(fd, text);
  closeSync(fd);
}

/** The terminal and the screen are the user's. */
export async function expectClean(job) {
  await expect(job).toHaveRestoredTerminal({ timeout: 0 });
  expect(await modesOn(job)).toEqual([]);
}

export function thrown(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error(`Did not throw: ${action}`);
}

export const rejection = (promise) =>
  promise.then(
    (value) => Promise.reject(new Error(`Resolved with ${JSON.stringify(value)}`)),
    (error) => error,
  );

/** Our environment, with one more preloaded library. A sanitizer's runtime has to stay first. */
export const preloading = (path) => ({
  ...process.env,
  LD_PRELOAD: [process.env.LD_PRELOAD, path].filter(Boolean).join(':'),
});
