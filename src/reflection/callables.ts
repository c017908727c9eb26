import type * as t from '@babel/types';
import { definitionOf } from './symbols.js';
import { annotationOf, bare, nameOf } from './syntax.js';
import type { TypeReader } from './type-reader.js';
import { enter, type TypeContext, type WrittenType } from './written-type.js';

export type Callable =
  | t.Function
  | t.TSDeclareFunction
  | t.TSDeclareMethod
  | t.TSMethodSignature
  | t.TSFunctionType
  | t.TSCallSignatureDeclaration;

/** A variable or property may get its signature from its value, from its type, or from both. */
export function callablesIn(types: TypeReader, node: t.Node, context: TypeContext): WrittenType[] {
  if ('kind' in node && (node.kind === 'get' || node.kind === 'set')) return [];
  if (isCallable(node)) return [{ node, context }];
  const value = 'value' in node && node.value ? bare(node.value as t.Node) : definitionOf(node);
  const own = isCallable(value) ? [{ node: value, context }] : [];
  if (isCallable(value) && parametersOf(value).some((each) => annotationOf(split(each).target))) return own;
  const annotation = annotationOf(node.type === 'VariableDeclarator' ? node.id : node);
  return annotation ? [...callablesOfType(types, { node: annotation, context }), ...own] : own;
}

/** A function type, `typeof` a function, or the call signatures of an object type, behind any aliases. */
function callablesOfType(types: TypeReader, written: WrittenType): WrittenType[] {
  const { node, context } = written;
  if (node.type === 'TSFunctionType') return [written];
  if (node.type === 'TSTypeLiteral') return callSignatures(node.members, context);
  if (node.type === 'TSTypeQuery') {
    const { nodes = [], scope = context.scope } = types.queriedBy(written) ?? {};
    return nodes
      .map(definitionOf)
      .filter(isCallable)
      .map((each) => ({ node: each, context: { scope } }));
  }
  const use = types.useOf(written);
  if (use?.kind !== 'declared') return [];
  const { declaration, args } = use;
  const aliased = types.aliasedBy(declaration, args, context.depth);
  if (aliased) return callablesOfType(types, aliased);
  return declaration.nodes.flatMap((part) =>
    part.type === 'TSInterfaceDeclaration'
      ? callSignatures(part.body.body, enter({ scope: declaration.scope }, part, args))
      : [],
  );
}

function callSignatures(members: readonly t.Node[], context: TypeContext): WrittenType[] {
  return members.filter((node) => node.type === 'TSCallSignatureDeclaration').map((node) => ({ node, context }));
}

function isCallable(node: t.Node): node is Callable {
  return 'params' in node || node.type === 'TSMethodSignature' || node.type === 'TSFunctionType';
}

export function parametersOf(node: Callable): t.Node[] {
  const all: t.Node[] = 'params' in node ? node.params : node.parameters;
  return all.filter((parameter) => nameOf(parameter) !== 'this');
}

export function split(parameter: t.Node): { target: t.Node; hasDefault: boolean } {
  const node = parameter.type === 'TSParameterProperty' ? parameter.parameter : parameter;
  return node.type === 'AssignmentPattern'
    ? { target: node.left, hasDefault: true }
    : { target: node, hasDefault: false };
}
