import { isMainThread } from 'node:worker_threads';

/** False under Bun and Deno. */
export const isNode = !('bun' in process.versions || 'deno' in process.versions);
export const isBun = 'bun' in process.versions;
export const isNodeMainThread = isNode && isMainThread;
