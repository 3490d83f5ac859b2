// A program to launch, and ways to run it alone and under a launcher.
import { afterAll } from '@jest/globals';
import { readFileSync, writeFileSync } from 'node:fs';
import { compileC, fixture, program, root, scratch } from '../helpers';

const compiled = compileC(readFileSync(fixture('subject.c')));
afterAll(() => compiled[Symbol.dispose]());

export const subject = compiled.path;
export const RUN = [process.execPath, `${root}/dist/cli/main.js`, 'run', '--'];
export const numbers = require('node:os').constants.signals;

/** The subject's arguments for catching these signals. */
export const catching = (...names) => names.map((name) => String(numbers[`SIG${name}`]));
/** What the subject prints for a signal. */
export const mark = (name) => `<${String(numbers[`SIG${name}`]).padStart(2, '0')}>\n`;
/** The names of the signals that it has printed. */
export const marksIn = (text) =>
  [...text.matchAll(/<(\d\d)>/g)].map(([, number]) =>
    Object.keys(numbers)
      .find((name) => numbers[name] === Number(number))
      .slice(3),
  );

/** A folder in which `./app` is the subject behind this command line. `pid()` is that of its first process. */
export function appFolder(words) {
  const folder = scratch();
  const line = [...words, subject].map((word) => `'${word}'`).join(' ');
  writeFileSync(`${folder.path}/app`, `#!/bin/sh\necho $$ >pid; exec ${line} "$@"\n`, {
    mode: 0o755,
  });
  writeFileSync(`${folder.path}/package.json`, '{ "scripts": { "app": "./app" } }');
  const pid = () => {
    const found = Number(readFileSync(`${folder.path}/pid`, 'utf8'));
    if (!(found > 1)) throw new Error('The app has not started');
    return found;
  };
  return { ...folder, pid };
}

/** Code for a launcher that starts the subject. Further arguments are code too. */
export const launching = (args = [], options = '{}') =>
  `spawnForeground(${JSON.stringify(subject)}, ${JSON.stringify(args)}, ${options})`;

/** Ways to start a command so that its child gets a group of its own, or shares the launcher's. */
export const PLACES = {
  'in a group of its own': ([command, ...args]) => [command, args],
  "in the launcher's group": (words) => [
    'sh',
    ['-c', 'trap : INT QUIT; "$@"; exit $?', 'sh', ...words],
  ],
};

export const nodeWords = (code) => [process.execPath, '-e', program(code)];

/** Runs `end` when the test that uses this has ended. */
export const atEnd = (value, end) => Object.assign(value, { [Symbol.dispose]: () => end(value) });

/** The launcher's process among those of a job. Until its exec, a child has its parent's command. */
export async function launcherIn(job) {
  const nodes = (await job.processes()).filter(({ command }) =>
    command.startsWith(process.execPath),
  );
  return nodes.find(({ ppid }) => !nodes.some(({ pid }) => pid === ppid));
}
