// Node 20 defines these in its main realm only (setupSymbolDisposePolyfill). A test runner's sandbox,
// such as Jest's jsdom, lacks them, and `using` then throws.
for (const name of ['dispose', 'asyncDispose']) {
  if (!(name in Symbol))
    Reflect.defineProperty(Symbol, name, { value: Symbol.for(`nodejs.${name}`) });
}

/**
 * Whether a module can be loaded at its first use. Jest 30 refuses that from the end of one concurrent
 * test until the next begins (`throwIfBetweenTests` in jest-runtime), and marks its sandbox so.
 */
export const canLoadLate = !(Symbol.for('jest-native-promise') in globalThis);
