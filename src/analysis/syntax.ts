import path from 'node:path';
import type {
  ClassLikeDeclaration,
  Expression,
  ExpressionWithTypeArguments,
  Node,
  SourceFile as Tree,
} from 'typescript/ast';
import type { Diagnostic, Program } from 'typescript/sync';
import { memo } from '../support/memo.js';
import { SourceFile, type SourceLocation } from '../support/source-location.js';
import { compiler } from './compiler.js';
import { ast } from './typescript.js';

const names = new WeakMap<Tree, string>();
const sources = new WeakMap<Tree, SourceFile>();

export function fileOf(node: Node): string {
  const tree = node.getSourceFile();
  return memo(names, tree, () => path.normalize(tree.fileName));
}

export function locationOf(node: Node): SourceLocation {
  const tree = node.getSourceFile();
  return memo(sources, tree, () => new SourceFile(fileOf(tree), tree.text)).at(node.getStart(tree), node.end);
}

/** Takes off parentheses, and what only the type checker sees. */
export function bare(expression: Expression): Expression {
  const isWrapper =
    ast.isParenthesizedExpression(expression) ||
    ast.isAsExpression(expression) ||
    ast.isSatisfiesExpression(expression) ||
    ast.isNonNullExpression(expression) ||
    ast.isTypeAssertion(expression);
  return isWrapper ? bare(expression.expression) : expression;
}

/** The expression that gives a variable, a property or an export its value. */
export function initializerOf(node: Node | undefined): Expression | undefined {
  if (!node) return undefined;
  const given =
    ast.isVariableDeclaration(node) || ast.isPropertyDeclaration(node) || ast.isPropertyAssignment(node)
      ? node.initializer
      : ast.isExportAssignment(node)
        ? node.expression
        : isAssignment(node)
          ? node.right
          : undefined;
  // tsc writes `let A = A_1 = class A {}` for a decorated class.
  return given && (isAssignment(bare(given)) ? initializerOf(bare(given)) : bare(given));
}

export function isAssignment(node: Node): node is import('typescript/ast').BinaryExpression {
  return ast.isBinaryExpression(node) && node.operatorToken.kind === ast.SyntaxKind.EqualsToken;
}

export function isClassNode(node: Node | undefined): node is ClassLikeDeclaration {
  return node !== undefined && (ast.isClassDeclaration(node) || ast.isClassExpression(node));
}

/** What follows `extends`. */
export function extendedBy(node: ClassLikeDeclaration | undefined): ExpressionWithTypeArguments | undefined {
  const base = node?.heritageClauses?.find(({ token }) => token === ast.SyntaxKind.ExtendsKeyword)?.types[0];
  return base && ast.isExpressionWithTypeArguments(base) ? base : undefined;
}

/** As against being declared, or being the name of a member. */
export function isRead(identifier: Node): boolean {
  const { parent } = identifier;
  return ast.isShorthandPropertyAssignment(parent) || (parent as { name?: Node }).name !== identifier;
}

export function hasModifier(node: Node | undefined, flags: number): boolean {
  return (((node as { modifierFlags?: number } | undefined)?.modifierFlags ?? 0) & flags) !== 0;
}

/** The name of a declaration or a member, unless it is computed or a pattern. */
export function nameOfNode(node: Node | undefined): string | undefined {
  return textOfName((node as { name?: Node } | undefined)?.name);
}

export function textOfName(name: Node | undefined): string | undefined {
  const isPlain = name && (ast.isIdentifier(name) || ast.isStringLiteral(name) || ast.isNumericLiteral(name));
  return isPlain ? name.text : undefined;
}

/** An edit inside a method of any other file has changed no fact. */
export const filesWithMethodsRead = new Set<string>();

/** `root` and the nodes below it, in order, except below those that `enters` refuses. */
export function descendantsOf(root: Node, enters: (node: Node) => boolean = () => true): Node[] {
  const found: Node[] = [];
  const visit = (node: Node): void => {
    found.push(node);
    if (node !== root && !enters(node)) return;
    if (node.kind === ast.SyntaxKind.MethodDeclaration) filesWithMethodsRead.add(fileOf(node));
    node.forEachChild(visit);
  };
  visit(root);
  return found;
}

/** Where a file first fails to parse. */
export function syntaxErrorIn(file: string, text: string): SourceLocation | undefined {
  const [error] = compiler().transpileModule(text, { fileName: file, reportDiagnostics: true }).diagnostics ?? [];
  return error && new SourceFile(file, text).at(error.pos);
}

/** What TypeScript 7 reports of syntax that earlier versions accept and that it still parses: `assert {}`, `module X {}`. */
const OUTDATED_SYNTAX = new Set([1540, 2880]);

export function firstSyntaxError(program: Program, file: string): Diagnostic | undefined {
  return program.getSyntacticDiagnostics(file).find(({ code }) => !OUTDATED_SYNTAX.has(code));
}
