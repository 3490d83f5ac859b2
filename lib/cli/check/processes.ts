// What kind of program a process is, and what to call it in a report.
import { basename } from 'node:path';
import { type ListedProcess, quote } from '../../testing/inspection';

export interface Member extends ListedProcess {
  /** The name of its executable, which a change of its title does not hide. */
  program: string;
}

const SHELL = /^-?(?:(?:a|ba|c|da|fi|k|mk|ok|tc|ya|z)?sh|ksh93|nu|elvish|xonsh|pwsh)$/;
/** These pass keys on to another terminal, where the keys have their effect. */
const RELAY =
  /^(?:tmux|screen|zellij|dtach|abduco|script|asciinema|ssh|mosh-client|telnet|docker|podman|kubectl|minicom|picocom)(?:-[\d.]+)?$/;
const PACKAGE_MANAGER =
  /^(?:npm|npx|pnpm|pnpx|yarn|corepack)(?:-cli|-[\d.]+)?(?:\.[cm]?js)?(?: |$)/;
const NODE_FLAG_WITH_VALUE =
  /^(?:-[rC]|--(?:require|import|(?:experimental-)?loader|conditions|env-file|title|watch-path))$/;
const NODE_EVAL_FLAG = /^(?:-p?e|-p|--eval|--print)$/;
const LONGEST_NAME = 60;

const isNamed = (pattern: RegExp, { program, argv }: Member): boolean =>
  pattern.test(program) || pattern.test(basename(argv[0] ?? ''));

export const runsNode = ({ program }: Member): boolean => /^node(?:js)?-?\d*$/.test(program);
/** spawnForeground's helper sits in the child's group. It catches every signal, and never stops. */
export const isLaunchHelper = (one: Member): boolean => isNamed(/^ttysig-launcher$/, one);
export const isRelay = (one: Member): boolean => isNamed(RELAY, one);

export function isInteractiveShell(one: Member): boolean {
  const words = one.argv.slice(1);
  const has = (letter: string): boolean =>
    words.some((word) => /^-[a-z]+$/.test(word) && word.includes(letter));
  return isNamed(SHELL, one) && (has('i') || words.every((word) => word.startsWith('-')));
}

/** A shell that only runs a command, and takes signals by their default actions. */
export const isWrapperShell = (one: Member): boolean =>
  isNamed(SHELL, one) && one.argv[1] === '-c' && !/\btrap\b/.test(one.argv[2] ?? '');

/** Takes the script's path, or the title that it gave itself. */
export const isPackageManager = (script: string): boolean => PACKAGE_MANAGER.test(basename(script));

/** The words that follow Node's own flags. */
export function scriptOf({ argv }: Member): string[] {
  let at = 1;
  while (argv[at]?.startsWith('-') && !NODE_EVAL_FLAG.test(argv[at] ?? ''))
    at += NODE_FLAG_WITH_VALUE.test(argv[at] ?? '') ? 2 : 1;
  return argv.slice(at);
}

function shorten(word: string): string {
  if (!/^\.*\/\S+$/.test(word)) return word;
  const owner = /.*\/node_modules\/((?:@[^/]+\/)?[^/.][^/]*)\//.exec(word)?.[1];
  return owner ? `${owner}/${basename(word)}` : basename(word);
}

export function nameOf(one: Member | undefined): string {
  if (!one) return 'a short-lived process';
  const [first = '', ...rest] = one.argv;
  // Node may itself be installed as a package.
  const command =
    runsNode(one) && first.startsWith('/') && !first.includes(' ') ? basename(first) : first;
  const words = [command || one.program, ...(runsNode(one) ? scriptOf(one) : rest)];
  const name = [...words.map(shorten).join(' ')];
  return quote(name.slice(0, LONGEST_NAME).join('') + (name.length > LONGEST_NAME ? '…' : ''));
}

export function namesOf(members: (Member | undefined)[]): string {
  const names = [...new Set(members.map(nameOf))];
  return names.slice(0, 3).join(', ') + (names.length > 3 ? ` and ${names.length - 3} more` : '');
}
