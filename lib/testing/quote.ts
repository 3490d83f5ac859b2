import { escapeText } from '../base';

export function quote(text: string): string {
  return `"${escapeText(text.replace(/["\\]/g, '\\$&'))}"`;
}

export function describeCommand(argv: readonly string[]): string {
  const text = argv.map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : quote(word))).join(' ');
  return `\`${text.length > 120 ? `${text.slice(0, 120)}…` : text}\``;
}

/** Joins those of the parts that are there. */
export const sentences = (...parts: (string | false | undefined)[]): string =>
  parts.filter(Boolean).join(' ');
