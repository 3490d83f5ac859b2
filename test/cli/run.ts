import { execFile } from 'node:child_process';
import { fixture, root } from '../helpers';
import { FULL } from '../testing/speed';

export const CLI = `${root}/dist/cli/main.js`;

const runWith =
  (env) =>
  (...args) =>
    new Promise((resolve) => {
      execFile(process.execPath, [CLI, ...args], { cwd: root, env }, (error, stdout, stderr) =>
        resolve({ status: error?.code ?? 0, stdout, stderr }),
      );
    });

/** Runs the command with pipes for its output. */
export const ttysig = runWith(process.env);

/**
 * `check` runs a faulty Node program again to try its advice, which doubles the time. It needs a temporary
 * folder for that, and without one gives the general advice.
 */
const withoutTryingAdvice = FULL ? ttysig : runWith({ ...process.env, TMPDIR: '/dev/null' });

export const faulty = (...args) => [process.execPath, fixture('faulty.cjs'), ...args];
export const READY = ['--ready', 'ready', '--timeout', '30'];

export async function check(options, command, run = withoutTryingAdvice) {
  const { status, stdout } = await run('check', '--json', ...options, '--', ...command);
  return { status, ...JSON.parse(stdout) };
}

/** The result of one check. */
export const checkOne = async (id, command, options = READY) =>
  (await check([...options, '--only', id], command)).checks[0];

/** The same, with its advice tried. */
export const checkAndAdvise = async (id, command, options = READY) =>
  (await check([...options, '--only', id], command, ttysig)).checks[0];
