import type { ArrowFunction, FunctionExpression, Node } from 'typescript/ast';
import type { Signature as CallSignature, Symbol, Type } from 'typescript/sync';
import { classNodesOf } from './read-class.js';
import { readParameters, slotOf } from './read-parameters.js';
import type { Reading } from './reading.js';
import type { Parameter, Signature } from './signature.js';
import { bare, descendantsOf, hasModifier, initializerOf, isClassNode, locationOf, nameOfNode } from './syntax.js';
import { TypeInfo } from './type-info.js';
import { classGivenToMixin } from './type-names.js';
import { ast, ts } from './typescript.js';

const { ModifierFlags, TypeFlags } = ts;

/** The constructor of the class whose own type this is. */
export function readConstructor(reading: Reading, type: Type): Signature | undefined {
  const signatures = type.getConstructSignatures();
  // In JavaScript a plain function can be a class.
  if (signatures.length === 0) return withoutResult(readSignatures(reading, type.getCallSignatures()));
  const node = signatures[0]!.declaration?.resolve();
  const own = readSignatures(reading, signatures)!;
  const instance = instanceOf(reading, type);
  const parent = signatures.length === 1 ? parentPassedTo(reading, node, own.parameters) : undefined;
  const inherited = (parent && readConstructor(reading, parent)) ?? constructorBehindMixin(instance, node, own);
  const { parameters, overloads, declaredBy } = inherited ?? { ...own, declaredBy: node && nameOfNode(node.parent) };
  return {
    ...own,
    parameters,
    overloads,
    declaredBy,
    isBorrowed: inherited !== undefined && !takesAnything(own.parameters),
    returns: { type: instance, optional: false, nullable: false },
  };
}

/** A mixin that takes `any` hides the constructor of the class that it is given. */
function constructorBehindMixin(
  instance: TypeInfo | undefined,
  node: Node | undefined,
  own: Signature,
): Signature | undefined {
  const isBlank = takesAnything(own.parameters) || (!node && own.parameters.length === 0);
  if (!instance || !isBlank || instance.hasKnownAncestry) return undefined;
  const [given] = classNodesOf(instance.type).flatMap((each) => classGivenToMixin(instance.reading, each) ?? []);
  return given && readConstructor(instance.reading, given);
}

function withoutResult(signature: Signature | undefined): Signature | undefined {
  return signature && { ...signature, returns: undefined };
}

/** The type of the instances of the class whose own type this is. */
export function instanceOf(reading: Reading, type: Type): TypeInfo | undefined {
  const signatures = type.getConstructSignatures();
  const generic = signatures.find((signature) => signature.typeParameters?.length);
  const instance = (generic ?? signatures[0])?.getReturnType();
  const prototype = generic && type.getProperty('prototype');
  return instance && TypeInfo.of(reading, instance, prototype && reading.typeOf(prototype));
}

/** The parent class of a constructor that takes anything and hands it all on, as compilers and wrappers write. */
function parentPassedTo(reading: Reading, node: Node | undefined, parameters: readonly Parameter[]): Type | undefined {
  if (!node || !ast.isConstructorDeclaration(node) || !node.body || !isClassNode(node.parent)) return undefined;
  if (parameters.length > 0 && !takesAnything(parameters)) return undefined;
  const parent = node.parent.heritageClauses?.find(({ token }) => token === ast.SyntaxKind.ExtendsKeyword)?.types[0];
  if (!parent || !ast.isExpressionWithTypeArguments(parent)) return undefined;
  const handed = nameOfNode(node.parameters[0]) ?? 'arguments';
  const handsOn = descendantsOf(node.body).some((each) => {
    if (!ast.isCallExpression(each) || each.expression.kind !== ast.SyntaxKind.SuperKeyword) return false;
    const [only, more] = each.arguments;
    return only && !more && ast.isSpreadElement(only) && bare(only.expression).getText() === handed;
  });
  return handsOn ? reading.checker.getTypeAtLocation(parent.expression) : undefined;
}

function takesAnything([first]: readonly Parameter[]): boolean {
  const form = first?.rest ? first.type?.form : undefined;
  return first?.rest === true && (!first.type || first.type.isAny || (form?.kind === 'array' && form.item.isAny));
}

/** `symbol` is the variable or property that holds the function, if one does. */
export function readFunction(reading: Reading, type: Type, symbol?: Symbol): Signature | undefined {
  const declaration =
    symbol && !(symbol.flags & ts.SymbolFlags.Function) ? symbol.valueDeclaration?.resolve() : undefined;
  const value = initializerOf(declaration);
  const own = value && (ast.isArrowFunction(value) || ast.isFunctionExpression(value)) ? value : undefined;
  const declared = readSignatures(reading, TypeInfo.of(reading, type).present().type.getCallSignatures(), own);
  const isBlank = !declared || takesAnything(declared.parameters);
  // The variable's type may say less than the function that it holds.
  if (own && isBlank) return readSignatures(reading, [reading.checker.getSignatureFromDeclaration(own)]);
  if (!isBlank || !value || !ast.isCallExpression(value)) return declared;

  const needsArguments = (wrapped: Type): boolean =>
    readSignatures(reading, wrapped.getCallSignatures())?.parameters.some(
      ({ optional, hasDefault, rest }) => !optional && !hasDefault && !rest,
    ) === true;
  if (!value.arguments.some((each) => needsArguments(reading.checker.getTypeAtLocation(each)))) return declared;
  return { parameters: [], overloads: [], ...declared, hidesParameters: true, location: locationOf(value) };
}

/** A method of an instance; or, with no name, the instance itself as a function. */
export function readMethod({ reading, type }: TypeInfo, name: string | undefined): Signature | undefined {
  if (name === undefined) return readFunction(reading, type);
  const symbol = type.getProperty(name);
  return symbol && readFunction(reading, reading.typeOf(symbol), symbol);
}

function readSignatures(
  reading: Reading,
  signatures: readonly CallSignature[],
  implementation?: ArrowFunction | FunctionExpression,
): Signature | undefined {
  const [first] = signatures;
  if (!first) return undefined;
  const overloads = signatures
    .map((signature) => readParameters(reading, signature, implementation && [...implementation.parameters]))
    .sort((a, b) => b.length - a.length);
  const fewest = Math.min(...overloads.map((each) => each.filter(({ optional, rest }) => !optional && !rest).length));
  const isGeneric = signatures.some((signature) => signature.typeParameters?.length);
  const node = first.declaration?.resolve();
  return {
    parameters: overloads[0]!.map((each, at) =>
      overloads.length > 1 && at >= fewest ? { ...each, optional: true } : each,
    ),
    overloads,
    isGeneric,
    visibility: visibilityOf(node),
    isAsync: hasModifier(implementation ?? node, ModifierFlags.Async),
    dependsOnArguments: isGeneric || signatures.length > 1,
    location: node && locationOf(node),
    get returns() {
      const [result, ...others] = signatures.map((signature) => signature.getReturnType());
      if (result!.flags & TypeFlags.Any || others.some((other) => other !== result)) return undefined;
      return slotOf(reading, result!, (node as { type?: Node } | undefined)?.type);
    },
    get hasLostResult() {
      return TypeInfo.of(reading, first.getReturnType()).isUnresolved;
    },
    get statesResult() {
      return node !== undefined && statesResult(node);
    },
  };
}

function visibilityOf(node: Node | undefined): Signature['visibility'] {
  if (hasModifier(node, ModifierFlags.Private)) return 'private';
  return hasModifier(node, ModifierFlags.Protected) ? 'protected' : undefined;
}

function statesResult(node: Node): boolean {
  const { type, body } = node as { type?: Node; body?: Node };
  const isComputed = (each: Node): boolean => ast.isTypeQueryNode(each) || ast.isIndexedAccessTypeNode(each);
  if (type)
    return !descendantsOf(
      type,
      (each) => !ast.isTypeReferenceNode(each) || /^(?:Promise|ReturnType|InstanceType|Awaited)\b/.test(each.getText()),
    ).some(isComputed);
  const returned =
    body && ast.isBlock(body)
      ? descendantsOf(body)
          .filter(ast.isReturnStatement)
          .map((each) => each.expression)
      : [body];
  return returned.length === 1 && returned[0] !== undefined && ast.isNewExpression(returned[0]);
}
