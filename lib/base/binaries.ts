// Where the addon and the executables are.
import { closeSync, existsSync, openSync, readFileSync, readSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { version } from '../../package.json';

/** Only an addon of the same version will do. */
export const VERSION: string = version;

export interface Binaries {
  folder: string;
  /** The installed package that they belong to. Prebuilds that were copied beside a bundle have none. */
  root?: string;
}

/** False also where Node's permission model keeps us from looking. */
export function exists(path: string): boolean {
  try {
    return existsSync(path);
  } catch {
    return false;
  }
}

/** `undefined` once a bundler has moved this code. */
export function ownPackage(): string | undefined {
  if (typeof __dirname !== 'string') return undefined;
  // This code is in dist/bundles/, or in lib/base/.
  const root = __dirname.split('/').slice(0, -2).join('/');
  return exists(`${root}/dist/bundles/xterm.js`) ? root : undefined;
}

/** By what this process runs on, whatever else is installed. The quickest way comes first. */
function usesGlibc(): boolean {
  try {
    if (readFileSync('/proc/self/maps', 'utf8').includes('/libc.so.6')) return true;
  } catch {
    // There is no /proc, or we may not read it.
  }
  try {
    // The runtime's ELF header names its loader.
    const header = Buffer.alloc(4096);
    const fd = openSync(process.execPath, 'r');
    readSync(fd, header, 0, header.length, 0);
    closeSync(fd);
    return !header.includes('/ld-musl-');
  } catch {
    return 'glibcVersionRuntime' in (process.report.getReport() as { header: object }).header;
  }
}

/** This machine, as the folders under prebuilds/ are named. */
export function platformName(): string {
  const libc = process.platform !== 'linux' ? '' : usesGlibc() ? '-glibc' : '-musl';
  return `${process.platform}-${process.arch}${libc}`;
}

/** A checkout's own build, or else the package's binaries for this machine. */
export function binariesOf(root: string): Binaries {
  const built = `${root}/build/Release`;
  const folder = exists(`${built}/ttysig.node`) ? built : `${root}/prebuilds/${platformName()}`;
  return { folder, root };
}

/** A bundler may drop or falsify `__dirname` and `import.meta`, but not the stack. */
function ownFile(): string {
  const saved = Object.getOwnPropertyDescriptor(Error, 'prepareStackTrace');
  const { stackTraceLimit } = Error;
  try {
    Error.stackTraceLimit = 1;
    Error.prepareStackTrace = (_, [site]) => site?.getFileName() ?? '';
    const name = String(new Error().stack);
    return name.startsWith('file:') ? fileURLToPath(name) : name;
  } catch {
    // Error is frozen.
    return process.argv[1] ?? '';
  } finally {
    Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
    if (saved) Reflect.defineProperty(Error, 'prepareStackTrace', saved);
    else Reflect.deleteProperty(Error, 'prepareStackTrace');
  }
}

/** The folders that hold a file, the nearest first. The root is ''. */
function foldersAbove(file: string): string[] {
  const names = file.startsWith('/') ? file.split('/').slice(0, -1) : [];
  return names.map((_, up) => names.slice(0, names.length - up).join('/'));
}

/** The binaries beside or above the bundle, the nearest first, and then those beside the executable. */
export function* binariesNearby(): Generator<Binaries> {
  const prebuild = `prebuilds/${platformName()}`;
  const isThere = ({ folder }: Binaries): boolean => exists(`${folder}/ttysig.node`);
  for (const folder of foldersAbove(ownFile())) {
    // The second is where pnpm shows the dependencies of dependencies.
    const installed = ['node_modules/ttysig', 'node_modules/.pnpm/node_modules/ttysig']
      .map((path) => `${folder}/${path}`)
      .filter(exists);
    yield* [{ folder: `${folder}/${prebuild}` }, ...installed.map(binariesOf)].filter(isThere);
  }
  yield* [{ folder: `${foldersAbove(process.execPath)[0] ?? ''}/${prebuild}` }].filter(isThere);
}
