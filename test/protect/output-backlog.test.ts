import { expect, test } from '@jest/globals';
import { WriteFlag } from '../../lib/base/enums';
import { OutputBacklog } from '../../lib/protect/output-backlog';
import { node } from '../helpers';
import { fc } from '../seeded';

test('it keeps each write whole while its memory grows', () => {
  const write = fc.tuple(
    fc.constantFrom('a', 'é', '😀'),
    fc.nat(70_000),
    fc.boolean(),
    fc.boolean(),
  );
  fc.assert(
    fc.property(fc.array(write, { maxLength: 8 }), (writes) => {
      const backlog = new OutputBacklog();
      const kept = [];
      for (const [character, times, isText, dropsOldest] of writes) {
        const text = character.repeat(times);
        backlog.stage(isText ? text : Buffer.from(text), 'utf8');
        backlog.commit(WriteFlag.Drawing);
        kept.push(Buffer.from(text));
        if (dropsOldest) backlog.dropOldest();
        if (dropsOldest) kept.shift();
      }
      const isWhole = backlog.newest(Infinity).map(({ bytes }, at) => kept[at].equals(bytes));
      expect(isWhole).toEqual(kept.map(() => true));
    }),
    { numRuns: 50 },
  );
});

// With 16 MiB, Node 26 on a busy machine hangs in one process.exit() of a hundred.
test('protect() reserves no large buffer for a program that has written little', async () => {
  await using job = await node(`const before = process.memoryUsage().arrayBuffers;
    protect(); process.stdin.setRawMode(true); write('\\x1b[?25lquestion');
    say('reserved ' + (process.memoryUsage().arrayBuffers - before) + '.');`);
  const [, bytes] = await job.waitForOutput(/reserved (-?\d+)\./);
  expect(Number(bytes)).toBeLessThan(2 ** 20);
});
