// A screen as text with tags: `<bold red>error</> no such file`.
import type { Glyph, Grid } from './grid';
import { describeStyle, looksBlank } from './styles';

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

export function styledText(grid: Grid): string {
  const rows = grid.rows.map((_, row) => styledRow(grid.glyphs(row)));
  return rows.slice(0, rows.findLastIndex(Boolean) + 1).join('\n');
}
