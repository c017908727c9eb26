import { parse, parseExpression } from '@babel/parser';
import type { Identifier, Node } from '@babel/types';
import { quietly } from '../support/quietly.js';

/** What every host has, and what a test of a value is likely to need. */
const GLOBALS = new Set(
  `Array BigInt Boolean Date Infinity Intl JSON Map Math NaN Number Object RegExp Set String URL URLSearchParams
  decodeURIComponent encodeURIComponent isFinite isNaN parseFloat parseInt undefined`.split(/\s+/),
);

/** These mean something else in another module, or have scopes that are not followed here. */
const BOUND_TO_PLACE =
  /^(?:ThisExpression|Super|MetaProperty|Import|Class|ObjectMethod|LabeledStatement|WithStatement)/;

const OPENS_SCOPE = /^(?:BlockStatement|For\w*Statement|SwitchStatement|CatchClause|\w*Function\w*)$/;

/**
 * A function's text, for a module that cannot import it. Undefined unless it uses nothing but its parameters and the
 * language's globals. `moduleText` is that of the module that defines it, which may have names like theirs.
 */
export function copyOf(original: object, moduleText: string): string | undefined {
  const text = Function.prototype.toString.call(original);
  const tree = quietly(() => parseExpression(text, { strictMode: true }));
  const free: Identifier[] = [];
  if (!tree || !findFree(tree, new Set(), free) || free.some(({ name }) => !GLOBALS.has(name))) return undefined;
  if (free.length > 0) {
    const declared = namesDeclaredIn(moduleText);
    if (!declared || free.some(({ name }) => declared.has(name))) return undefined;
  }
  // The dump may import a class by the name of a global.
  const starts = free.map(({ start }) => start!).sort((a, b) => b - a);
  return starts
    .reduce((copy, start) => `${copy.slice(0, start)}globalThis.${copy.slice(start)}`, text)
    .replace(/\r\n?/g, '\n');
}

/** Adds the names that a node takes from outside to `free`. False if it cannot be copied at all. */
function findFree(node: Node, outer: ReadonlySet<string>, free: Identifier[]): boolean {
  // A dump indents the lines of a copy, and may put a comment before each.
  const isSplitText =
    /^(?:TemplateLiteral|StringLiteral)$/.test(node.type) && node.loc!.start.line !== node.loc!.end.line;
  if (isSplitText || BOUND_TO_PLACE.test(node.type)) return false;
  if (node.type === 'Identifier' && !outer.has(node.name)) free.push(node);
  if (node.type === 'ObjectProperty' && node.shorthand && !outer.has((node.key as Identifier).name)) return false;
  const known = OPENS_SCOPE.test(node.type)
    ? new Set([...outer, ...namesBoundBy(node), ...childrenOf(node).flatMap(namesDeclaredBy)])
    : outer;
  const name = 'computed' in node && !node.computed ? ('property' in node ? node.property : node.key) : undefined;
  return childrenOf(node).every((child) => child === name || findFree(child, known, free));
}

/** The names that a function or a `catch` gives to its own body. */
function namesBoundBy(node: Node): string[] {
  if (node.type === 'CatchClause') return namesIn(node.param);
  return 'params' in node ? [...(node.params as Node[]), 'id' in node ? node.id : undefined].flatMap(namesIn) : [];
}

/** The names that a statement gives to the block that it is in. */
function namesDeclaredBy(node: Node): string[] {
  if (node.type === 'VariableDeclaration') return node.declarations.flatMap(({ id }) => namesIn(id));
  if (node.type === 'ImportDeclaration') return node.specifiers.map(({ local }) => local.name);
  return node.type.endsWith('Declaration') && 'id' in node ? namesIn(node.id) : [];
}

function namesIn(pattern: Node | null | undefined): string[] {
  if (pattern?.type === 'Identifier') return [pattern.name];
  if (pattern?.type === 'AssignmentPattern') return namesIn(pattern.left);
  if (pattern?.type === 'ObjectProperty') return namesIn(pattern.value);
  return pattern ? childrenOf(pattern).flatMap(namesIn) : [];
}

/** In any of its scopes. */
function namesDeclaredIn(moduleText: string): Set<string> | undefined {
  const options = { sourceType: 'unambiguous', errorRecovery: true } as const;
  const tree = quietly(() => parse(moduleText, { ...options, plugins: ['typescript', 'decorators-legacy'] }));
  const nodes: Node[] = tree ? [tree.program] : [];
  for (const node of nodes) for (const child of childrenOf(node)) nodes.push(child);
  return tree && new Set(nodes.flatMap((node) => [...namesDeclaredBy(node), ...namesBoundBy(node)]));
}

function childrenOf(node: Node): Node[] {
  const isNode = (value: unknown): value is Node =>
    /^(?!Comment)[A-Z]/.test((value as Node | null | undefined)?.type ?? '');
  return (Object.values(node) as unknown[]).flat().filter(isNode);
}
