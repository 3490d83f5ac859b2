import type { Xterm } from './xterm-types';

/**
 * xterm.js repeats some sequences as often as their count says, which may be two billion times. This
 * lowers each count to one that leaves the same screen.
 */
export function boundCounts(terminal: Xterm): void {
  const bound = (finals: string, lower: (count: number) => number): void => {
    for (const final of finals) {
      terminal._core.registerCsiHandler({ final }, ({ params }) => {
        params[0] = Math.min(params[0] ?? 0, lower(params[0] ?? 0));
        return false;
      });
    }
  };
  // Scrolling, and inserting or deleting lines.
  bound('STLM', () => terminal.rows);
  // Moving by tab stops.
  bound('IZ', () => terminal.cols);
  // Repeating a character.
  bound('b', (count) => (terminal.rows + 1) * terminal.cols + (count % terminal.cols));
}
