// All that the other layers may use. They import this file alone, since the build bundles the rest.
export { createTerminal, type Size, type Terminal, writeTo } from './terminal';
