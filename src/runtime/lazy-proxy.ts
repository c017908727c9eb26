import type { Class } from './service-id.js';

type Method = (...args: unknown[]) => unknown;

const INSPECT = /* @__PURE__ */ Symbol.for('nodejs.util.inspect.custom');

/** A proxy can be called only if its target can. */
function shellFor(prototype: object | null): object {
  const isCallable = typeof prototype === 'function' || prototype instanceof Function;
  return Object.setPrototypeOf(isCallable ? () => undefined : {}, prototype) as object;
}

/** Any other function, such as a class or a listener that is kept in a field, is data, and keeps its identity. */
function isMethodOf(instance: object, key: PropertyKey, value: unknown): value is Method {
  if (typeof value !== 'function' || key === 'constructor') return false;
  const isClass = Reflect.getOwnPropertyDescriptor(value, 'prototype')?.writable === false;
  for (let holder = Reflect.getPrototypeOf(instance); holder && !isClass; holder = Reflect.getPrototypeOf(holder)) {
    // A field may hold one of the object's methods under another name.
    for (const name of [key, value.name])
      if (Reflect.getOwnPropertyDescriptor(holder, name)?.value === value) return true;
  }
  return false;
}

/**
 * Stands in for an object that `build` makes on first use. Methods and accessors run on the real object, so `#private`
 * members work.
 */
export function lazyProxy(type: Class | true, build: (forget: () => void) => object): object {
  const prototype = type === true ? undefined : (type.prototype as object);
  const shell = shellFor(prototype ?? null);
  const methods = new WeakMap<Method, Method>();
  let built: object | undefined;
  const real = (): object => (built ??= build(() => (built = undefined)));
  // `console.log` goes round the traps, and would show the empty shell.
  const inspect = (): unknown => built ?? `[lazy ${type === true ? 'service' : type.name}, not built yet]`;
  Reflect.defineProperty(shell, INSPECT, { value: inspect, configurable: true });

  const onRealObject = (method: Method): Method => {
    let forwarder = methods.get(method);
    if (!forwarder) {
      forwarder = new Proxy(method, {
        apply(_, self, args) {
          const result: unknown = Reflect.apply(method, self === proxy ? real() : self, args);
          return result === built ? proxy : result;
        },
      });
      methods.set(method, forwarder);
    }
    return forwarder;
  };

  // A proxy may report a fixed property, or being frozen, only if its target agrees.
  const mirror = (key: PropertyKey): PropertyDescriptor | undefined => {
    const descriptor = Reflect.getOwnPropertyDescriptor(real(), key);
    if (descriptor && !descriptor.configurable) Reflect.defineProperty(shell, key, descriptor);
    return descriptor;
  };

  const isFixed = (key: PropertyKey): boolean => Reflect.getOwnPropertyDescriptor(shell, key)?.configurable === false;
  const lock = (): boolean => {
    Reflect.deleteProperty(shell, INSPECT);
    Object.defineProperties(shell, Object.getOwnPropertyDescriptors(real()));
    Reflect.setPrototypeOf(shell, Reflect.getPrototypeOf(real()));
    return Reflect.preventExtensions(shell);
  };

  const proxy: object = new Proxy(shell, {
    apply: (_, self, args) => Reflect.apply<unknown, unknown[], unknown>(real() as Method, self, args),
    get(_, key) {
      // Resolving a promise with the proxy is not a use of it.
      if (key === 'then' && !built && !(key in shell)) return undefined;
      const value: unknown = Reflect.get(real(), key);
      return isMethodOf(real(), key, value) && !isFixed(key) ? onRealObject(value) : value;
    },
    set: (_, key, value) => Reflect.set(real(), key, value),
    has: (_, key) => Reflect.has(real(), key),
    ownKeys: () => Reflect.ownKeys(real()),
    getOwnPropertyDescriptor: (_, key) => mirror(key),
    defineProperty: (_, key, descriptor) =>
      Reflect.defineProperty(real(), key, descriptor) && mirror(key) !== undefined,
    deleteProperty: (_, key) => Reflect.deleteProperty(real(), key) && Reflect.deleteProperty(shell, key),
    getPrototypeOf: () => (prototype && !built ? prototype : Reflect.getPrototypeOf(real())),
    setPrototypeOf: (_, next) => Reflect.setPrototypeOf(real(), next),
    isExtensible: () => Reflect.isExtensible(real()) || !lock(),
    preventExtensions: () => Reflect.preventExtensions(real()) && lock(),
  });
  return proxy;
}
