import type { Symbol, Type } from 'typescript/sync';
import type { TypeText } from '../model/code.js';
import { scalarLiteral, typeKey } from '../support/js-syntax.js';
import { sideBySide, together } from './batches.js';
import { exportOfType } from './package-keys.js';
import { readParameters } from './read-parameters.js';
import type { Reading } from './reading.js';
import { isRequired } from './signature.js';
import { ts } from './typescript.js';

const { ElementFlags, SymbolFlags, TypeFlags } = ts;
const ANY = ['any'];
/** Ends a type that holds itself. */
const MAX_DEPTH = 5;

/** A part that no other file could name is written `any`, so that the text always compiles. */
export function writeType(reading: Reading, given: Type, taken: ReadonlyMap<Type, Type>, depth = 0): TypeText {
  const type = taken.get(given) ?? given;
  const write = (inner: Type): TypeText => writeType(reading, inner, taken, depth + 1);
  const named = (symbol: Symbol | undefined, args: readonly Type[]): TypeText | undefined => {
    const site = symbol && exportOfType(reading, symbol);
    return site && (args.length > 0 ? [site, ...joined('<', sideBySide(args, write), ', ', '>')] : [site]);
  };
  if (depth > MAX_DEPTH || type.flags & TypeFlags.AnyOrUnknown) return ANY;
  if (type.flags & TypeFlags.Boolean) return ['boolean'];
  if (type.flags & TypeFlags.EnumLike) return named(type.getSymbol(), []) ?? ANY;
  if (type.isLiteralType()) return [scalarLiteral(type.value)];
  if (type.isIntrinsicType()) return [type.intrinsicName];
  const alias = named(type.getAliasSymbol(), type.getAliasTypeArguments());
  if (alias) return alias;
  if (type.isUnionType() || type.isIntersectionType())
    return joined('(', sideBySide(type.getTypes(), write), type.isUnionType() ? ' | ' : ' & ', ')');
  if (!type.isObjectType()) return ANY;
  if (type.isTupleType()) {
    const { elementFlags, readonly } = type.getTarget();
    const items = sideBySide(reading.checker.getTypeArguments(type).slice(0, elementFlags.length), write);
    return elementFlags.every((flags) => flags & ElementFlags.Required)
      ? joined(readonly ? 'readonly [' : '[', items, ', ', ']')
      : ANY;
  }
  if (type.isTypeReference() || type.isClassOrInterface())
    return named(type.getSymbol(), reading.argumentsOf(type)) ?? ANY;

  const [properties, signatures, constructs, indexes] = together(
    () => type.getProperties(),
    () => type.getCallSignatures(),
    () => type.getConstructSignatures(),
    () => type.getIndexInfos(),
  );
  const isPlain = constructs.length + indexes.length === 0;
  if (!isPlain || properties.some(({ name }) => name.startsWith('__@'))) return ANY;
  const members = sideBySide(properties, (member) => [
    `${typeKey(member.name)}${member.flags & SymbolFlags.Optional ? '?' : ''}: `,
    ...write(reading.typeOf(member)),
  ]);
  const calls = sideBySide(signatures, (signature) => {
    const all = readParameters(reading, signature);
    const required = all.findLastIndex(isRequired);
    const parameters = all.map((each, at) => [
      each.rest ? `...arg${at}: ` : `arg${at}${at > required ? '?' : ''}: `,
      ...(each.type && !each.isRepeated ? write(each.type.type) : ANY),
    ]);
    return [...joined('(', parameters, ', ', '): '), ...write(signature.getReturnType())];
  });
  return joined('{ ', [...calls, ...members], '; ', ' }');
}

function joined(open: string, items: readonly TypeText[], separator: string, close: string): TypeText {
  return [open, ...items.flatMap((item, at) => (at > 0 ? [separator, ...item] : item)), close];
}
