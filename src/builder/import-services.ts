// On `globalThis`, since a config file may get its builder from another copy of Kiln than the command's.
const FORCED = Symbol.for('kiln-di/importServices');
const shared = globalThis as { [FORCED]?: boolean };

/** Decides for every builder that this process makes from now on, whatever its own option says. */
export function forceImportServices(importServices: boolean | undefined): void {
  shared[FORCED] = importServices;
}

export function importsServices(options: { readonly importServices?: boolean }): boolean {
  return shared[FORCED] ?? options.importServices ?? true;
}
