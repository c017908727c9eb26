import type { ParserPlugin } from '@babel/parser';
import type * as t from '@babel/types';
import { isDeclarationFile, isTypeScript } from '../support/file-kinds.js';

let babel: typeof import('@babel/parser') | undefined;

/** Parses as much as can be made sense of; throws where nothing can. */
export function parseProgram(text: string, file: string): { program: t.Program; errors: readonly unknown[] } {
  babel ??= require('@babel/parser') as typeof import('@babel/parser');
  const plugins: ParserPlugin[] = ['decorators', 'decoratorAutoAccessors'];
  if (isTypeScript(file)) plugins.push(['typescript', { dts: isDeclarationFile(file) }]);
  if (file.endsWith('x')) plugins.push('jsx');
  const { program, errors } = babel.parse(text, {
    sourceType: isTypeScript(file) ? 'module' : 'unambiguous',
    errorRecovery: true,
    attachComment: false,
    allowReturnOutsideFunction: true,
    allowUndeclaredExports: true,
    plugins,
  });
  return { program, errors: errors ?? [] };
}

/** The text of an identifier or string. */
export function nameOf(node: t.Node | null | undefined): string | undefined {
  return node?.type === 'Identifier' ? node.name : node?.type === 'StringLiteral' ? node.value : undefined;
}

/** The name of a member or property, unless it is computed. */
export function keyOf(node: t.Node): string | undefined {
  const key = node.type === 'MemberExpression' ? node.property : 'key' in node ? node.key : undefined;
  return 'computed' in node && node.computed && key?.type !== 'StringLiteral' ? undefined : nameOf(key);
}

/** Takes off what only the type checker sees. */
export function bare(node: t.Node): t.Node {
  switch (node.type) {
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
    case 'TSNonNullExpression':
    case 'TSTypeAssertion':
    case 'TSInstantiationExpression':
      return bare(node.expression);
    default:
      return node;
  }
}

export function isClass(node: t.Node | undefined): node is t.Class {
  return node?.type === 'ClassDeclaration' || node?.type === 'ClassExpression';
}

export function annotationOf(node: t.Node): t.TSType | undefined {
  const annotation = 'typeAnnotation' in node ? node.typeAnnotation : undefined;
  return annotation?.type === 'TSTypeAnnotation' ? annotation.typeAnnotation : undefined;
}

/** The specifier in `require('x')`. */
export function requiredBy(node: t.Node): string | undefined {
  if (node.type !== 'CallExpression' || nameOf(node.callee) !== 'require') return undefined;
  return node.arguments[0]?.type === 'StringLiteral' ? node.arguments[0].value : undefined;
}

export function childrenOf(node: t.Node): t.Node[] {
  return Object.values(node)
    .flat()
    .filter((child): child is t.Node => typeof (child as t.Node | null)?.type === 'string');
}

export function hasTopLevelAwait(program: t.Node): boolean {
  const pending = [program];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node.type === 'AwaitExpression' || (node.type === 'ForOfStatement' && node.await)) return true;
    if (node.type === 'VariableDeclaration' && node.kind === 'await using') return true;
    if (!('params' in node && 'body' in node)) for (const child of childrenOf(node)) pending.push(child);
  }
  return false;
}
