// All that the other folders may use.
export { Budget } from './budget';
export type { XtermCell, XtermLine, Xterm } from './xterm-types';
export { assumedSize, type Size } from './size';
export { createXterm, writeTo } from './create';
