import { execFile } from 'node:child_process';
import { fixture, full, root } from '../helpers';

export const CLI = `${root}/dist/cli/main.js`;

const runWith =
  (env, wrapper = []) =>
  (...args) =>
    new Promise((resolve) => {
      const [command, ...rest] = [...wrapper, process.execPath, CLI, ...args];
      execFile(command, rest, { cwd: root, env }, (error, stdout, stderr) =>
        resolve({ status: error?.code ?? 0, stdout, stderr }),
      );
    });

/** Runs the command with pipes for its output. */
export const ttysig = runWith(process.env);

// In a pid namespace, if jest.config.mjs has found one. The shell is its process 1.
const unshare = process.env.TTYSIG_ISOLATE;
const ISOLATED = unshare ? [...unshare.split(' '), 'sh', '-c', '"$@"; exit $?', 'sh'] : [];

const tryingAdvice = runWith(process.env, ISOLATED);
// `check` runs a faulty Node program again to try its advice, which doubles the time. It needs a temporary
// folder for that, and without one gives the general advice.
export const quickly = full ? ttysig : runWith({ ...process.env, TMPDIR: '/dev/null' }, ISOLATED);

export const faulty = (...args) => [process.execPath, fixture('faulty.cjs'), ...args];
export const READY = ['--ready', 'ready', '--timeout', '30'];

export async function check(options, command, run = quickly) {
  const { status, stdout } = await run('check', '--json', ...options, '--', ...command);
  return { status, ...JSON.parse(stdout) };
}

/** The result of one check. */
export const checkOne = async (id, command, options = READY) =>
  (await check([...options, '--only', id], command)).checks[0];

/** The same, with its advice tried. */
export const checkAndAdvise = async (id, command, options = READY) =>
  (await check([...options, '--only', id], command, tryingAdvice)).checks[0];
