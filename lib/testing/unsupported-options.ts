// The errors for options of spawnJob that this system cannot give.
import { addon, systemError, unsupported } from '../base';

const OPTIONS = ['trace', 'descendants', 'leader'] as const;
type Option = (typeof OPTIONS)[number];

export const NO_PROC = '/proc is missing, or is that of another pid namespace';

const opening = (option: Option): string => `The ${option} option is not available here`;

export const unsupportedOption = (option: Option, reason: string): Error =>
  unsupported(`${opening(option)}: ${reason}.`);

/** The option that an error of spawnJob refuses, if it is such an error. */
export const unsupportedOptionOf = (error: unknown): Option | undefined =>
  OPTIONS.find((option) => (error as Error).message.startsWith(opening(option)));

export function cannotTrace(errno: number): Error {
  const { code } = systemError(-errno, 'ptrace');
  const reason =
    addon().family() !== 'linux'
      ? `${process.platform} has no way to trace a job without changing it`
      : code === 'ENOENT'
        ? NO_PROC
        : `ptrace is refused here (${code}). A seccomp profile, Yama's ptrace_scope, a sandbox or another tracer can do that`;
  return unsupportedOption('trace', reason);
}

export function cannotFollow(errno: number): Error {
  const { code } = systemError(-errno, 'prctl');
  const noReaper = `this system does not let a process adopt the orphans among its descendants (${code}). Linux and FreeBSD do`;
  return unsupportedOption('descendants', code === 'ENOENT' ? NO_PROC : noReaper);
}
