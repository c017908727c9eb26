import type { CallExpression, Expression, Node, SourceFile } from 'typescript/ast';
import { setOwn } from '../runtime/plain-data.js';
import { isDecoratorsSpecifier } from '../support/kiln-packages.js';
import type { SourceLocation } from '../support/source-location.js';
import {
  bare,
  descendantsOf,
  fileOf,
  initializerOf,
  isAssignment,
  isClassNode,
  isRead,
  locationOf,
  nameOfNode,
  textOfName,
} from './syntax.js';
import { ast } from './typescript.js';
import { KilnCall, NamedValue } from './written-values.js';

// A declaration file leaves decorators out, so they are read from the script beside it, in the forms that tsc emits.

export interface Decoration {
  /** The name of the class. */
  readonly owner: string | undefined;
  readonly method?: string;
  readonly parameter?: number;
  /** The script's own path is the specifier of what the script declares. */
  readonly callee: { readonly specifier: string; readonly name: string } | undefined;
  /** Missing if it is not called, and `unknown` if they are no constants or it is applied by hand. */
  readonly args: readonly unknown[] | 'unknown' | undefined;
  /** It is still written with `@`. */
  readonly isSyntax: boolean;
  readonly text: string;
  readonly location: SourceLocation;
}

export interface Decorations {
  readonly all: readonly Decoration[];
  /** How many classes have each name. */
  readonly classes: ReadonlyMap<string | undefined, number>;
  /** It uses Kiln's decorators in some other way, or has the helpers of a compiler that is not known. */
  readonly hasOtherUse: boolean;
}

type Place = Pick<Decoration, 'owner' | 'method' | 'parameter'>;

const OTHER_HELPER = /^_*(?:decorateElement|apply_?[dD]ec)/;

export function readDecorations(tree: SourceFile): Decorations {
  const nodes = descendantsOf(tree);
  const names = new Names(tree);
  const found: [Expression, Place, byHand?: boolean][] = [];
  for (const node of nodes) {
    if (ast.isDecorator(node)) found.push([node.expression, placeOfMember(node.parent)]);
    if (!ast.isCallExpression(node)) continue;
    const [first, second, third] = node.arguments;
    const owner = ownerIn(second);
    if (first && ast.isArrayLiteralExpression(first) && owner !== undefined)
      found.push(...Array.from(first.elements, (each) => legacy(each, { owner, method: textOfName(third) })));
    else if (/esDecorate$/.test(node.expression.getText())) found.push(...standard(node));
    else if (ast.isCallExpression(node.expression) && ownerIn(first) !== undefined)
      found.push([node.expression, { owner: ownerIn(first) }, true]);
  }
  const read = new Set(found.flatMap(([each]) => descendantsOf(each)));
  const classes = new Map<string | undefined, number>();
  for (const name of nodes.filter(isClassNode).map(nameOfClass)) classes.set(name, (classes.get(name) ?? 0) + 1);
  const isOtherUse = (node: Node): boolean => {
    if (ast.isIdentifier(node) && OTHER_HELPER.test(node.text)) return true;
    const isName =
      ast.isPropertyAccessExpression(node) ||
      (ast.isIdentifier(node) && isRead(node) && !ast.isImportSpecifier(node.parent));
    const { specifier, name } = (isName && !read.has(node) && names.of(node)) || {};
    return isDecoratorsSpecifier(specifier) && /^[A-Z]/.test(name!);
  };
  return {
    all: found.map(([expression, place, byHand]) => ({
      ...place,
      callee: names.of(ast.isCallExpression(expression) ? expression.expression : expression),
      args: byHand ? 'unknown' : ast.isCallExpression(expression) ? argumentsOf(expression, names) : undefined,
      isSyntax: ast.isDecorator(expression.parent),
      text: expression.getText().replace(/\s+/g, ' ').slice(0, 60),
      location: locationOf(expression),
    })),
    classes,
    hasOtherUse: nodes.some(isOtherUse),
  };
}

/** `A` or `A.prototype`. */
function ownerIn(node: Node | undefined): string | undefined {
  const isPrototype = node && ast.isPropertyAccessExpression(node) && node.name.getText() === 'prototype';
  const name = isPrototype ? node.expression : node;
  return name && ast.isIdentifier(name) ? name.text : undefined;
}

/** An item of `__decorate([…], A.prototype, 'run')`, which may be `__param(0, …)`. */
function legacy(item: Expression, place: Place): [Expression, Place] {
  const [position, decorator] =
    ast.isCallExpression(item) && /[pP]aram\)?$/.test(item.expression.getText()) ? item.arguments : [];
  return position && decorator && ast.isNumericLiteral(position)
    ? [decorator, { ...place, parameter: Number(position.text) }]
    : [item, place];
}

/** `__esDecorate(this, null, _run_decorators, { kind: 'method', name: 'run' })`, whose list is assigned nearby. */
function standard(call: CallExpression): [Expression, Place][] {
  const [, , list, context] = call.arguments;
  if (!list || !context || !ast.isObjectLiteralExpression(context)) return [];
  const isList = (node: Node): boolean =>
    (isAssignment(node) ? ownerIn(node.left) : nameOfNode(node)) === ownerIn(list) && initializerOf(node) !== undefined;
  // The call is in a static block, or for an older target in a function beside the class.
  let around: Node = call;
  while (!ast.isSourceFile(around) && !(ast.isFunctionLike(around) && descendantsOf(around).some(isClassNode)))
    around = around.parent;
  const inside = descendantsOf(around);
  const items = initializerOf(inside.find(isList));
  const method = textOfName(initializerOf(context.properties.find((each) => nameOfNode(each) === 'name')));
  const place = {
    owner: nameOfClass(inside.find(isClassNode)),
    method: list.getText() === '_classDecorators' ? undefined : method,
  };
  return items && ast.isArrayLiteralExpression(items) ? Array.from(items.elements, (each) => [each, place]) : [];
}

function placeOfMember(node: Node): Place {
  return isClassNode(node)
    ? { owner: nameOfClass(node) }
    : { owner: nameOfClass(node.parent), method: nameOfNode(node) };
}

function nameOfClass(node: Node | undefined): string | undefined {
  let holder = node?.parent;
  while (holder && isAssignment(holder) && !ast.isExpressionStatement(holder.parent)) holder = holder.parent;
  return (holder && ast.isVariableDeclaration(holder) ? nameOfNode(holder) : undefined) ?? nameOfNode(node);
}

function argumentsOf(call: CallExpression, names: Names): readonly unknown[] | 'unknown' {
  let isKnown = true;
  const valueOf = (expression: Node): unknown => {
    const node = bare(expression as Expression);
    if (ast.isStringLiteral(node) || ast.isNoSubstitutionTemplateLiteral(node)) return node.text;
    if (ast.isNumericLiteral(node)) return Number(node.text);
    if (/^(?:undefined|void 0)$/.test(node.getText())) return undefined;
    if (/^(?:true|false|null|-[1-9]\d*)$/.test(node.getText())) return JSON.parse(node.getText());
    if (ast.isArrayLiteralExpression(node)) return Array.from(node.elements, valueOf);
    if (ast.isObjectLiteralExpression(node)) {
      const object = {};
      for (const property of node.properties) {
        const [name, value] = [nameOfNode(property), ast.isPropertyAssignment(property) && property.initializer];
        if (name !== undefined && value) setOwn(object, name, valueOf(value));
        else isKnown = false;
      }
      return object;
    }
    const literal = names.literalOf(node);
    if (literal) return valueOf(literal);
    const named = names.of(ast.isCallExpression(node) ? node.expression : node);
    if (named && !ast.isCallExpression(node))
      return new NamedValue(`${named.specifier}#${named.name}`, locationOf(node));
    if (named && isDecoratorsSpecifier(named.specifier))
      return new KilnCall(named.name, Array.from((node as CallExpression).arguments, valueOf));
    return void (isKnown = false);
  };
  const args = Array.from(call.arguments, valueOf);
  return isKnown ? args : 'unknown';
}

/** What the names at the top of a script stand for. */
class Names {
  readonly #imported = new Map<string | undefined, { specifier: string; name: string }>();

  constructor(private readonly tree: SourceFile) {
    for (const node of tree.statements.flatMap((each) =>
      descendantsOf(each, (inner) => !ast.isFunctionLike(inner) && !isClassNode(inner)),
    )) {
      if (ast.isImportDeclaration(node)) this.#add(node.importClause, textOfName(node.moduleSpecifier)!);
      const required =
        ast.isVariableDeclaration(node) &&
        node.initializer &&
        /^(?:\S*[iI]mportStar\()?require\(['"](.+?)['"]\)/.exec(node.initializer.getText());
      if (required) this.#add(node, required[1]!);
    }
  }

  #add(holder: Node | undefined, specifier: string): void {
    for (const node of holder ? descendantsOf(holder) : []) {
      const local = nameOfNode(node);
      const isPart = ast.isImportSpecifier(node) || ast.isBindingElement(node);
      const name = isPart ? textOfName(node.propertyName ?? node.name)! : ast.isImportClause(node) ? 'default' : '*';
      if (local !== undefined) this.#imported.set(local, { specifier, name });
    }
  }

  /** For `NAME`, after `const NAME = 'migrate'` at the top of the script. */
  literalOf(name: Node): Expression | undefined {
    const lists = this.tree.statements.filter(ast.isVariableStatement).map(({ declarationList }) => declarationList);
    const constants = lists
      .filter((list) => list.getText().startsWith('const'))
      .flatMap(({ declarations }) => [...declarations]);
    const value = initializerOf(constants.find((each) => nameOfNode(each) === name.getText()));
    return value && (ast.isStringLiteral(value) || ast.isNumericLiteral(value)) ? value : undefined;
  }

  /** For `Tag`, `decorators.Tag` and `(0, decorators_1.Tag)`. */
  of(expression: Node): Decoration['callee'] {
    const node = bare(expression as Expression);
    if (ast.isBinaryExpression(node) && node.left.getText() === '0') return this.of(node.right);
    if (ast.isIdentifier(node))
      return this.#imported.get(node.text) ?? { specifier: fileOf(this.tree), name: node.text };
    const holder = ast.isPropertyAccessExpression(node) ? this.of(node.expression) : undefined;
    if (!holder) return undefined;
    const isWhole = holder.name === '*' || holder.name === 'exports';
    const member = (node as unknown as { name: Node }).name.getText();
    return { specifier: holder.specifier, name: isWhole ? member : `${holder.name}.${member}` };
  }
}
