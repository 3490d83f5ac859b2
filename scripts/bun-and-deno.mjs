// Fetches Bun and Deno for Linux x64 into .cache/, where the tests find them.
import { chmodSync } from 'node:fs';
import { BUN, fetchPackage } from './tools.mjs';

export const bun = `${fetchPackage(...BUN)}/bin/bun`;
export const deno = `${fetchPackage('@deno/linux-x64-glibc', '2.9.6')}/deno`;
for (const file of [bun, deno]) chmodSync(file, 0o755);
