// The build puts the library itself into this file, since its package is ten times its size.
export { Terminal } from '@xterm/headless';
