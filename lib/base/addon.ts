import type { Addon } from './addon-types';
import { type Binaries, binariesNearby, binariesOf, ownPackage, VERSION } from './binaries';
import { unsupported } from './errors';
import { type Failure, loadError } from './load-error';

function open({ folder }: Binaries): Addon {
  const module: { exports: Partial<Addon> } = { exports: {} };
  process.dlopen(module, `${folder}/ttysig.node`);
  const found = module.exports.version?.();
  if (found === VERSION) return module.exports as Addon;
  throw new Error(
    `The addon in ${folder} is from version ${found ?? '0.1.0'}, so it is not that of ttysig ${VERSION}.`,
  );
}

function load(): { addon: Addon; binaries: Binaries } | (() => Error) {
  if (process.platform === 'win32') {
    return () =>
      unsupported(
        'ttysig needs POSIX terminals, which Windows lacks. Check `isSupported` first, or use WSL.',
      );
  }
  const root = ownPackage();
  const failure: Failure = { bundled: root === undefined };
  try {
    const choices = root === undefined ? binariesNearby() : [binariesOf(root)];
    for (const binaries of choices) {
      try {
        return { addon: open(binaries), binaries };
      } catch (cause) {
        failure.binaries ??= binaries;
        failure.cause ??= cause as Error;
      }
    }
  } catch (cause) {
    failure.cause ??= cause as Error;
  }
  return () => loadError(failure);
}

const loaded = load();

/** Whether calls work here. False on Windows, and where the addon did not load; calls then throw the reason. */
export const isSupported: boolean = typeof loaded !== 'function';

/** The addon. Importing never fails, so this is where a failed load surfaces. */
export function addon(): Addon {
  if (typeof loaded === 'function') throw loaded();
  return loaded.addon;
}

/** Where the addon was loaded from. */
export function binaries(): Binaries {
  if (typeof loaded === 'function') throw loaded();
  return loaded.binaries;
}

export const binaryFolder = (): string => binaries().folder;
