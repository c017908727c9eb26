import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { namesCode } from '../model/id.js';
import { PROJECT_DIR } from '../model/parameter-resolver.js';
import { escapePercent } from '../model/placeholder-text.js';
import { toValue } from '../model/plain-value.js';
import { codeRef, reference } from '../model/value.js';
import { CodeReference, Reference, Wire } from '../model/wire.js';
import type { ServiceId } from '../runtime/service-id.js';
import type { OptionScope } from './option-scope.js';
import { describeType, type OptionSpec, type SpecOf } from './option-spec.js';
import { leaf, type Setting } from './setting.js';

// The options that name something. What a name means depends on its file, so each is resolved before files are merged.

export function normalizeService(spec: OptionSpec, setting: Setting, scope: OptionScope): Setting {
  const value = setting.kind === 'leaf' ? setting.value : undefined;
  if (value instanceof Reference) return setting;
  const [, optional, text] = (typeof value === 'string' && /^@(\?)?([^?=>!].*)$/s.exec(value)) || [];
  const id = typeof value === 'function' ? (value as ServiceId) : text;
  if (id === undefined) {
    const isBare = typeof value === 'string' && /^[^@]/.test(value);
    return scope.mustBe(describeType(spec), setting, isBare ? `Write ${JSON.stringify(`@${value}`)}.` : undefined);
  }
  // A fault in a default belongs at a line of the user's, but a path in one starts from the extension's file.
  const location = (namesCode(id) ? undefined : scope.locate(setting)) ?? scope.originOf(setting);
  return leaf(new Reference(reference(id, location, optional ? 'ignore' : 'error')), setting);
}

/** Leaves the service for the compiler to check. A section that is off may name one that another environment has. */
export function noteService({ serviceType }: SpecOf<'service'>, setting: Setting, scope: OptionScope): void {
  if (scope.above.isOff || setting.kind !== 'leaf' || !(setting.value instanceof Reference)) return;
  const isDefault = setting.source === 'default';
  scope.context.uses?.services.push({ path: scope.path, reference: setting.value.node, type: serviceType, isDefault });
}

export function normalizeCode(spec: OptionSpec, setting: Setting, scope: OptionScope): Setting {
  const value = setting.kind === 'leaf' ? setting.value : undefined;
  const location = scope.originOf(setting);
  const isText = typeof value === 'string' && value !== '';
  if (!isText && toValue(value, location).kind !== 'constant') return scope.mustBe(describeType(spec), setting);
  const code = codeRef(value, location);
  return leaf(
    new CodeReference({ kind: 'constant', code, location: value instanceof Wire ? code.location : location }),
    setting,
  );
}

export function normalizePath(spec: OptionSpec, setting: Setting, scope: OptionScope): Setting {
  const written = setting.kind === 'leaf' && setting.value !== null ? (setting.text ?? setting.value) : undefined;
  if (written instanceof URL && written.protocol === 'file:')
    return movable(escapePercent(fileURLToPath(written)), setting, scope);
  if (typeof written !== 'string' || written === '') return scope.mustBe(describeType(spec), setting);
  return resolvePath(written, setting, scope);
}

/** A path that starts with a variable may be absolute, and so is left as it is. */
export function resolvePath(text: string, setting: Setting, scope: OptionScope): Setting {
  if (path.isAbsolute(text) || text.startsWith('%env(')) return leaf(text, setting);
  const { projectDir = process.cwd() } = scope.context;
  const { file } = scope.originOf(setting);
  const fromProject = text.startsWith(`%${PROJECT_DIR}%`);
  const start = escapePercent(fromProject || !file ? projectDir : path.dirname(file));
  return movable(path.resolve(start, fromProject ? `./${text.slice(PROJECT_DIR.length + 2)}` : text), setting, scope);
}

function movable(absolute: string, setting: Setting, scope: OptionScope): Setting {
  scope.context.uses?.paths.add(absolute);
  return leaf(absolute, setting);
}
