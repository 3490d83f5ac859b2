// Node 20 defines these in its main realm only (setupSymbolDisposePolyfill). A test runner's sandbox,
// such as Jest's jsdom, lacks them, and `using` then throws.
for (const name of ['dispose', 'asyncDispose']) {
  if (!(name in Symbol))
    Reflect.defineProperty(Symbol, name, { value: Symbol.for(`nodejs.${name}`) });
}

export {};
