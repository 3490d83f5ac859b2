import { expect, test } from '@jest/globals';
import { fc } from '../seeded';
import { SequenceStream, tokenize } from '../../lib/escapes/tokenizer';

const tokensOf = (text) => [...tokenize(Buffer.from(text, 'latin1'))];

test.each([
  ['\x1b[?25;;1049h', '[?h', [25, 0, 1049]],
  ['\x1b[m', '[m', [0]],
  ['\x1b[4:3;1m', '[m', [4, 1]],
  ['\x1b[5 q', '[ q', [5]],
  ['\x1b7', '7', []],
  ['\x1b(0', '(0', []],
  ['\x1b]0;title\x07', ']', []],
  ['\x1bP+q\x1b\\', 'P', []],
  ['\x1b[1?h', '', []],
  ['\x1b[?2', '', []],
  ['\x1b]0;cut off', '', []],
  ['text\r\n', undefined, []],
])('%j is one token', (text, name, numbers) => {
  expect(tokensOf(text)).toEqual([{ text, name, numbers }]);
});

const unit = fc.constantFrom(...'\x1b\x1b\x1b[[]P?>;:0125 !(hlmpc\x07\x18\n\\a\xc3');
const garbage = fc.string({ unit, maxLength: 60, size: 'max' });

test('the tokens of any bytes add up to them, and no text holds an ESC', () => {
  fc.assert(
    fc.property(garbage, (text) => {
      const tokens = tokensOf(text);
      expect(tokens.map((token) => token.text).join('')).toBe(text);
      expect(
        tokens.filter((token) => (token.name === undefined) === token.text.includes('\x1b')),
      ).toEqual([]);
    }),
  );
});

test('a stream finds the same sequences, however it is split', () => {
  function found(text, step) {
    const [stream, sequences] = [new SequenceStream(), []];
    for (let at = 0; at < text.length; at += step) {
      stream.write(Buffer.from(text.slice(at, at + step), 'latin1'), (bytes, start, end) =>
        sequences.push(bytes.toString('latin1', start, end)),
      );
    }
    return sequences;
  }
  fc.assert(
    fc.property(garbage, fc.integer({ min: 1, max: 7 }), (text, step) => {
      // A string with a control character between its first two bytes may be passed over.
      fc.pre(!/\x1b[\x07\n]+[\]P]/.test(text));
      expect(found(text, step)).toEqual(found(text, Infinity));
    }),
  );
});
