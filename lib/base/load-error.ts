// Why the addon did not load, and what to do about it.
import { readFileSync, realpathSync } from 'node:fs';
import { type Binaries, exists, platformName, VERSION } from './binaries';
import { escapeText, withCode } from './errors';

export interface Failure {
  /** The ones that were tried, if any were found. */
  binaries?: Binaries | undefined;
  cause?: Error;
  /** This code is in a program's bundle. */
  bundled: boolean;
}

const RECIPE =
  `Copy the prebuilds folder of ttysig ${VERSION} beside the bundle, or leave ttysig out of the ` +
  "bundle and install it. See docs/shipping.md in ttysig's package.";

/** The mount that a folder lies on, if nothing there may be run. Only Linux tells, in the format of getmntent(3). */
function noexecMount(folder: string): string | undefined {
  const decode = (text: string): string =>
    text.replace(/\\([0-7]{3})/g, (_, code: string) => String.fromCharCode(parseInt(code, 8)));
  try {
    const path = `${realpathSync(folder)}/`;
    const [, point = '', , options = ''] =
      readFileSync('/proc/self/mounts', 'utf8')
        .split('\n')
        .map((line) => line.split(' ').map(decode))
        .filter(([, mount]) => mount && path.startsWith(mount.replace(/\/?$/, '/')))
        .sort(([, one = ''], [, other = '']) => one.length - other.length)
        .at(-1) ?? [];
    return options.split(',').includes('noexec') ? point : undefined;
  } catch {
    return undefined;
  }
}

/** How to get the install script run, in the words of the package manager that has installed us at `root`. */
function buildSteps(root: string): string {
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

function remedy({ binaries, cause, bundled }: Failure): string {
  const restricted = 'permission' in process;
  if ((cause as NodeJS.ErrnoException | undefined)?.code === 'ERR_DLOPEN_DISABLED') {
    const flags = [...process.execArgv, process.env.NODE_OPTIONS].join(' ');
    return restricted && !flags.includes('--no-addons')
      ? "Node's permission model forbids addons. Start Node with --allow-addons."
      : 'Node was started with --no-addons. Take that out of its arguments, or out of NODE_OPTIONS.';
  }
  if (!binaries) return RECIPE + (restricted ? ' --allow-fs-read must cover that folder.' : '');
  const mount = noexecMount(binaries.folder);
  if (mount !== undefined)
    return `${escapeText(mount)} is mounted noexec. Install on another file system, or remount that one with exec.`;
  if (bundled) return RECIPE;
  const missing = exists(`${binaries.folder}/ttysig.node`)
    ? ''
    : 'There is no prebuild for this system, and the install script has built none: it failed, or was not allowed to run. ';
  return `${missing}To build it from source, install a C++17 compiler, make and Python, then ${buildSteps(binaries.root ?? '')}`;
}

export function loadError(failure: Failure): Error {
  const { cause } = failure;
  const what = cause?.message ?? 'ttysig is bundled, and its binaries are not with the bundle.';
  const message = `ttysig could not load its addon for ${platformName()}: ${escapeText(what)}\n${remedy(failure)}`;
  return withCode(new Error(message, cause && { cause }), 'ERR_TTYSIG_LOAD');
}
