/** A module's exports by name, as `import` would give them, with `__esModule` honoured. */
export type Exports = Record<string, unknown>;

/** The `Exports` whose `default` is the whole of `module.exports`. */
const wholes = new WeakSet<Exports>();

export function defaultIsWhole(exports: Exports): boolean {
  return wholes.has(exports);
}

export function isObjectLike(value: unknown): value is Record<PropertyKey, unknown> {
  return typeof value === 'function' || (typeof value === 'object' && value !== null);
}

function isNamespace(value: unknown): value is Exports {
  return isObjectLike(value) && value[Symbol.toStringTag] === 'Module';
}

function isTranspiled(value: unknown): value is Exports {
  return isObjectLike(value) && '__esModule' in value && Boolean(value.__esModule);
}

export function exportsOfRequired(required: unknown): Exports {
  if (isNamespace(required) || isTranspiled(required)) return required;
  const exports = Object.create(null) as Exports;
  if (isObjectLike(required)) {
    const names = typeof required === 'function' ? Object.keys(required) : Object.getOwnPropertyNames(required);
    // Getters stay lazy: packages use them to load optional parts and to warn of deprecations.
    for (const name of names.filter((each) => each !== 'default'))
      Object.defineProperty(exports, name, { enumerable: true, get: () => required[name] });
  }
  exports.default = required;
  wholes.add(exports);
  return exports;
}

/** For what a test runner or `importModule` gave for a file that is not an ES module to Node. */
export function exportsOfImported(imported: unknown, writtenAsEsm: boolean): Exports {
  if (!isNamespace(imported)) return writtenAsEsm ? (Object(imported) as Exports) : exportsOfRequired(imported);
  if (isTranspiled(imported.default)) return imported.default;
  return writtenAsEsm || imported.__esModule ? imported : exportsOfRequired(imported.default);
}
