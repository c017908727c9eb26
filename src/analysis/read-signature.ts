import type { ArrowFunction, FunctionExpression, Node } from 'typescript/ast';
import type { Signature as CallSignature, Symbol, Type } from 'typescript/sync';
import { sideBySide } from './batches.js';
import { classNodesOf, handsOnArguments, isThis } from './read-class.js';
import { readParameters, slotOf } from './read-parameters.js';
import type { Reading } from './reading.js';
import { isRequired, type Method, type Parameter, type Signature } from './signature.js';
import {
  descendantsOf,
  extendedBy,
  hasModifier,
  initializerOf,
  isClassNode,
  locationOf,
  nameOfNode,
} from './syntax.js';
import { TypeInfo } from './type-info.js';
import { classGivenToMixin } from './type-names.js';
import { ast, ts } from './typescript.js';

const { ModifierFlags, TypeFlags } = ts;

/** The constructor of the class whose own type this is. */
export function readConstructor(reading: Reading, type: Type): Signature | undefined {
  const signatures = type.getConstructSignatures();
  // In JavaScript a plain function can be a class.
  if (signatures.length === 0) return readSignatures(reading, type.getCallSignatures());
  const node = signatures[0]!.declaration?.resolve();
  const own = readSignatures(reading, signatures)!;
  const parent = signatures.length === 1 ? parentPassedTo(reading, node, own.parameters) : undefined;
  const inherited = (parent && readConstructor(reading, parent)) ?? constructorBehindMixin(reading, type, node, own);
  if (!inherited) return Object.assign(own, { declaredBy: node && nameOfNode(node.parent), isBorrowed: false });
  const { parameters, overloads, declaredBy } = inherited;
  return { ...own, parameters, overloads, declaredBy, isBorrowed: !takesAnything(own.parameters) };
}

/** A mixin that takes `any` hides the constructor of the class that it is given. */
function constructorBehindMixin(
  reading: Reading,
  type: Type,
  node: Node | undefined,
  own: Signature,
): Signature | undefined {
  const isBlank = takesAnything(own.parameters) || (!node && own.parameters.length === 0);
  const instance = isBlank ? instanceOf(reading, type) : undefined;
  if (!instance || instance.hasKnownAncestry) return undefined;
  const [given] = classNodesOf(instance.type).flatMap((each) => classGivenToMixin(reading, each) ?? []);
  return given && readConstructor(reading, given);
}

/** Whether a plain function gives a result, as against being a constructor in the style of ES5. */
export function isOnlyCalled(reading: Reading, symbol: Symbol): boolean {
  const type = reading.typeOf(symbol);
  const [signature] = type.getConstructSignatures().length > 0 ? [] : type.getCallSignatures();
  if (!signature || signature.getReturnType().flags & (TypeFlags.Void | TypeFlags.Undefined)) return false;
  const bodies = symbol.declarations.flatMap((each) => initializerOf(each.resolve()) ?? each.resolve() ?? []);
  const hasOwnThis = (node: Node): boolean =>
    isClassNode(node) || (ast.isFunctionLike(node) && !ast.isArrowFunction(node));
  const isNewTarget = (node: Node): boolean => ast.isMetaProperty(node) && node.name.text === 'target';
  const nodes = bodies.flatMap((body) => descendantsOf(body, (node) => !hasOwnThis(node)));
  return !nodes.some((node) => isThis(node) || isNewTarget(node));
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
  const parent = extendedBy(node.parent);
  return parent && handsOnArguments(node) ? reading.checker.getTypeAtLocation(parent.expression) : undefined;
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
  // The signature of `wrap(connect)` may be that of `connect`, whose `async` says nothing of the wrapper.
  if (declared && !own && declaration && !ast.isMethodDeclaration(declaration)) declared.isAsync = undefined;
  const isBlank = !declared || takesAnything(declared.parameters);
  // The variable's type may say less than the function that it holds.
  if (own && isBlank) return readSignatures(reading, [reading.checker.getSignatureFromDeclaration(own)]);
  if (!isBlank || !value || !ast.isCallExpression(value)) return declared;

  const needsArguments = (wrapped: Type): boolean =>
    readSignatures(reading, wrapped.getCallSignatures())?.parameters.some(isRequired) === true;
  if (!value.arguments.some((each) => needsArguments(reading.checker.getTypeAtLocation(each)))) return declared;
  return { parameters: [], overloads: [], ...declared, hidesParameters: true, location: locationOf(value) };
}

/** A method of an instance; or, with no name, the instance itself as a function. */
export function readMethod({ reading, type }: TypeInfo, name: string | undefined): Signature | undefined {
  if (name === undefined) return readFunction(reading, type);
  const symbol = type.getProperty(name);
  return symbol && readFunction(reading, reading.typeOf(symbol), symbol);
}

/** The public methods of an instance. A function that the constructor is given as a parameter is not one. */
export function readMethods(instance: TypeInfo): Method[] {
  return sideBySide(instance.isPrimitive ? [] : instance.type.getProperties(), ({ name, declarations }) => {
    const node = declarations[0]?.resolve();
    const isOther =
      node && (visibilityOf(node) ?? (ast.isParameterDeclaration(node) || ast.isGetAccessorDeclaration(node)));
    const signature = isOther || /^(?:__[@#]|#)/.test(name) ? undefined : readMethod(instance, name);
    return signature ? { name, signature } : [];
  }).flat();
}

function readSignatures(
  reading: Reading,
  signatures: readonly CallSignature[],
  implementation?: ArrowFunction | FunctionExpression,
): Signature | undefined {
  const [first] = signatures;
  if (!first) return undefined;
  const overloads = sideBySide(signatures, (signature) =>
    readParameters(reading, signature, implementation && [...implementation.parameters]),
  ).sort((a, b) => b.length - a.length);
  const fewest = Math.min(...overloads.map((each) => each.filter(({ optional, rest }) => !optional && !rest).length));
  const isGeneric = signatures.some((signature) => signature.typeParameters?.length);
  const node = first.declaration?.resolve();
  const written = (implementation ?? node) as (Node & { body?: Node }) | undefined;
  return {
    parameters: overloads[0]!.map((each, at) =>
      overloads.length > 1 && at >= fewest ? { ...each, optional: true } : each,
    ),
    overloads,
    isGeneric,
    typeParameters: () => (signatures.find((each) => each.typeParameters?.length) ?? first).getTypeParameters(),
    visibility: visibilityOf(node),
    isAsync: written?.body && hasModifier(written, ModifierFlags.Async),
    dependsOnArguments: isGeneric || signatures.length > 1,
    location: node && locationOf(node),
    returns() {
      const [result, ...others] = sideBySide(signatures, (signature) => signature.getReturnType());
      if (result!.flags & TypeFlags.Any || others.some((other) => other !== result)) return undefined;
      return slotOf(reading, result!, (node as { type?: Node } | undefined)?.type);
    },
    firstResult: () => TypeInfo.of(reading, first.getReturnType()),
    statesResult: () => node !== undefined && statesResult(node),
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
