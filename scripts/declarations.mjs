// Writes the types of the package's entry points into dist/, and of all that those refer to.
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { run } from './tools.mjs';

const REFERENCE = /(?:(?:from |import[ (])['"](?=\.)|reference path=")([^'"]*)/g;

export function writeDeclarations() {
  const all = mkdtempSync(join(tmpdir(), 'ttysig-types-'));
  const tsc = ['node_modules/typescript/bin/tsc', '--noCheck', '--emitDeclarationOnly'];
  run(process.execPath, [...tsc, '--outDir', all]);
  const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
  const wanted = new Set(
    Object.values(exports).flatMap(({ types }) => types?.replace('./dist/', '') ?? []),
  );
  for (const file of wanted) {
    cpSync(join(all, file), join('dist', file));
    for (const [, name] of readFileSync(join(all, file), 'utf8').matchAll(REFERENCE)) {
      const path = join(dirname(file), name);
      const choices = [
        `${path}.d.ts`,
        join(path, 'index.d.ts'),
        path.replace(/\.(m?)js$/, '.d.$1ts'),
      ];
      wanted.add(choices.find((one) => existsSync(join(all, one))) ?? path);
    }
  }
  rmSync(all, { recursive: true });
}
