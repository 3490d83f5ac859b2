// All that the other folders may use.
export { addon, binaries, binaryFolder, isSupported } from './addon';
export * from './arguments';
export { platformName, VERSION } from './binaries';
export * from './descriptor-errors';
export * from './errors';
export * from './executable';
export * from './sandbox';
export * from './timers';
