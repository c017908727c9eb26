/** A function, then the classes that it extends. Empty for anything else. */
export function lineageOf(value: unknown): NewableFunction[] {
  const lineage = [];
  for (let at = value; typeof at === 'function' && (at === value || 'prototype' in at); at = Object.getPrototypeOf(at))
    lineage.push(at);
  return lineage;
}

/** By descriptor, since a getter on a prototype cannot be run without an instance. */
export function inheritedValue(start: unknown, name: string): unknown {
  for (let owner = start; owner; owner = Object.getPrototypeOf(owner)) {
    const descriptor = Object.getOwnPropertyDescriptor(owner, name);
    if (descriptor) return descriptor.value;
  }
  return undefined;
}
