import { sideBySide } from '../analysis/batches.js';
import type { TypeInfo } from '../analysis/type-info.js';
import type { Reflection } from '../execution/reflection.js';
import { exportPathOf, GLOBAL_MODULE } from '../model/code.js';
import { TypeRef } from '../model/type-ref.js';
import { fail } from '../support/fault.js';
import { isDeclarationFile } from '../support/file-kinds.js';
import { compiledName } from '../support/relative-specifier.js';
import { plainLocation, type SourceLocation } from '../support/source-location.js';

/** Ends a type that holds itself. */
const MAX_DEPTH = 6;

/** A type, and what the type parameters in it stand for. */
export interface BoundType {
  readonly type: TypeInfo;
  readonly taken?: ReadonlyMap<TypeInfo['type'], TypeInfo['type']>;
}

/** `find` gives the same type again, from whatever program there then is. */
export function typeRefOf(given: BoundType, find: () => BoundType, reflection: Reflection, depth = 0): TypeRef {
  const parts = (of: (whole: TypeInfo) => TypeInfo[]): TypeRef[] => {
    const inside = (whole: BoundType): BoundType[] =>
      of(substituted(whole)).map((type) => ({ type, taken: whole.taken }));
    return sideBySide(depth < MAX_DEPTH ? inside(given) : [], (part, at) =>
      typeRefOf(part, () => inside(find())[at]!, reflection, depth + 1),
    );
  };
  const type = substituted(given);
  const { label, name, declaredKey } = type;
  const args = parts(({ typeArguments }) => typeArguments);
  const variants = type.type.isUnionType() && label !== 'boolean' ? parts((each) => each.variants) : [];
  const isOpen = given.taken !== undefined && given.taken.size > 0 && type.isGeneric;
  const text =
    isOpen && args.length > 0
      ? `${name}<${args.join(', ')}>`
      : isOpen && variants.length > 0
        ? variants.join(' | ')
        : label;
  return new TypeRef(
    {
      name: name ?? text,
      arguments: args,
      text,
      key: name === undefined ? undefined : declaredKey,
      isClass: type.isClassInstance,
      variants,
    },
    {
      find,
      reference: () => referenceTo(substituted(find()), reflection),
      location: () => placeOf(substituted(find())),
    },
  );
}

export function substituted({ type, taken }: BoundType): TypeInfo {
  return type.about(taken?.get(type.type) ?? type.type);
}

/** For a parameter that declares no type. */
export function anyRef(): TypeRef {
  const facts = { name: 'any', arguments: [], text: 'any', key: undefined, isClass: false, variants: [] };
  const find = (): never =>
    fail('INVALID_ARGUMENT', 'This parameter has no type to look for.', undefined, 'Declare one.');
  return new TypeRef(facts, { find, reference: () => undefined, location: () => undefined });
}

function placeOf({ location }: TypeInfo): SourceLocation | undefined {
  return location && plainLocation(location);
}

/** By an absolute path, since the bundle that uses it may not be able to import the type's package by name. */
function referenceTo({ site }: TypeInfo, { project }: Reflection): string | undefined {
  if (!site || site.module === GLOBAL_MODULE) return undefined;
  const { module, packageSpecifier } = site;
  const compiled = isDeclarationFile(module) ? project.files.realFile(compiledName(module)) : module;
  return `${compiled ?? packageSpecifier ?? module}#${exportPathOf(site)}`;
}
