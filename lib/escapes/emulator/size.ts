export interface Size {
  rows: number;
  columns: number;
}

/** The size that programs take a window to have: 24 rows or 80 columns where it says 0. */
export function assumedSize({ rows, columns }: Size): Size {
  return { rows: rows || 24, columns: columns || 80 };
}
