// Settings by name and as text are most of this layer, and a program's start does without them.
import type * as Layer from './index';

let layer: typeof Layer | undefined;

export const byName = (): typeof Layer => (layer ??= require('./index') as typeof Layer);
