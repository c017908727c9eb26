import type { BindingElement, Node, ParameterDeclaration } from 'typescript/ast';
import type { Signature, Symbol, Type } from 'typescript/sync';
import { once } from '../support/memo.js';
import { sideBySide } from './batches.js';
import { readInjection } from './foreign/read-injection.js';
import { importedNameAt } from './imported-names.js';
import type { Reading } from './reading.js';
import type { Members, Parameter, Slot } from './signature.js';
import { hasModifier, locationOf, textOfName } from './syntax.js';
import { TypeInfo } from './type-info.js';
import { ast, ts } from './typescript.js';

const { ElementFlags, ModifierFlags, SymbolFlags, TypeFlags } = ts;
const { SyntaxKind } = ast;
const UNTYPED: Slot = { optional: false, nullable: false };

/** `implemented` are the parameters of the function itself, where `signature` is that of the variable that holds it. */
export function readParameters(
  reading: Reading,
  signature: Signature,
  implemented?: readonly ParameterDeclaration[],
): Parameter[] {
  const symbols = signature.getParameters();
  const read = sideBySide(symbols, (symbol, at) => {
    const node = parameterNode(symbol.valueDeclaration?.resolve());
    const type = reading.typeOf(symbol);
    const rest = signature.hasRestParameter && at === symbols.length - 1;
    if (rest && type.isTupleType()) return spread(reading, type, node);
    return readParameter(reading, type, symbol.name, node, implemented?.[at] ?? node, rest);
  });
  return read.flat();
}

function parameterNode(node: Node | undefined): ParameterDeclaration | undefined {
  return node && ast.isParameterDeclaration(node) ? node : undefined;
}

function readParameter(
  reading: Reading,
  type: Type,
  symbolName: string | undefined,
  node: ParameterDeclaration | undefined,
  implemented: ParameterDeclaration | undefined,
  rest = false,
): Parameter {
  const pattern = implemented && ast.isObjectBindingPattern(implemented.name) ? implemented.name.elements : undefined;
  // A type that the checker infers from a default value describes that value, and asks for no service.
  const isInferred = node?.initializer !== undefined || (node !== undefined && isInferredFromPattern(reading, node));
  const isUntyped = node && !node.type && (isInferred || (type.flags & TypeFlags.Any) !== 0);
  const slot = isUntyped ? UNTYPED : slotOf(reading, type, node?.type);
  return {
    type: slot.type,
    nullable: slot.nullable,
    name: node && ast.isBindingPattern(node.name) ? undefined : symbolName,
    optional: slot.optional || node?.questionToken !== undefined,
    hasDefault: implemented?.initializer !== undefined,
    rest,
    isDestructured: pattern !== undefined,
    members: once(() => membersOf(reading, slot.type, pattern)),
    written: () => node?.type?.getText(),
    importedName: type.isErrorType() && node?.type ? importedNameAt(node.type) : undefined,
    foreignToken: () => node && readInjection(reading, node)?.token,
    location: implemented && locationOf(implemented.name),
  };
}

function isInferredFromPattern({ checker }: Reading, node: ParameterDeclaration): boolean {
  if (node.type || !ast.isBindingPattern(node.name)) return false;
  const { parent } = node;
  return !(ast.isArrowFunction(parent) || ast.isFunctionExpression(parent)) || !checker.getContextualType(parent);
}

/** `...args: [db: Db, log?: Log]` is two parameters. */
function spread(reading: Reading, type: Type, rest: ParameterDeclaration | undefined): Parameter[] {
  if (!type.isTupleType()) return [];
  const { elementFlags, labeledElementDeclarations } = type.getTarget();
  return reading.checker
    .getTypeArguments(type)
    .slice(0, elementFlags.length)
    .map((element, at) => {
      const label = labeledElementDeclarations?.[at]?.resolve();
      const node = parameterNode(label);
      const parameter = readParameter(reading, element, textOfName(label?.name), node, node);
      const location = parameter.location ?? (rest && locationOf(rest.name));
      if (elementFlags[at]! & ElementFlags.Variable)
        return { ...parameter, rest: true, isRepeated: (elementFlags[at]! & ElementFlags.Rest) !== 0, location };
      return {
        ...parameter,
        optional: parameter.optional || (elementFlags[at]! & ElementFlags.Optional) !== 0,
        location,
      };
    });
}

/** `written` is the type's source, which is all that shows `null` and `undefined` where the checks for them are off. */
export function slotOf(reading: Reading, type: Type, written: Node | undefined): Slot {
  const variants = type.isUnionType() ? type.getTypes() : [type];
  const allows = (flags: number, keyword: number): boolean =>
    reading.hasStrictNulls ? variants.some((each) => each.flags & flags) : mentions(reading, written, keyword);
  return {
    type: TypeInfo.of(reading, type),
    optional: allows(TypeFlags.Undefined | TypeFlags.Void, SyntaxKind.UndefinedKeyword),
    nullable: allows(TypeFlags.Null, SyntaxKind.NullKeyword),
  };
}

function mentions(reading: Reading, node: Node | undefined, keyword: number, depth = 0): boolean {
  if (!node || depth > 8) return false;
  const inside = (inner: Node | undefined): boolean => mentions(reading, inner, keyword, depth + 1);
  if (ast.isUnionTypeNode(node)) return node.types.some(inside);
  if (ast.isParenthesizedTypeNode(node)) return inside(node.type);
  if (ast.isLiteralTypeNode(node)) return inside(node.literal);
  if (!ast.isTypeReferenceNode(node)) return (node.kind as number) === keyword;
  if (textOfName(node.typeName) === 'Promise') return inside(node.typeArguments?.[0]);
  const symbol = reading.symbolAt(node.typeName);
  const alias = symbol && symbol.flags & SymbolFlags.TypeAlias ? symbol.declarations[0]?.resolve() : undefined;
  return alias !== undefined && ast.isTypeAliasDeclaration(alias) && inside(alias.type);
}

function membersOf(
  reading: Reading,
  declared: TypeInfo | undefined,
  pattern: readonly BindingElement[] | undefined,
): Members | undefined {
  const info = declared?.present();
  const isObject = info !== undefined && !info.isPrimitive && !info.isAny && info.form.kind === 'other';
  const properties = isObject ? info.type.getProperties() : [];
  if (!pattern && (!isObject || !canBeWritten(info, properties))) return undefined;

  const named = new Map((pattern ?? []).map((each) => [textOfName(each.propertyName ?? each.name), each]));
  const takesAll = !pattern || pattern.some((each) => each.dotDotDotToken);
  const wanted = properties.filter(({ name }) => takesAll || named.has(name));
  const all = sideBySide(wanted, (symbol) => readMember(reading, symbol, named.get(symbol.name)));
  for (const [name, element] of named) {
    if (name === undefined || element.dotDotDotToken || all.some((member) => member.name === name)) continue;
    const hasDefault = element.initializer !== undefined;
    // An index signature, or an import that leads nowhere, gives every name a type.
    const type = info?.isUnresolved ? info : info?.form.kind === 'record' ? info.form.item : undefined;
    all.push({ ...UNTYPED, type, name, hasDefault, rest: false, location: locationOf(element) });
  }
  const isPartial = properties.some((each) => !wanted.includes(each) && !(each.flags & SymbolFlags.Optional));
  return { all, isPartial: isPartial || info?.isClassInstance === true };
}

/** Whether an object literal could be of this type, and be all that it describes. */
function canBeWritten(
  { type, isData, isWrittenInPlace, isClassInstance, isCallable }: TypeInfo,
  properties: readonly Symbol[],
): boolean {
  if (
    type.isUnionType() ||
    type.isTupleType() ||
    isClassInstance ||
    (type.getSymbol()?.flags ?? 0) & SymbolFlags.Module ||
    isCallable
  )
    return false;
  if (isWrittenInPlace) return true;
  const isBehaviour = ({ flags }: Symbol): boolean => (flags & (SymbolFlags.Method | SymbolFlags.Accessor)) !== 0;
  return properties.length > 0 && !properties.some(isBehaviour) && !(isData && type.isTypeReference());
}

/** A member of an object or a class, as a parameter that autowiring can fill. */
export function readMember(reading: Reading, symbol: Symbol, element?: BindingElement): Parameter {
  const node = symbol.declarations[0]?.resolve();
  const written = (node as { type?: Node } | undefined)?.type;
  const slot = slotOf(reading, reading.typeOf(symbol), written);
  const pattern = element?.name && ast.isObjectBindingPattern(element.name) ? element.name.elements : undefined;
  const place = (node as { name?: Node } | undefined)?.name ?? element;
  return {
    type: slot.type,
    nullable: slot.nullable,
    name: symbol.name,
    optional: slot.optional || (symbol.flags & SymbolFlags.Optional) !== 0,
    hasDefault: element?.initializer !== undefined,
    rest: false,
    isDestructured: pattern !== undefined,
    members: once(() =>
      hasModifier(node, ModifierFlags.Private) ? undefined : membersOf(reading, slot.type, pattern),
    ),
    written: () => written?.getText(),
    importedName: written && slot.type?.type.isErrorType() ? importedNameAt(written) : undefined,
    location: place && locationOf(place),
    takenAt: element && element !== place ? locationOf(element) : undefined,
  };
}
