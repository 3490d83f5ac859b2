// How to get the install script run, in the words of the package manager that has installed us.
import { exists } from './binaries';
import { escapeText } from './errors';

/** @param root The folder of the installed package. */
export function buildSteps(root: string): string {
  const project = root.slice(0, Math.max(0, root.indexOf('/node_modules/')));
  const has = (...names: string[]): boolean => names.some((name) => exists(`${project}/${name}`));
  const folder = escapeText(root);
  if (root.includes('/.yarn/unplugged/') || has('node_modules/.yarn-state.yml'))
    return 'add `"dependenciesMeta": { "ttysig": { "built": true } }` to your package.json, and run `yarn install`.';
  if (root.includes('/.pnpm/') || has('node_modules/.modules.yaml'))
    return 'run `pnpm approve-builds` in your project, and choose ttysig. If it is approved already, run `pnpm rebuild ttysig`.';
  if (has('node_modules/.yarn-integrity')) return `run \`yarn run install\` in ${folder}.`;
  if (has('bun.lock', 'bun.lockb') && !has('node_modules/.package-lock.json'))
    return 'run `bun pm trust ttysig` in your project.';
  return `run \`npm run install\` in ${folder}. \`npm rebuild ttysig\` does that only where install scripts are allowed.`;
}
