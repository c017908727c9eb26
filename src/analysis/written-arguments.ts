import type { CallExpression, ImportDeclaration, Node, SourceFile } from 'typescript/ast';
import { bare, isRead, textOfName } from './syntax.js';
import { ast } from './typescript.js';

/** One call of a chain such as `config.register(Mailer).tag('mail')`. */
export interface WrittenCall {
  readonly name: string;
  /** The name before its dot, if it has one; for the result of a call, that call's name. */
  readonly receiver?: string;
  /** The specifier that its function is imported from. */
  readonly from?: string;
  /** The text of each argument that is a string or an import. */
  readonly args: readonly (string | undefined)[];
}

/** A string, a key or an imported name in a script, with the call that it is given to. */
export interface WrittenArgument {
  readonly form: 'string' | 'key' | 'import';
  /** Offsets, inside any quotes. */
  readonly start: number;
  readonly end: number;
  /** As it is written; for an import, its code reference. */
  readonly text: string;
  /** It is a whole statement, and so does nothing. */
  readonly isIdle: boolean;
  readonly call?: WrittenCall;
  readonly position: number;
  /** The way from that argument down to it, through objects and lists. */
  readonly keys: readonly (string | number)[];
  /** The first item of the list that it is in, as `Mailer` or `ref('mailer')` before a method's name. */
  readonly first?: { readonly text?: string; readonly call?: WrittenCall };
  readonly chain: readonly WrittenCall[];
  /** The call that its own call is given to, and that one's chain. */
  readonly outerCall?: WrittenCall;
  readonly outerChain: readonly WrittenCall[];
}

/** The code reference of each name that an import declares. */
export function importsOf({ importClause, moduleSpecifier }: ImportDeclaration): Map<string, string> {
  const [found, specifier] = [new Map<string, string>(), textOfName(moduleSpecifier)];
  if (importClause?.name) found.set(importClause.name.text, `${specifier}#default`);
  const named = importClause?.namedBindings;
  for (const { name, propertyName } of named && ast.isNamedImports(named) ? named.elements : [])
    found.set(name.text, `${specifier}#${textOfName(propertyName ?? name)}`);
  return found;
}

/** Every string and key of a script, and every use of an import as a value. */
export function writtenArguments(tree: SourceFile): WrittenArgument[] {
  const imports = new Map([...tree.statements].filter(ast.isImportDeclaration).flatMap((each) => [...importsOf(each)]));
  const textOf = (node: Node): string | undefined =>
    ast.isIdentifier(node) ? imports.get(node.text) : ast.isStringLiteralLikeNode(node) ? node.text : undefined;
  const callOf = (node: CallExpression): WrittenCall => {
    const callee = node.expression;
    const args = [...node.arguments].map((each) => textOf(bare(each)));
    if (ast.isPropertyAccessExpression(callee))
      return { name: callee.name.text, receiver: lastNameIn(callee.expression), args };
    return {
      name: textOf(callee)?.replace(/.*#/, '') ?? textOfName(callee) ?? '',
      from: textOf(callee)?.replace(/#[^#]*$/, ''),
      args,
    };
  };

  const found: WrittenArgument[] = [];
  const add = (form: WrittenArgument['form'], node: Node): void => {
    const { start, end } = insideQuotes(node, tree);
    const text = form === 'import' ? textOf(node)! : tree.text.slice(start, end);
    const { call, position, keys, list } = placeOf(node);
    const [head] = list ? [...list] : [];
    const first = head && { text: textOf(head), call: ast.isCallExpression(head) ? callOf(head) : undefined };
    const outer = call && placeOf(call).call;
    const [chain = [], outerChain = []] = [call, outer].map((each) => each && wholeChain(each).map(callOf));
    const calls = { call: call && callOf(call), outerCall: outer && callOf(outer), chain, outerChain };
    found.push({
      form,
      start,
      end,
      text,
      position,
      keys,
      first,
      isIdle: ast.isExpressionStatement(node.parent),
      ...calls,
    });
  };
  const visit = (node: Node): void => {
    if (ast.isImportDeclaration(node) || (ast.isTypeNode(node) && !ast.isExpressionWithTypeArguments(node))) return;
    const isKey = node !== tree && isMember(node.parent) && (node.parent as { name?: Node }).name === node;
    if (isKey) add('key', node);
    else if (ast.isStringLiteralLikeNode(node) || isTemplatePart(node)) add('string', node);
    if (ast.isIdentifier(node) && imports.has(node.text) && (isRead(node) || ast.isExportSpecifier(node.parent)))
      add('import', node);
    node.forEachChild(visit);
  };
  visit(tree);
  return found;
}

function isMember(node: Node): boolean {
  return ast.isPropertyAssignment(node) || ast.isShorthandPropertyAssignment(node);
}

function isTemplatePart(node: Node): boolean {
  return ast.isTemplateHead(node) || ast.isTemplateMiddle(node) || ast.isTemplateTail(node);
}

function lastNameIn(node: Node): string | undefined {
  if (ast.isCallExpression(node)) return lastNameIn(node.expression);
  return ast.isPropertyAccessExpression(node) ? node.name.text : textOfName(node);
}

function insideQuotes(node: Node, tree: SourceFile): { start: number; end: number } {
  const [start, end] = [node.getStart(tree), node.end];
  if (!ast.isStringLiteralLikeNode(node) && !isTemplatePart(node)) return { start, end };
  const closing = /(?:['"`]|\$\{)$/.exec(tree.text.slice(start + 1, end))?.[0] ?? '';
  return { start: start + 1, end: end - closing.length };
}

interface Place {
  readonly call?: CallExpression;
  readonly position: number;
  readonly keys: (string | number)[];
  readonly list?: Iterable<Node>;
}

/** Climbs from a value through the objects and lists that hold it, to the call that they are given to. */
function placeOf(value: Node): Place {
  const keys: Place['keys'] = [];
  const list = ast.isArrayLiteralExpression(value.parent) ? value.parent.elements : undefined;
  for (let node = value, { parent } = node; ; node = parent, { parent } = node) {
    if (ast.isCallExpression(parent) && parent.expression !== node)
      return { call: parent, position: [...parent.arguments].indexOf(node as never), keys, list };
    if (ast.isArrayLiteralExpression(parent)) keys.unshift([...parent.elements].indexOf(node as never));
    else if (isMember(parent)) keys.unshift(textOfName((parent as { name?: Node }).name) ?? '');
    else if (!handsOn(parent, node)) return { position: 0, keys };
  }
}

function handsOn(parent: Node, child: Node): boolean {
  if (ast.isConditionalExpression(parent)) return parent.condition !== child;
  const givesTypes = ast.isExpressionWithTypeArguments(parent) && !ast.isHeritageClause(parent.parent);
  return givesTypes || ast.isObjectLiteralExpression(parent) || bare(parent as never) !== parent;
}

/** From the first call of a chain to the last. */
function wholeChain(call: CallExpression): CallExpression[] {
  let last = call;
  while (ast.isPropertyAccessExpression(last.parent) && ast.isCallExpression(last.parent.parent)) {
    if (last.parent.parent.expression !== last.parent) break;
    last = last.parent.parent;
  }
  const chain = [last];
  for (let { expression } = last; ast.isPropertyAccessExpression(expression); { expression } = chain[0]!) {
    if (!ast.isCallExpression(expression.expression)) break;
    chain.unshift(expression.expression);
  }
  return chain;
}
