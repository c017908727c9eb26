import { parseReference } from './reference.js';
import type { NamedType } from './reflection.js';
import { isErased, type Symbols } from './symbols.js';
import type { TypeReader } from './type-reader.js';

/** The type that a reference names, with the key that a parameter of that type has. */
export function typeNamed(
  symbols: Symbols,
  types: TypeReader,
  reference: string,
  fromFile: string,
): NamedType | undefined {
  const { specifier, name, members } = parseReference(reference);
  const exported = symbols.declarationOf(symbols.at(symbols.moduleAt(specifier, fromFile), [name, ...members]));
  const declaration = types.asType(exported);
  if (!exported || !declaration) return undefined;
  const shape = types.readDeclared(declaration)?.shape;
  const [named, ownKey] = [shape?.kind === 'named' ? shape : undefined, types.keyOf(declaration)];
  return {
    key: named?.key ?? ownKey,
    aliasKey: named?.typeArguments && ownKey,
    hasValue: !isErased(exported),
    needsArguments: exported.nodes.some(needsArguments),
  };
}

function needsArguments(node: object): boolean {
  const { typeParameters } = node as { typeParameters?: { params: { default?: unknown }[] } };
  return typeParameters?.params.some((parameter) => !parameter.default) ?? false;
}
