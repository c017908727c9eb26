// A linked bundle brings its own copy of this package, whose objects the application's copy has to recognise.

/** Changes when the model does, so that copies that would misread one another stay apart. */
const MODEL = 'kiln-di/1';

/** Makes `instanceof` true for the instances of every copy of a class. */
export function recogniseAcrossCopies(type: { readonly prototype: object }, name: string): void {
  const brand = Symbol.for(`${MODEL}/${name}`);
  Object.defineProperty(type.prototype, brand, { value: true });
  Object.defineProperty(type, Symbol.hasInstance, {
    value(this: { prototype: object }, value: unknown): boolean {
      if (typeof value !== 'object' || value === null) return false;
      return this === type ? brand in value : Object.prototype.isPrototypeOf.call(this.prototype, value);
    },
  });
}

/** One table for all the copies. */
export function sharedTable<Key extends object, Value>(name: string): WeakMap<Key, Value> {
  const tables = globalThis as Record<symbol, WeakMap<Key, Value> | undefined>;
  return (tables[Symbol.for(`${MODEL}/${name}`)] ??= new WeakMap());
}
