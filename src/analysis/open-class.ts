// The ways in which a class can be more, when it runs, than its type shows.
import type { ClassLikeDeclaration, Expression, Node, SourceFile } from 'typescript/ast';
import type { Type } from 'typescript/sync';
import { isDeclarationFile } from '../support/file-kinds.js';
import { memo } from '../support/memo.js';
import { compiledName } from '../support/relative-specifier.js';
import type { Doubt } from './doubt.js';
import { importedNameAt } from './imported-names.js';
import { classNodesOf, handsOnArguments } from './read-class.js';
import { doubtAt } from './read-constant.js';
import { bare, descendantsOf, extendedBy, fileOf, isAssignment, isRead, nameOfNode } from './syntax.js';
import type { TypeInfo } from './type-info.js';
import { ast, ts } from './typescript.js';

export interface LostBase {
  readonly doubt: Doubt;
  /** As the `extends` clause has it. */
  readonly written: string;
  /** `package#Name`, if it is imported from a package. */
  readonly importedName?: string;
  /** How many classes come before it in the line. */
  readonly depth: number;
}

const handovers = new WeakMap<SourceFile, Map<string, Node>>();

/** Where other code gets hold of a class or of one of its bases. With a `member`, only code that mentions it counts. */
export function findChange({ reading, type }: TypeInfo, member?: string): Doubt | undefined {
  const { project } = reading;
  const mayAdd = (file: string | undefined): boolean => {
    if (file === undefined || member === undefined) return file !== undefined;
    const script = isDeclarationFile(file) ? compiledName(file) : file;
    return [...project.imports.reachableFrom([script])].some((each) => project.mentions(each, member));
  };
  for (const node of classNodesOf(type).filter((each) => !isDeclarationFile(fileOf(each)))) {
    const [tree, base] = [node.getSourceFile(), extendedBy(node)];
    const handover =
      memo(handovers, tree, () => handoversIn(tree)).get(nameOfNode(node) ?? nameOfNode(node.parent) ?? '') ??
      node.members.find(ast.isClassStaticBlockDeclaration) ??
      (base && ast.isCallExpression(bare(base.expression)) && member !== undefined ? base : undefined);
    if (handover && mayAdd(fileOf(node))) return doubtAt(handover, 'may add to the class');
    for (const decorator of [...(node.modifiers ?? [])].filter(ast.isDecorator)) {
      const symbol = reading.symbolAt(calleeOf(decorator.expression));
      if (mayAdd(symbol && reading.fileOf(symbol))) return doubtAt(decorator, 'may add to the class');
    }
  }
  return undefined;
}

function calleeOf(expression: Expression): Node {
  return ast.isCallExpression(expression) ? calleeOf(expression.expression) : expression;
}

/** For each name, its first use that could change what it names: as an argument, for its prototype, or to set a member. */
function handoversIn(tree: SourceFile): Map<string, Node> {
  const found = new Map<string, Node>();
  for (const name of descendantsOf(tree, (node) => !ast.isTypeNode(node)).filter(ast.isIdentifier)) {
    let node: Node = name;
    while (ast.isExpression(node.parent) && bare(node.parent) === name) node = node.parent;
    const { parent } = node;
    const isMember = ast.isPropertyAccessExpression(parent) || ast.isElementAccessExpression(parent);
    const mayChange = isMember
      ? nameOfNode(parent) === 'prototype' || (isAssignment(parent.parent) && parent.parent.left === parent)
      : ast.isArrayLiteralExpression(parent) || (ast.isCallExpression(parent) && parent.expression !== node);
    if (mayChange && isRead(name)) memo(found, name.text, () => parent);
  }
  return found;
}

/** A base that is an expression may be a subclass of anything, unless its type is made of classes alone. */
export function findHiddenBase({ reading, type }: TypeInfo): Doubt | undefined {
  const isClass = (base: Type): boolean => {
    if (base.isIntersectionType()) return base.getTypes().every(isClass);
    const symbol = base.getSymbol();
    return base.isTypeParameter() || reading.isStandard(symbol) || ((symbol?.flags ?? 0) & ts.SymbolFlags.Class) !== 0;
  };
  const hides = (node: ClassLikeDeclaration): boolean => {
    const declared =
      extendedBy(node) && reading.checker.getDeclaredTypeOfSymbol(reading.checker.getSymbolOfNode(node)!);
    const bases = declared?.getBaseTypes();
    return declared !== undefined && !(bases?.length && bases.every(isClass));
  };
  for (const node of classNodesOf(type).filter((each) =>
    reading.project.mayHave(fileOf(each), /setPrototypeOf|inherits/),
  )) {
    const isReparenting = (call: Node): boolean =>
      ast.isCallExpression(call) &&
      /(?:setPrototypeOf|inherits)$/.test(call.expression.getText()) &&
      call.arguments[0]?.getText().replace(/\.prototype$/, '') === nameOfNode(node);
    const call = descendantsOf(node.getSourceFile()).find(isReparenting);
    if (call) return doubtAt(call, 'changes what the class extends, and a rule for a class has to know');
  }
  const node = classNodesOf(type).find(hides);
  return node && doubtAt(extendedBy(node)!, 'does not show what it extends, and a rule for a class has to know');
}

export function findLostConstructor(instance: TypeInfo): LostBase | undefined {
  const nodes = instance.hasKnownAncestry ? [] : classNodesOf(instance.type);
  const isOwn = (member: Node): boolean => ast.isConstructorDeclaration(member) && !handsOnArguments(member);
  const base = nodes.some((node) => node.members.some(isOwn)) ? undefined : extendedBy(nodes.at(-1));
  if (!base) return undefined;
  const doubt = doubtAt(base, 'cannot be traced to a declaration, and its constructor may take arguments');
  return { doubt, written: base.getText(), importedName: importedNameAt(base), depth: nodes.length };
}
