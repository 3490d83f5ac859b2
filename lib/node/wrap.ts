import type { WrappedMethod } from './wrapped-methods';

type Method = (this: unknown, ...args: unknown[]) => unknown;

/** Stands in for a method. `call` runs the original, by default with the same arguments. */
export type Around<This, Args extends unknown[]> = (
  self: This,
  args: Args,
  call: (args?: Args) => unknown,
) => unknown;

/** Takes a wrapper away. If another has been put over it since, it stays, and only passes calls on. */
export type Unwrap = () => void;

/** Wraps a method of an object or a prototype, if it has that method and can be changed. */
export function wrapMethod<This, Args extends unknown[]>(
  owner: object,
  listed: WrappedMethod,
  around: Around<This, Args>,
): Unwrap {
  const name = listed.slice(listed.indexOf('.') + 1);
  const original = Reflect.get(owner, name) as Method | undefined;
  if (typeof original !== 'function') return () => undefined;
  const inherited = !Object.hasOwn(owner, name);
  const parent = Object.getPrototypeOf(owner) as object;
  let on = true;
  function wrapper(this: This, ...args: Args): unknown {
    // Others may replace an inherited method later, as node:domain does.
    const method = inherited ? (Reflect.get(parent, name) as Method) : original;
    const call = (given = args): unknown => method?.apply(this, given);
    return on ? around(this, args, call) : call();
  }
  // A property that is new on its owner stays out of `Object.keys`.
  if (inherited)
    Reflect.defineProperty(owner, name, { value: wrapper, writable: true, configurable: true });
  else Reflect.set(owner, name, wrapper);
  return () => {
    on = false;
    if (Reflect.get(owner, name) !== wrapper) return;
    if (inherited) Reflect.deleteProperty(owner, name);
    else Reflect.set(owner, name, original);
  };
}

/** One function that undoes all of these, the last first. */
export function undoAll(...steps: (() => unknown)[]): Unwrap {
  return () => steps.toReversed().forEach((step) => step());
}
