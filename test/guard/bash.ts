// bash's `fg` sends a running job no SIGCONT.
import { expect } from '@jest/globals';
import { program, start } from '../helpers';

/**
 * Runs `code` under bash, and types ^Z, `bg` and `fg`. The program says 'continued' at each SIGCONT.
 * Returns the shell's job, with the program's pid as `programPid`.
 */
export async function afterBgAndFg(code) {
  const CODE = program(`${code} process.on('SIGCONT', () => say('continued'));
    say('pid ' + process.pid + '.'); stay();`);
  const shell = await start('bash', ['--norc', '-i'], {
    env: { ...process.env, PS1: '% ', CODE, NODE: process.execPath },
  });
  try {
    await shell.write('"$NODE" -e "$CODE"\n');
    const programPid = Number((await shell.waitForOutput(/pid (\d+)\./))[1]);
    expect(programPid).toBeGreaterThan(1);
    await shell.press('^Z');
    await shell.waitForOutput('Stopped');
    await shell.write('bg\n');
    await shell.waitForOutput('continued');
    await shell.write('fg\n');
    return Object.assign(shell, { programPid });
  } catch (error) {
    await shell.close();
    throw error;
  }
}
