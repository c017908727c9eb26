import type { ClassLikeDeclaration, ConstructorDeclaration, Node } from 'typescript/ast';
import type { Type } from 'typescript/sync';
import { isDeclarationFile } from '../support/file-kinds.js';
import { memo } from '../support/memo.js';
import { sideBySide } from './batches.js';
import { doubtAt, readConstant } from './read-constant.js';
import type { Reading } from './reading.js';
import { bare, descendantsOf, fileOf, hasModifier, initializerOf, isAssignment, nameOfNode } from './syntax.js';
import { ancestryOf, classNodeOf } from './type-names.js';
import { ast, ts } from './typescript.js';

/** The source of a class, then that of each class that it extends, mixins included. */
export function classNodesOf(instance: Type): ClassLikeDeclaration[] {
  const nodes = new Set<ClassLikeDeclaration>();
  const visit = (type: Type): void => {
    if (type.isIntersectionType()) return void sideBySide(type.getTypes(), visit);
    const node = classNodeOf(type.getSymbol());
    if (!node || nodes.has(node)) return;
    nodes.add(node);
    const declared = type.isTypeReference() ? type.getTarget() : type;
    if (node.heritageClauses) sideBySide(declared.getBaseTypes() ?? [], visit);
  };
  visit(instance);
  return [...nodes];
}

/** Whether a constructor hands all its arguments on to its parent's, as compilers and wrappers write. */
export function handsOnArguments({ body, parameters }: ConstructorDeclaration): boolean {
  const handed = nameOfNode(parameters[0]) ?? 'arguments';
  return (body ? descendantsOf(body) : []).some((each) => {
    if (!ast.isCallExpression(each) || each.expression.kind !== ast.SyntaxKind.SuperKeyword) return false;
    const [only, more] = each.arguments;
    return only && !more && ast.isSpreadElement(only) && bare(only.expression).getText() === handed;
  });
}

/** Whether instances have a member, once built and after the methods `called`. `unknown` where code could add it. */
export function hasMember(
  reading: Reading,
  type: Type,
  name: string,
  called: readonly string[],
): 'yes' | 'no' | 'unknown' {
  if (type.getProperty(name)) return 'yes';
  const nodes = classNodesOf(type);
  const isOpen =
    nodes.length === 0 ||
    !ancestryOf(reading, type).isComplete ||
    type.getStringIndexType() !== undefined ||
    nodes.some((node) => isDeclarationFile(fileOf(node)) || node.modifiers?.some(ast.isDecorator)) ||
    codeThatRuns(nodes, called).some((node) => mayAddMember(reading, node));
  return isOpen ? 'unknown' : 'no';
}

/** The members of an instance that are assigned or called, once it is built and the methods `called` have run. */
export function membersReached(type: Type, called: readonly string[]): Set<string> {
  const uses = codeThatRuns(classNodesOf(type), called).filter(ast.isPropertyAccessExpression);
  const isReached = (use: Node): boolean =>
    isAssignment(use.parent)
      ? use.parent.left === use
      : ast.isCallExpression(use.parent) && use.parent.expression === use;
  return new Set(uses.filter((use) => isThis(use.expression) && isReached(use)).map(({ name }) => name.getText()));
}

/** The constructors, the fields' initial values, the methods `called`, and the methods that any of those name. */
function codeThatRuns(classes: readonly ClassLikeDeclaration[], called: readonly string[]): Node[] {
  const members = classes
    .flatMap((node) => [...node.members])
    .filter((each) => !hasModifier(each, ts.ModifierFlags.Static));
  const running = new Set(
    members.filter((each) => !ast.isMethodDeclaration(each) || called.includes(each.name.getText())),
  );
  const methods = new Map<string | undefined, (typeof members)[number][]>();
  for (const each of members.filter(ast.isMethodDeclaration)) memo(methods, each.name.getText(), () => []).push(each);
  const nodes = [];
  for (const member of running) {
    for (const node of descendantsOf(member)) {
      nodes.push(node);
      const name = ast.isPropertyAccessExpression(node) ? node.name.getText() : undefined;
      for (const each of methods.get(name) ?? []) running.add(each);
    }
  }
  return nodes;
}

/** It lets `this` out of sight, assigns a member by a computed name, or returns another object from the constructor. */
function mayAddMember({ checker }: Reading, node: Node): boolean {
  if (ast.isReturnStatement(node))
    return node.expression !== undefined && ast.isConstructorDeclaration(functionAround(node));
  if (!isThis(node)) return false;
  const { parent } = node;
  if (!ast.isElementAccessExpression(parent))
    return !ast.isPropertyAccessExpression(parent) && !ast.isReturnStatement(parent);
  return (
    isAssignment(parent.parent) &&
    !(checker.getTypeAtLocation(parent.argumentExpression).flags & ts.TypeFlags.ESSymbolLike)
  );
}

function functionAround(node: Node): Node {
  return ast.isFunctionLike(node.parent) || ast.isSourceFile(node.parent) ? node.parent : functionAround(node.parent);
}

/** What a static method with no arguments gives; `undefined` if there is none. Throws `Doubt` if it has to run. */
export function readStaticResult(reading: Reading, classType: Type, name: string): { value: unknown } | undefined {
  const symbol = classType.getProperty(name);
  const declaration = symbol?.valueDeclaration?.resolve();
  if (!symbol || !declaration || reading.typeOf(symbol).getCallSignatures().length === 0) return undefined;
  const method = initializerOf(declaration) ?? declaration;
  const { body } = method as { body?: Node };
  const [only, more] = body && ast.isBlock(body) ? body.statements : [];
  const returned = only && !more && ast.isReturnStatement(only) ? only.expression : body;
  const isAsync = hasModifier(method, ts.ModifierFlags.Async);
  if (!returned || !ast.isExpression(returned) || isAsync || descendantsOf(returned).some(isThis))
    throw doubtAt((declaration as { name?: Node }).name ?? declaration, 'has to run to give its result');
  return { value: readConstant(reading, returned) };
}

/** A subclass may give `this.x` another value. */
export function isThis({ kind }: Node): boolean {
  return kind === ast.SyntaxKind.ThisKeyword;
}
