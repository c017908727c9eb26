import { builtinModules } from 'node:module';
import { exportsOfRequired, isObjectLike, type Exports } from './module-exports.js';
import type { ExportSite } from '../model/code.js';

export type ExportPath = Pick<ExportSite, 'name' | 'members'>;

/** Loading these prints a warning or changes the process. */
const NOISY_BUILTINS = /^(?:_|node:)|^(?:sys|punycode|domain|wasi|repl|constants|trace_events)$/;

const indexes = new WeakMap<Exports, Map<unknown, string>>();

/** Where a value is among a module's exports: an export itself, or a member of one. */
export function findExport(exports: Exports, value: unknown, withMembers: boolean): ExportPath | undefined {
  const ownName = (value as { name: string }).name;
  if (read(exports, ownName) === value) return { name: ownName, members: [] };
  let index = indexes.get(exports);
  if (!index) {
    const names = Object.keys(exports).sort((a, b) => Number(b === 'default') - Number(a === 'default'));
    indexes.set(exports, (index = new Map(names.map((name) => [read(exports, name), name]))));
  }
  const name = index.get(value);
  if (name !== undefined) return { name, members: [] };
  for (const [holder, holderName] of withMembers ? index : []) {
    if (!isObjectLike(holder) || ArrayBuffer.isView(holder) || Array.isArray(holder)) continue;
    const members = Object.entries(Object.getOwnPropertyDescriptors(holder));
    const member = members.find(
      ([key, { value: held }]) => held === value || (key === ownName && read(holder, key) === value),
    );
    if (member) return { name: holderName, members: [member[0]] };
  }
  return undefined;
}

/** A getter may throw, and so does an export that is not yet initialised. */
function read(holder: Exports, name: string): unknown {
  try {
    return holder[name];
  } catch {
    return undefined;
  }
}

/** `script` is where Node defines the value, such as `node:internal/streams/readable`. */
export function findBuiltin(value: unknown, script: string): ExportSite | undefined {
  const { name } = value as { name: string };
  const likely = (module: string): number => Number(script.includes(module.split('/')[0]!));
  const modules = builtinModules.filter((each) => !NOISY_BUILTINS.test(each)).sort((a, b) => likely(b) - likely(a));
  for (const module of modules.map((each) => `node:${each}`)) {
    try {
      const exports = exportsOfRequired(require(module));
      if (exports[name] === value) return { module, name, members: [] };
      if (exports.default === value) return { module, name: 'default', members: [] };
      // Some classes go by another name inside Node.
      const found = likely(module.slice('node:'.length)) ? findExport(exports, value, false) : undefined;
      if (found) return { module, ...found };
    } catch {
      // Not in this build of Node.
    }
  }
  return undefined;
}

/** Whether a function is one of the platform's globals, such as `Map` or `URL`. */
export function isGlobalFunction(value: unknown): value is { name: string } {
  return (
    typeof value === 'function' &&
    Object.hasOwn(globalThis, value.name) &&
    Reflect.get(globalThis, value.name) === value
  );
}
