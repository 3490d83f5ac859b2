import { accessSync, chmodSync, constants } from 'node:fs';
import { binaryFolder } from './addon';
import { failure } from './errors';

/** The path of one of our executables. It mends a run bit that an archive or a package manager lost. */
export function executable(name: `ttysig-${'supervisor' | 'probe-helper' | 'launcher'}`): string {
  const path = `${binaryFolder()}/${name}`;
  try {
    accessSync(path, constants.X_OK);
  } catch {
    try {
      chmodSync(path, 0o755);
      accessSync(path, constants.X_OK);
    } catch (cause) {
      throw cannotRun(path, cause as NodeJS.ErrnoException);
    }
  }
  return path;
}

export function cannotRun(path: string, cause: NodeJS.ErrnoException): Error {
  const remedy =
    cause.code === 'ENOENT' || cause.code === 'ENOEXEC'
      ? 'Install ttysig again on this machine.'
      : 'Give it its run bit with `chmod +x`, on a file system that is not mounted noexec.';
  const message = `ttysig cannot run ${path} (${cause.code ?? cause.message}). ${remedy}`;
  return failure('LOAD', message, { cause });
}
