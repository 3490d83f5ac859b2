import { isMainThread } from 'node:worker_threads';

export const isBun = 'bun' in process.versions;
/** False under Bun and Deno. */
export const isNode = !isBun && !('deno' in process.versions);
export const isNodeMainThread = isNode && isMainThread;
