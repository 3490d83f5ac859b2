// A screen as an SVG image.
import { hexOf, type Theme } from './colours';
import type { Glyph } from './grid';
import type { ScreenSnapshot } from './screen';
import { describeStyle, looksBlank } from './styles';

/** In pixels. A monospace font's characters are 0.6 of its size wide. */
const [FONT_SIZE, CELL_WIDTH, CELL_HEIGHT, BASELINE, MARGIN] = [15, 9, 18, 14, 9];
const FONTS = "Menlo, Consolas, 'DejaVu Sans Mono', monospace";

/** XML has no way to write the last of these. */
function escaped(text: string): string {
  return text
    .replace(/[&<>]/g, (character) => `&${{ '&': 'amp', '<': 'lt', '>': 'gt' }[character]};`)
    .replace(/[\0-\x1f\ufffe\uffff\ud800-\udfff]/gu, '\ufffd');
}

/** Neighbours that are drawn alike. Wide characters stand apart, since fonts give them other widths. */
function runsOf(glyphs: Glyph[]): Glyph[] {
  const runs: Glyph[] = [];
  let kind: string | undefined;
  for (const glyph of glyphs) {
    const own = `${glyph.width} ${glyph.concealed} ${describeStyle(glyph.style)}`;
    const last = runs.at(-1);
    if (last && own === kind) {
      last.text += glyph.text;
      last.width += glyph.width;
    } else {
      runs.push({ ...glyph });
    }
    kind = own;
  }
  return runs;
}

function box(row: number, column: number, width: number, paint: string): string {
  const place = `x="${column * CELL_WIDTH}" y="${row * CELL_HEIGHT}"`;
  return `<rect ${place} width="${width * CELL_WIDTH}" height="${CELL_HEIGHT}" ${paint}/>`;
}

function coloursOf({ style }: Glyph, theme: Theme): [ink: string, paper: string] {
  const ink = hexOf(style.foreground ?? theme.foreground);
  const paper = hexOf(style.background ?? theme.background);
  return style.inverse ? [paper, ink] : [ink, paper];
}

function background(row: number, run: Glyph, theme: Theme): string[] {
  const [, paper] = coloursOf(run, theme);
  return paper === theme.background ? [] : [box(row, run.column, run.width, `fill="${paper}"`)];
}

function writing(row: number, run: Glyph, theme: Theme): string[] {
  const { style } = run;
  const lines = [style.underline && 'underline', style.strikethrough && 'line-through'];
  const decoration = lines.filter(Boolean).join(' ');
  const text = decoration ? run.text : run.text.replace(/^ +/, '');
  const shown = decoration ? text : text.replace(/ +$/, '');
  if (run.concealed || !shown) return [];
  const attributes = [
    `x="${(run.column + run.text.length - text.length) * CELL_WIDTH}"`,
    `y="${row * CELL_HEIGHT + BASELINE}"`,
    `textLength="${(run.width - (run.text.length - shown.length)) * CELL_WIDTH}"`,
    `fill="${coloursOf(run, theme)[0]}"`,
    style.bold && 'font-weight="bold"',
    style.italic && 'font-style="italic"',
    style.dim && 'opacity="0.6"',
    decoration && `text-decoration="${decoration}"`,
  ];
  return [`<text ${attributes.filter(Boolean).join(' ')}>${escaped(shown)}</text>`];
}

export function svgOf({ grid, cursor, modes, title, theme }: ScreenSnapshot): string {
  const width = grid.columns * CELL_WIDTH + 2 * MARGIN;
  const height = grid.rows.length * CELL_HEIGHT + 2 * MARGIN;
  const rows = grid.rows.map((_, row) => {
    const glyphs = grid.glyphs(row);
    return runsOf(glyphs.slice(0, glyphs.findLastIndex((glyph) => !looksBlank(glyph)) + 1));
  });
  const all = (draw: typeof writing): string[] =>
    rows.flatMap((runs, row) => runs.flatMap((run) => draw(row, run, theme)));
  const column = Math.min(cursor.column, grid.columns - 1);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">`,
    ...(title ? [`<title>${escaped(title)}</title>`] : []),
    // A terminal shows right-to-left text in the order of its cells.
    '<style>text { white-space: pre; unicode-bidi: bidi-override }</style>',
    `<rect width="${width}" height="${height}" rx="6" fill="${theme.background}"/>`,
    `<g transform="translate(${MARGIN} ${MARGIN})" font-family="${FONTS}" font-size="${FONT_SIZE}" shape-rendering="crispEdges" xml:space="preserve">`,
    ...all(background),
    ...(modes.cursorHidden
      ? []
      : [box(cursor.row, column, 1, `fill="${theme.foreground}" opacity="0.5"`)]),
    ...all(writing),
    '</g>',
    '</svg>\n',
  ].join('\n');
}
