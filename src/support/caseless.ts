// Windows finds an environment variable by its name in any case: `PATH` is its `Path`.

export class CaselessMap extends Map<string, string> {
  override get(name: string): string | undefined {
    return super.get(name) ?? [...this].find(([key]) => key.toUpperCase() === name.toUpperCase())?.[1];
  }

  override has(name: string): boolean {
    return this.get(name) !== undefined;
  }
}

/** Lists each name as it is written, and answers to it in any case. */
export function caselessRecord(record: Record<string, string>): Record<string, string> {
  const keyFor = (name: string | symbol): string | symbol =>
    typeof name === 'symbol' || Object.hasOwn(record, name)
      ? name
      : (Object.keys(record).find((key) => key.toUpperCase() === name.toUpperCase()) ?? name);
  return new Proxy(record, {
    get: (target, name): unknown => Reflect.get(target, keyFor(name)),
    has: (target, name) => Reflect.has(target, keyFor(name)),
    getOwnPropertyDescriptor: (target, name) => Reflect.getOwnPropertyDescriptor(target, keyFor(name)),
  });
}
