// Reads other systems' termios constants and errnos from zig's copies of their headers.
//   constants.mjs           writes test/fixtures/systems.json
//   constants.mjs --check   fails unless that file is up to date
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { root } from './tools.mjs';
import { needZig, TARGETS, zig } from './zig.mjs';

const SYSTEMS = {
  macOS: TARGETS['darwin-arm64'],
  FreeBSD: TARGETS['freebsd-x64'],
  NetBSD: TARGETS['netbsd-x64'],
  OpenBSD: TARGETS['openbsd-x64'],
  'Linux on ppc64le': 'powerpc64le-linux-gnu',
};
const OTHERS = ['EIO', 'ENXIO', 'EBADF', 'ENOTTY', 'ENODEV', 'EOPNOTSUPP', 'MAX_INPUT'];
const OUTPUT = `${root}/test/fixtures/systems.json`;

const table = readFileSync(`${root}/native/termios/constants.cc`, 'utf8');
const names = [...table.matchAll(/ X\((\w+)\)/g)].map(([, name]) => name);
const headers = ['errno', 'limits', 'termios', 'unistd'].map((name) => `#include <${name}.h>`);
const lines = [...names, ...OTHERS].map(
  (name) => `#ifdef ${name}\nconst long long value_${name} = (unsigned)(${name});\n#endif`,
);
const [source, result] = ['c', 'll'].map((type) => `${root}/.cache/constants.${type}`);
mkdirSync(`${root}/.cache`, { recursive: true });
writeFileSync(source, ['#define _GNU_SOURCE', ...headers, ...lines, ''].join('\n'));

needZig();

/** The compiler works the values out, and they can be read in its intermediate text. */
function read(target) {
  zig('cc', target, ['-S', '-emit-llvm', source, '-o', result]);
  const values = [...readFileSync(result, 'utf8').matchAll(/^@value_(\w+) = .* i64 (\d+)/gm)];
  const pick = (wanted) =>
    Object.fromEntries(
      values.filter(([, name]) => wanted.includes(name)).map(([, name, text]) => [name, +text]),
    );
  return { constants: pick(names), others: pick(OTHERS) };
}

const systems = Object.entries(SYSTEMS).map(
  ([name, target]) => `  ${JSON.stringify(name)}: ${JSON.stringify(read(target))}`,
);
const text = `{\n${systems.join(',\n')}\n}\n`;
if (!process.argv.includes('--check')) writeFileSync(OUTPUT, text);
else if (readFileSync(OUTPUT, 'utf8') !== text)
  throw new Error('test/fixtures/systems.json is out of date. Run `npm run constants`.');
