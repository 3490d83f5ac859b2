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

/** Where npx does not find this copy, as under Plug'n'Play, it would run another or offer to download one. */
function buildCommand(root: string): string {
  const [project = ''] = root.split('/node_modules/');
  const found = ['.bin/ttysig', 'ttysig'].every((name) =>
    exists(`${project}/node_modules/${name}`),
  );
  return found && realpathSync(`${project}/node_modules/ttysig`) === root
    ? `\`npx ttysig build\` in ${project || '/'}`
    : `\`node '${root.replaceAll("'", "'\\''")}/dist/cli/main.js' build\``;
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
    : 'The package has no binaries for this system. ';
  return `${missing}To build from source, install a C++17 compiler and run ${escapeText(buildCommand(binaries.root ?? ''))}`;
}

export function loadError(failure: Failure): Error {
  const { cause } = failure;
  const what = cause?.message ?? 'ttysig is bundled, and its binaries are not with the bundle.';
  const message = `ttysig could not load its addon for ${platformName()}: ${escapeText(what)}\n${remedy(failure)}`;
  return withCode(new Error(message, cause && { cause }), 'ERR_TTYSIG_LOAD');
}
