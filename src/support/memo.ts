/** A `Map` or a `WeakMap`. */
interface Cache<K, V> {
  get(key: K): V | undefined;
  has(key: K): boolean;
  set(key: K, value: V): unknown;
}

/** The entry of `key`, made on first use. `undefined` is remembered like any other result. */
export function memo<K, V>(cache: Cache<K, V>, key: NoInfer<K>, make: () => NoInfer<V>): V {
  const known = cache.get(key);
  if (known !== undefined || cache.has(key)) return known as V;
  const made = make();
  cache.set(key, made);
  return made;
}

/** Calls `make` until it has once returned, and gives that result from then on. */
export function once<V>(make: () => V): () => V {
  let made: { readonly value: V } | undefined;
  return () => (made ??= { value: make() }).value;
}
