import { closeSync, existsSync, openSync, readSync } from 'node:fs';

// Both lib/base and dist/base are two levels down.
export const packageRoot: string = __dirname.replace(/([\\/][^\\/]+){2}$/, '');

/** The runtime's own ELF header names its loader, which settles the libc whatever else is installed. */
function usesMusl(): boolean {
  try {
    const header = Buffer.allocUnsafeSlow(4096);
    const fd = openSync(process.execPath, 'r');
    const size = readSync(fd, header, 0, header.length, 0);
    closeSync(fd);
    return header.toString('latin1', 0, size).includes('/ld-musl-');
  } catch {
    return existsSync('/etc/alpine-release');
  }
}

/** This machine, as the folders under prebuilds/ are named. */
export function platformName(): string {
  const libc = process.platform !== 'linux' ? '' : usesMusl() ? '-musl' : '-glibc';
  return `${process.platform}-${process.arch}${libc}`;
}

/** The folder of the addon and the executables: a build from source if there is one, else a prebuild. */
export function binaryFolder(): string {
  const built = `${packageRoot}/build/Release`;
  return existsSync(`${built}/ttysig.node`) ? built : `${packageRoot}/prebuilds/${platformName()}`;
}
