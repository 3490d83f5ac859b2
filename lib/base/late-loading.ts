/**
 * Whether a module can be loaded at its first use. Jest 30 refuses that from the end of one concurrent
 * test until the next begins (`throwIfBetweenTests` in jest-runtime), and marks its sandbox so.
 */
export const canLoadLate = !(Symbol.for('jest-native-promise') in globalThis);
