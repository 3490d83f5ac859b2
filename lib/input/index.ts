// The calls of this folder that lib/index.ts makes public.
export { askSecret, askSecretThrough } from './read-secret';
export { createSignalKeys } from './signal-keys';
