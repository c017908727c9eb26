import vm from 'node:vm';

// Jest gives each test file globals and a `require` of its own. These are the process's.

export function processGlobals(): Record<PropertyKey, unknown> {
  return vm.runInThisContext('globalThis') as Record<PropertyKey, unknown>;
}

/** Node's own `require`, which can load an ES module. */
export function nativeRequire(from: string): NodeJS.Require {
  return (processGlobals().process as NodeJS.Process).getBuiltinModule('module').createRequire(from);
}
