import { createRequire } from 'node:module';

export default {
  cacheDir: '../../.cache/vitest',
  test: {
    globals: true,
    // In a project of your own: ['ttysig/vitest'], and no `server`.
    setupFiles: [createRequire(import.meta.url).resolve('ttysig/vitest')],
    server: { deps: { external: [/\/dist\//] } },
    // The two runners give their snapshot files different headers.
    resolveSnapshotPath: (path) => path.replace(/[^/]+$/, '__snapshots__/$&.vitest'),
  },
};
