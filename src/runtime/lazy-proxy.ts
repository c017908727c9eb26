import type { Class } from './service-id.js';

type Method = (...args: unknown[]) => unknown;

/**
 * Stands in for an object that `build` makes on first use. Methods and accessors run on the real object, so `#private`
 * members work.
 */
export function lazyProxy(type: Class | true, build: () => unknown): object {
  const prototype = type === true ? undefined : (type.prototype as object);
  const shell = Object.create(prototype ?? null) as object;
  const methods = new WeakMap<Method, Method>();
  let built: object | undefined;
  const real = (): object => (built ??= build() as object);

  const onRealObject = (method: Method): Method => {
    let forwarder = methods.get(method);
    if (!forwarder) {
      forwarder = new Proxy(method, {
        apply(_, self, args) {
          const result: unknown = Reflect.apply(method, self === proxy ? built : self, args);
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

  const proxy: object = new Proxy(shell, {
    get(_, key) {
      // Resolving a promise with the proxy is not a use of it.
      if (key === 'then' && !built && !(key in shell)) return undefined;
      const value: unknown = Reflect.get(real(), key);
      const isMethod = typeof value === 'function' && key !== 'constructor' && !Object.hasOwn(shell, key);
      return isMethod ? onRealObject(value as Method) : value;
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
    preventExtensions() {
      const target = Object.preventExtensions(real());
      Object.defineProperties(shell, Object.getOwnPropertyDescriptors(target));
      Reflect.setPrototypeOf(shell, Reflect.getPrototypeOf(target));
      return Reflect.preventExtensions(shell);
    },
  });
  return proxy;
}
