// Most libraries draw only what has changed, and after `fg` they see no change. So the output that
// made their picture is written again.

const TOKENS =
  /\x1b\[[0-?]*[ -/]*[@-~]|\x1b[\]P^_X][^\x07\x1b]*(?:\x07|\x1b\\)?|\x1b[ -/]*[0-~]?|\n|[^\x1b\n]+/g;
const HOME = String.raw`\x1b\[[01]?(?:;[01]?)?[Hf]`;
/** What leaves a blank screen, and the leaving of the alternate one. */
const NEW_SCREEN = new RegExp(
  String.raw`(?:\x1b\[2J|\x1bc|${HOME}\x1b\[0?J|\x1b\[\?1049h)(?:\x1b\[3J|${HOME})*|\x1b\[\?1049(l)`,
  'g',
);
/** Text, colours, links, moves and erasures. No mode, query, title or image, and not the scrollback's end. */
const DRAWS = /^(?:[^\x1b]|\x1b\[(?!3J)[\d;:]*[@A-MPSTX`dfmsu]$|\x1b[78DEM(]|\x1b\]8;)/;
/** A program that does none of this writes plain lines, as `cat` does, and has no picture. */
const HAS_PICTURE = /\x1b\[(?:\?25l|[\d;]*[A-HJKf])/;
const ADDRESSES = /\x1b\[[\d;]*[Hdf]/;

/** How many rows a token moves the cursor down. */
function descent(token: string): number {
  if (token === '\n') return 1;
  const [, count, final] = /^\x1b\[(\d*)([ABEF])$/.exec(token) ?? [];
  if (final === undefined) return 0;
  return (Number(count) || 1) * (final === 'A' || final === 'F' ? -1 : 1);
}

/** Drops what has scrolled off the screen, but for its colours. */
function lastScreenful(tokens: string[], rows: number): string[] {
  let [row, lowest] = [0, 0];
  const rowsBefore = tokens.map((token) => {
    const before = row;
    row += descent(token);
    lowest = Math.max(lowest, row);
    return before;
  });
  const top = lowest - rows + 1;
  const first = top > 0 ? rowsBefore.findLastIndex((before) => before < top) + 1 : 0;
  return tokens.filter((token, at) => at >= first || /^\x1b\[[\d;:]*m$/.test(token));
}

/**
 * The output that draws a program's picture again, from the start of a new line. Empty if it has none.
 *
 * @param output What it has written since it began to draw; if not `whole`, the end of that.
 */
export function pictureOf(output: string, whole: boolean, rows: number): string {
  const last = [...output.matchAll(NEW_SCREEN)].at(-1);
  if (!last && !(whole && HAS_PICTURE.test(output))) return '';
  const since = last ? output.slice(last.index + last[0].length) : output;
  const tokens = (since.match(TOKENS) ?? []).filter((token) => DRAWS.test(token));
  const addresses = ADDRESSES.test(since);
  // What the user did at the shell is scrolled away, not erased.
  const fromTop = addresses || (last && last[1] === undefined);
  const start = fromTop ? `${'\n'.repeat(rows)}\x1b[H` : '\r';
  const picture = (addresses ? tokens : lastScreenful(tokens, rows)).join('');
  // A bell that does not end a link would ring again.
  return picture && `\x1b[0m${start}${picture.replace(/(\x1b\][^\x07\x1b]*\x07)|\x07/g, '$1')}`;
}
