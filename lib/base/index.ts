// All that the other layers may use. They import this file alone, since the build bundles the rest.
import './dispose';

export { addon, binaries, binaryFolder, isSupported } from './addon';
export * from './arguments';
export { platformName, VERSION } from './binaries';
export * from './descriptor-errors';
export * from './errors';
export * from './executable';
export * from './timers';
