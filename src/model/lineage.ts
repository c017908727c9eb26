/** A function, then the classes that it extends. Empty for anything else. */
export function lineageOf(value: unknown): NewableFunction[] {
  const lineage = [];
  for (let at = value; typeof at === 'function' && (at === value || 'prototype' in at); at = Object.getPrototypeOf(at))
    lineage.push(at);
  return lineage;
}
