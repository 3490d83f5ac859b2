import { execFile } from 'node:child_process';
import { fixture, root } from '../helpers';

export const CLI = `${root}/dist/cli/main.js`;

/** Runs the command with pipes for its output. */
export const ttysig = (...args) =>
  new Promise((resolve) => {
    execFile(process.execPath, [CLI, ...args], { cwd: root }, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    );
  });

export const faulty = (...args) => [process.execPath, fixture('faulty.cjs'), ...args];
export const READY = ['--ready', 'ready', '--timeout', '30'];

export async function check(options, command) {
  const { status, stdout } = await ttysig('check', '--json', ...options, '--', ...command);
  return { status, ...JSON.parse(stdout) };
}

/** The result of one check. */
export const checkOne = async (id, command, options = READY) =>
  (await check([...options, '--only', id], command)).checks[0];
