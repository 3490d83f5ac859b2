// What can be wrong with a program, and how to fix it.
import type { Difference } from '../../termios';
import { runsNode, type Member, nameOf, namesOf } from './processes';
import type { ScreenMode, ProgramRun } from './program-run';

export interface Finding {
  /** The same for the same fault in another run. */
  kind: string;
  verdict: 'warn' | 'fail';
  seen: string;
  advice: string;
  /** The part of ttysig that does it. Only for a finding that has one is `protect` tried. */
  inNode?: string | undefined;
  /** The process at fault, where a line in another could not help. */
  atFault?: Member | undefined;
  /** The process that started another, if the fault is in how it passes on signals or a status. */
  launcher?: Member | undefined;
  /** Puts it to a test on a fresh run, and resolves with whether it is to be dropped. */
  refutedBy?: (fresh: ProgramRun) => Promise<boolean>;
  /** Whether the same has happened in a run that nothing was done to. It is then no fault. */
  alsoIn?: (untouched: ProgramRun) => boolean;
}

/** What a check saw: a summary of the events, and what was wrong with it. */
export interface Observation {
  summary: string;
  findings: Finding[];
  /** Why it could not be tried, as the end of "It …". */
  skipReason?: string | undefined;
  /** It met a moment that is better not judged, so another run is worth having. */
  inconclusive?: boolean;
}

/** When the terminal should have been the user's. */
export type Phase = 'after it ended' | 'while it was stopped' | 'in the background';

const SCREEN: Record<ScreenMode, [fault: string, cure: string]> = {
  alternateScreen: ['the alternate screen on', 'ESC[?1049l'],
  cursorHidden: ['the cursor hidden', 'ESC[?25h'],
  mouse: ['mouse reports on', 'ESC[?1000l'],
  bracketedPaste: ['bracketed paste on', 'ESC[?2004l'],
  kittyKeyboard: ['the kitty keyboard on', 'ESC[<u'],
  modifyOtherKeys: ["xterm's modifyOtherKeys on", 'ESC[>4m'],
  applicationCursor: ['application cursor keys on', 'ESC[?1l'],
  applicationKeypad: ['the application keypad on', 'ESC>'],
  reverseVideo: ['reverse video on', 'ESC[?5l'],
  lineWrapOff: ['line wrap off', 'ESC[?7h'],
  cursorBlinks: ['the cursor blinking', 'ESC[?12l'],
  cursorShape: ["the cursor's shape changed", 'ESC[0 q'],
  focusReports: ['focus reports on', 'ESC[?1004l'],
  wheelSendsArrows: ['the wheel sending arrow keys', 'ESC[?1007l'],
  utf8Mouse: ['the UTF-8 mouse encoding on', 'ESC[?1005l'],
  sgrMouse: ['the SGR mouse encoding on', 'ESC[?1006l'],
  urxvtMouse: ["urxvt's mouse encoding on", 'ESC[?1015l'],
  sgrPixelMouse: ['the mouse in pixels', 'ESC[?1016l'],
  synchronizedOutput: ['a synchronised frame open', 'ESC[?2026l'],
  graphemeClusters: ['grapheme clusters on', 'ESC[?2027l'],
  colourSchemeReports: ['colour scheme reports on', 'ESC[?2031l'],
  sizeReports: ['size reports on', 'ESC[?2048l'],
  scrollingRegion: ['a scrolling region set', 'ESC[r'],
  insertMode: ['insert mode on', 'ESC[4l'],
  lineDrawing: ['the line-drawing set on', 'ESC(B SI'],
  link: ['a link open', 'ESC]8;;ESC\\'],
  progress: ['a progress bar on', 'ESC]9;4;0ESC\\'],
  foreground: ['the text coloured', 'ESC[39m'],
  background: ['the background coloured', 'ESC[49m'],
  bold: ['the text bold', 'ESC[22m'],
  dim: ['the text dim', 'ESC[22m'],
  italic: ['the text italic', 'ESC[23m'],
  underline: ['the text underlined', 'ESC[24m'],
  blinking: ['the text blinking', 'ESC[25m'],
  inverse: ['the text inverse', 'ESC[27m'],
  concealed: ['the text concealed', 'ESC[28m'],
  strikethrough: ['the text struck through', 'ESC[29m'],
  overline: ['the text overlined', 'ESC[55m'],
};

/** The modes that a program must have again after a stop. Others come and go as it draws or reads. */
export const HELD: ScreenMode[] = [
  'alternateScreen',
  'cursorHidden',
  'mouse',
  'bracketedPaste',
  'kittyKeyboard',
];

const KEYBOARDS = { kitty: SCREEN.kittyKeyboard, xterm: SCREEN.modifyOtherKeys };
export type Keyboard = keyof typeof KEYBOARDS;

const WHEN: Record<Phase, string> = {
  'after it ended': 'wherever the program can end, also when a signal kills it',
  'while it was stopped': 'in a SIGTSTP handler, before the program stops',
  'in the background':
    'before the program stops. After SIGCONT, change nothing until the program is in the foreground, which is when tcgetpgrp() equals getpgrp()',
};

const OWN_GROUP =
  "A child in a process group of its own gets neither the keys' signals nor those sent to the job. Keep it in the job's group (timeout has --foreground for that), or pass each signal on to it and wait for it.";

function words(changes: Difference[]): string {
  const word = ({ name, to }: Difference): string =>
    typeof to === 'boolean'
      ? `${to ? '' : '-'}${name}`
      : `${name} ${(to as string | number | null) ?? 'undef'}`;
  return changes.map(word).join(' ');
}

const faults = (modes: ScreenMode[]): string => modes.map((mode) => SCREEN[mode][0]).join(', ');

export const settingsLeft = (phase: Phase, changes: Difference[]): Finding => ({
  kind: `settings ${phase}`,
  verdict: 'fail',
  seen: `The terminal's settings were left changed ${phase}: ${words(changes)}.`,
  advice: `Restore the modes of the terminal ${WHEN[phase]}.`,
  inNode: 'configure',
});

export const screenLeft = (phase: Phase, modes: ScreenMode[]): Finding => ({
  kind: `screen ${phase}`,
  verdict: 'fail',
  seen: `It left ${faults(modes)} ${phase}.`,
  advice: `Write ${modes.map((mode) => SCREEN[mode][1]).join(' ')} ${WHEN[phase]}.`,
  inNode: 'configure with leave',
});

export const settingsNotBack = (changes: Difference[]): Finding => ({
  kind: 'settings not back',
  verdict: 'fail',
  seen: `Its terminal settings were not back after fg; the terminal still had: ${words(changes)}.`,
  advice:
    'Apply the terminal settings again after SIGCONT, since a shell resets them while the program is stopped.',
  inNode: 'configure',
});

export const screenNotBack = (modes: ScreenMode[]): Finding => ({
  kind: 'screen not back',
  verdict: modes.every((mode) => mode === 'cursorHidden') ? 'warn' : 'fail',
  seen: `Its screen modes were not back after fg; it no longer had ${faults(modes)}.`,
  advice: "After SIGCONT, switch the screen's modes on again and redraw.",
  inNode: 'configure with enter',
});

export const endedAfter = (step: string, who: string): Finding => ({
  kind: 'ended',
  verdict: 'fail',
  seen: `${who} ended after ${step}. Without the ^Z, it keeps running.`,
  advice:
    'Stop at ^Z, and keep running after SIGCONT: start reading input again, and retry any call that fails with EINTR.',
  inNode: 'protect',
});

export const stoppedAgain = (members: Member[]): Finding => ({
  kind: 'stopped again',
  verdict: 'fail',
  seen: `${namesOf(members)} stayed stopped after fg, or stopped again.`,
  advice: 'Stop once for each ^Z, and pass SIGCONT on to each process that was stopped.',
  inNode: 'suspend',
});

export const partlyStopped = (running: Member[], elsewhere: boolean): Finding => ({
  kind: 'partly stopped',
  verdict: 'fail',
  seen: `Only part of the job stopped; ${namesOf(running)} ran on.`,
  advice: elsewhere
    ? OWN_GROUP
    : 'Send SIGTSTP to the whole group with kill(0, SIGTSTP), and let no member ignore it.',
  inNode: elsewhere ? undefined : 'suspend',
});

export const survivedHangup = (
  survivors: Member[],
  spinning: boolean,
  elsewhere: boolean,
): Finding => ({
  kind: 'survived',
  verdict: 'fail',
  seen: `${namesOf(survivors)} ${spinning ? 'spins' : 'survives'} after the hang-up.`,
  advice: `Exit on SIGHUP, and when a read of the terminal returns 0 or fails with EIO.${elsewhere ? ` ${OWN_GROUP}` : ''}`,
});

function crashAdvice(atFault: Member | undefined, hungUp: boolean): string {
  if (!hungUp)
    return 'Find the cause in a core dump or a debugger. A signal handler may make only async-signal-safe calls.';
  return atFault && runsNode(atFault)
    ? 'Node can abort as it exits once its terminal is gone: in a SIGHUP listener, remove the listeners and raise SIGHUP again.'
    : 'After a hang-up, every read, write or change of settings fails with EIO. Make sure that the program exits cleanly when they do.';
}

export const crashed = (atFault: Member | undefined, signal: string, hungUp: boolean): Finding => ({
  kind: 'crashed',
  verdict: 'fail',
  seen: `${atFault ? nameOf(atFault) : 'A child'} crashed with ${signal}.`,
  advice: crashAdvice(atFault, hungUp),
  inNode: hungUp ? 'protect' : undefined,
  atFault,
});

export const exitedWithZero: Finding = {
  kind: 'zero',
  verdict: 'warn',
  seen: 'With status 0, a script that runs the program takes ^C for success, and goes on.',
  advice: 'Clean up, then die by SIGINT: restore its default action and raise it again.',
  inNode: "protect with the key 'intr'",
};

export const keyReported = (key: string, keyboard: Keyboard): Finding => ({
  kind: 'reported',
  verdict: 'warn',
  seen: `${key} did nothing: with ${KEYBOARDS[keyboard][0]}, the terminal sends it as an escape sequence, which raises no signal.`,
  advice: `Handle that sequence as ${key}, or switch the keyboard protocol off with ${KEYBOARDS[keyboard][1]}.`,
  inNode: 'signalKeys',
});

export const keyUnread = (key: string, keyboard: Keyboard | undefined): Finding => ({
  kind: 'unread',
  verdict: key === '^C' ? 'fail' : 'warn',
  seen: `${key} did nothing: ${keyboard ? `with ${KEYBOARDS[keyboard][0]}, ` : ''}it raised no signal, and no one read it, so it is still in the input queue.`,
  advice: keyboard
    ? `While the program is not reading keys, switch the keyboard protocol off with ${KEYBOARDS[keyboard][1]}.`
    : 'Keep ISIG on while nothing reads the keys. Raw mode switches it off, and keys then raise no signals.',
  inNode: 'configure',
});

export const suspendSwallowed: Finding = {
  kind: 'swallowed',
  verdict: 'warn',
  seen: '^Z was swallowed: the job did not stop.',
  advice:
    'In raw mode, ^Z is plain input. Keep ISIG on, so that it raises SIGTSTP, or restore the terminal and call kill(0, SIGTSTP) when you read it. A SIGTSTP handler must stop the program when it is done.',
  inNode: 'signalKeys or suspend',
};

export const endedFirst = (
  survivors: (Member | undefined)[],
  wrote: boolean,
  elsewhere: boolean,
): Finding => ({
  kind: 'ended first',
  verdict: 'warn',
  seen: `It ended before ${namesOf(survivors)}, which ${wrote ? 'wrote' : 'can write'} over the shell's prompt.`,
  advice: `Make the wrapper exec its child, or catch the signal and wait for the child.${elsewhere ? ` ${OWN_GROUP}` : ''}`,
});

export const notPassedOn = (children: Member[], launcher: Member | undefined): Finding => ({
  kind: 'not passed on',
  verdict: 'fail',
  seen: `${nameOf(launcher)} did not pass SIGTERM on to ${namesOf(children)}, which ran on. A SIGTERM to the whole job ends it.`,
  advice:
    "A container runtime or a parent's kill signals only the first process, so each wrapper must pass SIGTERM on, or exec its child.",
  launcher,
});

export const leftDetached = (survivors: Member[]): Finding => ({
  kind: 'detached',
  verdict: 'warn',
  seen: `${namesOf(survivors)} had left the session, and outlived the program. The check has ended it.`,
  advice:
    'A process that was started with setsid or `detached: true` gets no key and no hang-up. Unless it is meant as a daemon, start it without that, or end it wherever the program can end.',
});

export const doubled = (signal: string, receiver?: Member, sender?: Member): Finding => ({
  kind: 'doubled',
  verdict: 'warn',
  seen: `${nameOf(receiver)} got ${signal} twice for one key, the second time from ${nameOf(sender)}. It may take that for a second press, and skip its clean-up.`,
  advice: `The terminal signals the whole group, so the wrapper should not pass ${signal} on when it has a terminal. Otherwise let the child ignore a repeat that comes at once.`,
  launcher: sender,
});

/** The shell of `sh -c` does not wait for its children to tidy up. */
export const wrapperShell = (shell: Member, event: string): Finding => ({
  kind: 'wrapper shell',
  verdict: 'warn',
  seen: `The wrapper shell ${nameOf(shell)} is the cause: it ${event} at once, so the programs under it lose the terminal before they can restore it. If you type the same command at a prompt, there is no such shell.`,
  advice: 'Make the shell exec its child. For a pipeline, bash can: exec PROGRAM < <(PRODUCER).',
});
