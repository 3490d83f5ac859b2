// Where the binaries are for a copy of this code in a program's bundle.
import { fileURLToPath } from 'node:url';
import { type Binaries, binariesOf, exists, platformName } from './binaries';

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
