import { expect, test } from '@jest/globals';
import { createXterm, writeTo } from '../../lib/escapes/emulator';
import { ModeTracker } from '../../lib/escapes/mode-tracker';
import { queriesIn } from '../../lib/escapes/queries';
import { SequenceStream } from '../../lib/escapes/tokenizer';
import { fc } from '../seeded';
import { CHANGES } from './left-on';

function leftBy(output, step = Infinity) {
  const tracker = new ModeTracker();
  for (let at = 0; at < output.length; at += step)
    tracker.follow(Buffer.from(output.slice(at, at + step)));
  return tracker.leftOn(24);
}

test.each(CHANGES)('%s is left by %j until %j, however that is split', (name, on, off) => {
  for (const step of [1, 2, 3, Infinity])
    expect([leftBy(on, step), leftBy(on + off, step)]).toEqual([[name], []]);
  expect(leftBy(`${on}\x1bc`)).toEqual(name === 'progress' ? [name] : []);
});

test('a link of any length is followed', () => {
  expect(leftBy(`\x1b]8;;${'u'.repeat(20_000)}\x1b\\`, 1000)).toEqual(['link']);
});

test("the styles are xterm.js's", () => {
  const parameter = fc.constantFrom(
    ...['', 0, 1, 2, 3, 4, 5, 7, 8, 9, 21, 22, 23, 24, 25, 27, 28, 29, 31, 39, 42, 49, 53, 55, 97],
    ...['38;5;8', '48;2;1;0;7', '58;5;1', '38:2::1:2:3', '48:5:0', '4:0', '4:3'],
  );
  const styles = fc.array(parameter, { maxLength: 4 }).map((list) => `\x1b[${list.join(';')}m`);
  const saving = fc.constantFrom('\x1b7', '\x1b8', '\x1b[!p', '\x1b[?1048h', '\x1b[?1048l');
  const terminal = createXterm({ rows: 1, columns: 2 });
  fc.assert(
    fc.property(fc.array(fc.oneof(styles, styles, saving)), (sequences) => {
      writeTo(terminal, `\x1b[!p\x1b7${sequences.join('')}\rx`);
      const cell = terminal.buffer.active.getLine(0).getCell(0);
      const theirs = {
        bold: cell.isBold(),
        dim: cell.isDim(),
        italic: cell.isItalic(),
        underline: cell.fg & 0x10000000,
        blinking: cell.isBlink(),
        inverse: cell.isInverse(),
        concealed: cell.isInvisible(),
        strikethrough: cell.isStrikethrough(),
        overline: cell.isOverline(),
        foreground: !cell.isFgDefault(),
        background: !cell.isBgDefault(),
      };
      expect(leftBy(sequences.join(''))).toEqual(
        Object.keys(theirs).filter((name) => theirs[name]),
      );
    }),
  );
});

test('queries are told from other sequences, however they are split', () => {
  const escaped = (words) => words.split(' ').map((word) => `\x1b${word}`);
  const queries = escaped(
    '[c [0c [>c [=c Z [5n [6n [?6n [?996n [>q [>0q [?2026$p [4$p [?u [?4m [14t [18t [?1;1S ]10;?\x07 ' +
      ']11;?\x1b\\ ]4;1;?\x07 ]52;c;?\x07 P$qm\x1b\\ P+q544e\x1b\\ _Gi=1,a=q;AAAA\x1b\\',
  );
  const others = escaped(
    '[>4n [>4;2m [>1u [u [!p [22;0t [8;24;80t [2S [?25h [1m c ]0;?\x07 ]2;why?\x07 ]11;#ffffff\x07 ' +
      ']8;;http://a/b;?\x07 _Ga=T;AAAA\x1b\\',
  );
  const output = Buffer.from([...others, ...queries, ...others].join('text'));
  for (const step of [1, 7, output.length]) {
    const [stream, found] = [new SequenceStream(), []];
    for (let at = 0; at < output.length; at += step) {
      for (const [query, end] of queriesIn(stream, output.subarray(at, at + step))) {
        expect(output.toString('latin1', at + end - query.length, at + end)).toBe(query);
        found.push(query);
      }
    }
    expect(found).toEqual(queries);
  }
});
