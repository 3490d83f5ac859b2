// Styles as tests ask for them, and as messages show them.
import { boolean, keysOf } from '../../base';
import type { Style, WantedStyle } from '../types';
import { parseColour } from './colours';
import type { Glyph, Grid } from './grid';

const COLOURS = ['foreground', 'background'] as const;
const FLAGS = ['bold', 'dim', 'italic', 'underline', 'inverse', 'strikethrough'] as const;
/** The parts of a style that show on a space. */
const ON_SPACES: readonly string[] = ['background', 'underline', 'inverse', 'strikethrough'];

export function parseStyle(style: WantedStyle): Partial<Style> {
  keysOf('style', style, [...COLOURS, ...FLAGS], 'style');
  const parsed: Partial<Style> = {};
  for (const name of COLOURS) if (name in style) parsed[name] = parseColour(name, style[name]);
  for (const name of FLAGS)
    if (style[name] !== undefined) parsed[name] = boolean(name, style[name]);
  return parsed;
}

/** Whether a glyph looks the same as a plain space. */
export const looksBlank = ({ text, style }: Glyph): boolean =>
  text === ' ' && ON_SPACES.every((name) => [false, undefined].includes(style[name as 'inverse']));

/** Between characters, a space need not have the parts that do not show on it. */
export function haveStyle(glyphs: Glyph[], wanted: Partial<Style>): boolean {
  if (glyphs.length === 0) return false;
  const written = glyphs.filter(({ text }) => text !== ' ');
  return Object.entries(wanted).every(([name, value]) =>
    (ON_SPACES.includes(name) || written.length === 0 ? glyphs : written).every(
      ({ style }) => style[name as keyof Style] === value,
    ),
  );
}

/** Such as 'bold red on blue'. It is empty for plain text. */
export function describeStyle(style: Style): string {
  const { foreground, background } = style;
  return [
    ...FLAGS.filter((name) => style[name]),
    ...(foreground === undefined ? [] : [foreground]),
    ...(background === undefined ? [] : [`on ${background}`]),
  ].join(' ');
}

/**
 * Programs style blank spaces in ways that no one can see, and that vary with how they redraw. So such
 * spaces go with the text around them if that has one style, and are plain otherwise.
 */
export function styledRow(glyphs: Glyph[]): string {
  let [result, open, spaces] = ['', '', ''];
  let spacesFit = true;
  for (const glyph of glyphs) {
    if (looksBlank(glyph)) {
      spaces += ' ';
      continue;
    }
    const tag = describeStyle(glyph.style);
    const goesOn = tag === open && (spacesFit || !spaces);
    result += goesOn ? spaces : `${open && '</>'}${spaces}${tag && `<${tag}>`}`;
    result += glyph.text.replace('<', '<<');
    [open, spaces, spacesFit] = [tag, '', looksBlank({ ...glyph, text: ' ' })];
  }
  return `${result}${open && '</>'}`;
}

/** A screen as text with tags: `<bold red>error</> no such file`. */
export function styledText(grid: Grid): string {
  const rows = grid.rows.map((_, row) => styledRow(grid.glyphs(row)));
  return rows.slice(0, rows.findLastIndex(Boolean) + 1).join('\n');
}
