// macOS's reader of a process's arguments, on the memory of real processes. libuv sets a title in the same way on Linux.
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fixture, linux, scratch, start, testIf } from '../helpers';
import { fc } from '../seeded';

const folder = scratch();
const reader = `${folder.path}/procargs`;
beforeAll(() => void execFileSync('c++', ['-std=c++17', fixture('procargs.cc'), '-o', reader]));
afterAll(() => folder[Symbol.dispose]());

/** As xnu's sysctl_procargsx lays it out. */
function wordsIn(count, path, memory, room = 4096) {
  const padded = Buffer.alloc(((Buffer.byteLength(path) >> 3) + 1) * 8);
  padded.write(path);
  const input = Buffer.concat([Buffer.from(Int32Array.of(count).buffer), padded, memory]);
  return String(execFileSync(reader, [String(room)], { input }));
}

const TITLES = {
  'is too long to fit': "'x'.repeat(500)",
  'is short': "'a=b'",
  'is empty': "''",
};

for (const [kind, title] of Object.entries(TITLES)) {
  testIf(linux, 'it reads /proc')(`a title that ${kind} shows no environment`, async () => {
    const args = [
      '-e',
      `process.title = ${title}; console.log('<' + process.title + '>'); process.stdin.resume()`,
    ];
    await using job = await start(process.execPath, args, { env: { TOKEN: 'secret', B: 'c' } });
    const [, shown] = await job.waitForOutput(/<(.*)>/);
    const parts = ['cmdline', 'environ'].map((name) => readFileSync(`/proc/${job.pid}/${name}`));
    expect(wordsIn(3, process.execPath, Buffer.concat(parts)).replace(/\0+$/, '')).toBe(shown);
  });
}

test('arguments come whole, as far as they fit, also those that look like variables', () => {
  const word = fc.oneof(fc.constantFrom('', 'A=b', '--a=b'), fc.stringMatching(/^[ -~]{0,9}$/));
  const name = fc.stringMatching(/^[a-z]{1,9}$/);
  const property = fc.property(name, fc.array(word), fc.nat(60), (program, args, room) => {
    const line = `${[program, ...args].join('\0')}\0`;
    const memory = Buffer.from(`${line}TOKEN=secret\0`);
    expect(wordsIn(args.length + 1, `/bin/${program}`, memory, room)).toBe(line.slice(0, room));
  });
  fc.assert(property, { numRuns: 20 });
});
