// What a test can wait for on the screen.
import { escapeText, invalid, show } from '../../base';
import { sentences } from '../quote';
import { matchesIn } from '../screen/matches';
import { snapshotOf } from '../screen/screen';
import { haveStyle, parseStyle, styledRow } from '../screen/styles';
import type { Harness } from '../harness/harness';
import type { Screen, WantedStyle } from '../types';
import { drawingCauses } from './failure-causes';
import { describePattern, patternOf, predicateTest, type Test } from './patterns';
import type { Condition } from './waits';

type ScreenTest = [...Test<Screen>, causes?: (screen: Screen) => string];

function screenTest(wanted: unknown, style: WantedStyle | undefined): ScreenTest {
  if (typeof wanted === 'function') {
    if (style === undefined) return predicateTest('a screen', wanted);
    throw invalid('The style option needs a string or a RegExp. In a function, use screen.find().');
  }
  const pattern = patternOf(wanted);
  if (style === undefined)
    return [describePattern(pattern), (screen) => screen.find(pattern) !== undefined];
  const parsed = parseStyle(style);
  const test = (screen: Screen): boolean => {
    for (const { glyphs } of matchesIn(snapshotOf(screen), pattern))
      if (haveStyle(glyphs, parsed)) return true;
    return false;
  };
  const causes = (screen: Screen): string => {
    const [first] = matchesIn(snapshotOf(screen), pattern);
    const text = first && escapeText(styledRow(first.glyphs.slice(0, 200)));
    return text ? `The text is in row ${first.row}, as: ${text}` : '';
  };
  return [`${describePattern(pattern)} in the style ${show(parsed)}`, test, causes];
}

/** The screen, once it is as wanted; or with `negated`, once it is not. */
export function screen(
  harness: Harness,
  wanted: unknown,
  negated = false,
  style?: WantedStyle,
): Condition<Screen> {
  const { record } = harness;
  const [description, test, ownCauses] = screenTest(wanted, style);
  let seen: Screen | undefined;
  let frameDue: number | undefined;
  return {
    goal: () => `${negated ? 'not ' : ''}to show ${description}`,
    check: () => {
      // Before the look, or the frame could come due unseen between the two.
      frameDue = harness.screen.frameDue;
      return test((seen = harness.snapshot())) !== negated ? seen : undefined;
    },
    changes: true,
    retryIn: () => frameDue,
    impossible: () => record.finished || record.hungUp,
    causes: () =>
      sentences(
        frameDue !== undefined &&
          'It has begun a synchronised frame (mode 2026), and has not ended it.',
        !negated && drawingCauses(record),
        seen && ownCauses?.(seen),
      ),
    showsScreen: true,
    queue:
      typeof wanted === 'function'
        ? undefined
        : JSON.stringify([negated, description, typeof wanted, String(wanted)]),
  };
}
