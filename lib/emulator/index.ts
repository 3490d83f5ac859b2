// All that the other layers may use. They import this file alone, since the build bundles the rest.
export { Budget } from './budget';
export type { Cell, Line, Terminal } from './insides';
export { createTerminal, type Size, writeTo } from './terminal';
