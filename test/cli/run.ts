import { execFile } from 'node:child_process';
import { root } from '../helpers';

export const CLI = `${root}/dist/cli/main.js`;

/** Runs the command with pipes for its output. */
export const ttysig = (...args) =>
  new Promise((resolve) => {
    execFile(process.execPath, [CLI, ...args], { cwd: root }, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    );
  });
