// A program to launch, and ways to run it alone and under a launcher.
import { afterAll } from '@jest/globals';
import { readFileSync, writeFileSync } from 'node:fs';
import { compileC, program, root, scratch } from '../helpers';

/**
 * It catches the signals whose numbers are its arguments, and prints each as <number>. It prints
 * 'ready', and obeys lines from the terminal.
 */
const SOURCE = String.raw`
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <termios.h>
#include <unistd.h>

static void note(int signal) {
  char text[] = {'<', '0' + signal / 10, '0' + signal % 10, '>', '\n'};
  if (write(2, text, sizeof text) < 0) _exit(99);
}

int main(int count, char** words) {
  struct sigaction action = {0};
  struct rlimit none = {0, 0};
  struct termios modes;
  char line[99];
  FILE* terminal = fopen("/dev/tty", "r");
  action.sa_handler = note;
  action.sa_flags = SA_RESTART;
  sigfillset(&action.sa_mask);
  setrlimit(RLIMIT_CORE, &none);
  setbuf(stdout, 0);
  while (--count) sigaction(atoi(words[count]), &action, 0);
  if (getenv("OWN_GROUP")) setpgid(0, 0);
  fputs("ready\n", stdout);
  while (!terminal || getenv("DEAF")) pause();
  while (fgets(line, sizeof line, terminal)) {
    int number = atoi(line + strcspn(line, " "));
    if (!strncmp(line, "exit", 4)) return number;
    if (!strncmp(line, "raise", 5)) signal(number, SIG_DFL), raise(number);
    if (!strncmp(line, "group", 5)) kill(0, number);
    if (!strncmp(line, "wreck", 5)) {
      tcgetattr(fileno(terminal), &modes);
      modes.c_lflag &= ~(ECHO | ICANON);
      tcsetattr(fileno(terminal), TCSANOW, &modes);
      fputs("\33[?1049h\33[?25l\33[?1000h", stdout);
    }
    printf("did %s", line);
  }
  return 98;
}`;

const compiled = compileC(SOURCE);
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

/** A folder in which `./app` is the subject behind these words. `pid()` is that of its first process. */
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

/** The launcher's process among those of a job. */
export const launcherIn = async (job) =>
  (await job.processes()).find(({ command }) => command.startsWith(process.execPath));
