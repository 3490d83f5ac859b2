// The calls of this folder that lib/index.ts makes public.
export { guardSettings, keepAtExit } from './configure';
export { isForeground, takeForeground } from './foreground';
export { lend, lendWithOptions } from './lend';
export { stopJob } from './suspend';
