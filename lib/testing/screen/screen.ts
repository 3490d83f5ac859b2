// A screen as users get it.
import type { Pattern, Screen, ScreenModes } from '../types';
import { patternOf } from '../waits/patterns';
import type { Theme } from './colours';
import type { Grid } from './grid';
import { matchesIn } from './matches';
import { styledText } from './styles';
import { svgOf } from './svg';

/** All that a terminal shows at one moment. Nothing in it changes. */
export interface ScreenSnapshot {
  grid: Grid;
  cursor: Screen['cursor'];
  modes: ScreenModes;
  title: string;
  theme: Theme;
  scrollback: () => string[];
}

const snapshots = new WeakMap<Screen, ScreenSnapshot>();

export const snapshotOf = (screen: Screen): ScreenSnapshot =>
  snapshots.get(screen) as ScreenSnapshot;

export function screenOf(snapshot: ScreenSnapshot): Screen {
  const { grid, cursor, modes, title } = snapshot;
  const lines = grid.rows.map((text) => text.trimEnd());
  const find = (pattern: Pattern): ReturnType<Screen['find']> => {
    for (const { row, text, first } of matchesIn(snapshot, patternOf(pattern))) {
      const { column, style, link } = first;
      return { row, column, text, style: { ...style }, ...(link && { link }) };
    }
    return undefined;
  };
  let scrollback: string[] | undefined;
  // Not enumerable, so that a screen still equals, and is stored as, its lines, cursor and modes.
  const screen = Object.defineProperties(
    { lines, cursor: { ...cursor }, modes: { ...modes } },
    {
      title: { value: title },
      scrollback: { get: () => (scrollback ??= snapshot.scrollback()) },
      find: { value: find },
      toStyledText: { value: () => styledText(grid) },
      toSVG: { value: () => svgOf(snapshot) },
    },
  ) as Screen;
  snapshots.set(screen, snapshot);
  return screen;
}
