// All that needs a guard in the addon. It is a bundle of its own, which `later.ts` loads.
export { configure, preserveOnExit } from './configure';
export { claimForeground } from './foreground';
export { addProtectingGuard } from './guard';
export { signalKeys } from './keys/signal-keys';
export { lendTerminal } from './lend';
export { isInputHeld } from './quiet';
export { pictureOf } from './repaint';
export { readSecret } from './secret';
export { shareStreams } from './streams';
export { suspend } from './suspend';
