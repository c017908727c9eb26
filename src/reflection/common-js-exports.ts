import type * as t from '@babel/types';
import type { Binding, Scope } from './scope.js';
import { keyOf, nameOf, requiredBy } from './syntax.js';

type Bind = (value: t.Node, exportName: string) => Binding;

/** Reads the ways of exporting that people write, and those that tsc, swc, Babel and esbuild generate. */
export function addCommonJsExports(scope: Scope, node: t.Node, bind: Bind): void {
  if (node.type === 'AssignmentExpression' && node.operator === '=') addAssignment(scope, node, bind);
  if (node.type !== 'CallExpression') return;

  const callee = (node.callee.type === 'MemberExpression' ? keyOf(node.callee) : nameOf(node.callee)) ?? '';
  const [first, second, third] = node.arguments;
  if (!first || !second) return;
  const name = nameOf(second);
  if (callee === 'defineProperty' && isExports(first) && name !== undefined && third?.type === 'ObjectExpression') {
    const accessor = third.properties.find((each) => /^(?:get|value)$/.test(keyOf(each) ?? ''));
    const value = accessor && (keyOf(accessor) === 'get' ? returnedBy(accessor) : valueOf(accessor));
    if (value) scope.exports.set(name, bind(value, name));
  } else if (callee === 'assign' && isExports(first) && second.type === 'ObjectExpression') {
    addProperties(scope, second, valueOf, bind);
  } else if (/^_+export$/.test(callee) && second.type === 'ObjectExpression') {
    addProperties(scope, second, returnedBy, bind);
  } else if (/^_+export_?star$/i.test(callee)) {
    addStar(scope, first);
  }
}

function addAssignment(scope: Scope, { left, right }: t.AssignmentExpression, bind: Bind): void {
  addCommonJsExports(scope, right, bind);
  if (left.type !== 'MemberExpression') return;
  const name = keyOf(left);
  if (isExports(left)) {
    if (right.type !== 'ObjectExpression') scope.whole = bind(right, 'default');
    else addProperties(scope, right, valueOf, bind);
  } else if (isExports(left.object) && name !== undefined) {
    scope.exports.set(name, bind(right, name));
  }
}

function addProperties(
  scope: Scope,
  object: t.ObjectExpression,
  read: (property: t.Node) => t.Node | undefined,
  bind: Bind,
): void {
  for (const property of object.properties) {
    const [name, value] = [keyOf(property), read(property)];
    if (property.type === 'SpreadElement') addStar(scope, property.argument);
    else if (name !== undefined && value) scope.exports.set(name, bind(value, name));
  }
}

function addStar(scope: Scope, node: t.Node): void {
  const specifier = requiredBy(node);
  if (specifier !== undefined) scope.stars.push(specifier);
}

/** `exports` or `module.exports`. */
export function isExports(node: t.Node): boolean {
  if (node.type !== 'MemberExpression') return node.type === 'Identifier' && node.name === 'exports';
  return nameOf(node.object) === 'module' && keyOf(node) === 'exports';
}

function valueOf(property: t.Node): t.Node | undefined {
  if (property.type === 'ObjectProperty') return property.value;
  return property.type === 'ObjectMethod' && property.kind === 'get' ? returnedBy(property) : property;
}

function returnedBy(property: t.Node): t.Node | undefined {
  const getter = property.type === 'ObjectProperty' ? property.value : property;
  if (!('params' in getter && 'body' in getter)) return undefined;
  if (getter.body.type !== 'BlockStatement') return getter.body;
  const [statement] = getter.body.body;
  return statement?.type === 'ReturnStatement' ? (statement.argument ?? undefined) : undefined;
}
