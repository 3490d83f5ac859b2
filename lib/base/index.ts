// All that the other folders may use, but for enums.ts and executable.ts, which not every program needs.
export { addon, binaries, binaryFolder, isSupported } from './addon';
export * from './arguments';
export { binariesOf, platformName, VERSION } from './binaries';
export * from './descriptor-errors';
export * from './errors';
export * from './sandbox';
export * from './timers';
