// Fetches Bun and Deno for Linux x64 into .cache/, where the tests find them.
import { chmodSync } from 'node:fs';
import { fetchPackage } from './tools.mjs';

export const bun = `${fetchPackage('@oven/bun-linux-x64', '1.5.0')}/bin/bun`;
export const deno = `${fetchPackage('@deno/linux-x64-glibc', '2.9.6')}/deno`;
for (const file of [bun, deno]) chmodSync(file, 0o755);
