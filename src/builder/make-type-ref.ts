import { sideBySide } from '../analysis/batches.js';
import type { TypeInfo } from '../analysis/type-info.js';
import type { Reflection } from '../execution/reflection.js';
import { GLOBAL_MODULE } from '../model/code.js';
import { TypeRef } from '../model/type-ref.js';
import { fail } from '../support/fault.js';
import { isDeclarationFile } from '../support/file-kinds.js';
import { compiledName } from '../support/relative-specifier.js';

/** Ends a type that holds itself. */
const MAX_DEPTH = 6;

/** `find` gives the same type again, from whatever program there then is. */
export function typeRefOf(type: TypeInfo, find: () => TypeInfo, reflection: Reflection, depth = 0): TypeRef {
  const parts = (of: (whole: TypeInfo) => TypeInfo[]): TypeRef[] =>
    sideBySide(depth < MAX_DEPTH ? of(type) : [], (part, at) =>
      typeRefOf(part, () => of(find())[at]!, reflection, depth + 1),
    );
  const { label: text, name, key } = type;
  const isUnion = type.type.isUnionType() && text !== 'boolean';
  return new TypeRef(
    {
      name: name ?? text,
      arguments: parts(({ typeArguments }) => typeArguments),
      text,
      key: name === undefined ? undefined : key,
      isClass: type.isClassInstance,
      variants: isUnion ? parts(({ variants }) => variants) : [],
    },
    { find, reference: () => referenceTo(find(), reflection) },
  );
}

/** For a parameter that declares no type. */
export function anyRef(): TypeRef {
  const facts = { name: 'any', arguments: [], text: 'any', key: undefined, isClass: false, variants: [] };
  const find = (): never =>
    fail('INVALID_ARGUMENT', 'This parameter has no type to look for.', undefined, 'Declare one.');
  return new TypeRef(facts, { find, reference: () => undefined });
}

/** By an absolute path, since the bundle that uses it may not be able to import the type's package by name. */
function referenceTo({ site }: TypeInfo, { project }: Reflection): string | undefined {
  if (!site || site.module === GLOBAL_MODULE) return undefined;
  const { module, packageSpecifier, name, members } = site;
  const compiled = isDeclarationFile(module) ? project.files.realFile(compiledName(module)) : module;
  return `${compiled ?? packageSpecifier ?? module}#${[name, ...members].join('.')}`;
}
