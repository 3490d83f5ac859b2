// What can be wrong with a program, and how to mend it.
import type { Difference } from '../../termios';
import { quote } from '../../testing/inspection';
import type { JobProcess, ScreenModes } from '../../testing';

export interface Finding {
  verdict: 'warn' | 'fail';
  seen: string;
  advice: string;
}

/** When the terminal should have been the user's. */
export type Moment = 'after it ended' | 'while it was stopped' | 'in the background';

const SCREEN: Record<keyof ScreenModes, [fault: string, cure: string]> = {
  alternateScreen: ['the alternate screen on', 'ESC[?1049l'],
  cursorHidden: ['the cursor hidden', 'ESC[?25h'],
  mouse: ['mouse reports on', 'ESC[?1000l'],
  bracketedPaste: ['bracketed paste on', 'ESC[?2004l'],
  kittyKeyboard: ['the kitty keyboard on', 'ESC[<u'],
};

const WHEN: Record<Moment, string> = {
  'after it ended': 'on every way out, fatal signals included',
  'while it was stopped': 'in a SIGTSTP handler, before stopping',
  'in the background':
    'before stopping, and after SIGCONT change nothing until tcgetpgrp() equals getpgrp()',
};

function words(changes: Difference[]): string {
  const word = ({ name, to }: Difference): string =>
    typeof to === 'boolean'
      ? `${to ? '' : '-'}${name}`
      : `${name} ${(to as string | number | null) ?? 'undef'}`;
  return changes.map(word).join(' ');
}

function list(processes: JobProcess[]): string {
  const names = processes.slice(0, 3).map(({ command }) => quote(command.slice(0, 60)));
  return `${names.join(', ')}${processes.length > 3 ? ` and ${processes.length - 3} more` : ''}`;
}

export const modesLeft = (moment: Moment, changes: Difference[]): Finding => ({
  verdict: 'fail',
  seen: `The modes were left changed ${moment}: ${words(changes)}.`,
  advice: `Restore the modes ${WHEN[moment]} (in Node: ttysig's configure).`,
});

export const screenLeft = (moment: Moment, modes: (keyof ScreenModes)[]): Finding => ({
  verdict: 'fail',
  seen: `It left ${modes.map((mode) => SCREEN[mode][0]).join(', ')} ${moment}.`,
  advice: `Write ${modes.map((mode) => SCREEN[mode][1]).join(' ')} ${WHEN[moment]} (in Node: configure's leave option).`,
});

export const modesNotBack = (changes: Difference[]): Finding => ({
  verdict: 'fail',
  seen: `Its modes were not back after fg; the terminal still had: ${words(changes)}.`,
  advice:
    "Set the modes again after SIGCONT, since a shell resets them during a stop (in Node: ttysig's configure).",
});

export const partlyStopped = (running: JobProcess[]): Finding => ({
  verdict: 'fail',
  seen: `Only part of the job stopped; ${list(running)} ran on.`,
  advice:
    "Send SIGTSTP to the whole group with kill(0, SIGTSTP), and let no member ignore it (in Node: ttysig's suspend).",
});

export const survivedHangup = (survivors: JobProcess[], spinning: boolean): Finding => ({
  verdict: 'fail',
  seen: `${list(survivors)} ${spinning ? 'spins' : 'survives'} after the hang-up.`,
  advice: 'Exit on SIGHUP, and when a read of the terminal returns 0 or fails with EIO.',
});

export const exitedWithZero: Finding = {
  verdict: 'warn',
  seen: 'With status 0, a calling script takes the interrupt for success and goes on.',
  advice: 'Clean up, then die by SIGINT: restore its default action and raise it again.',
};

export const suspendSwallowed: Finding = {
  verdict: 'warn',
  seen: '^Z was swallowed: the job did not stop.',
  advice:
    "Keep ISIG on, or on reading ^Z restore the terminal and call kill(0, SIGTSTP) (in Node: ttysig's signalKeys).",
};

export const wrapperEndedFirst = (survivors: JobProcess[]): Finding => ({
  verdict: 'warn',
  seen: `It ended before ${list(survivors)}, which can write over the shell's prompt.`,
  advice: 'Make the wrapper exec its child, or catch the signal and wait for the child.',
});
