import type { CallExpression, ClassLikeDeclaration, Decorator, Node, SourceFile } from 'typescript/ast';
import type { Symbol } from 'typescript/sync';
import { fail } from '../support/fault.js';
import { isDeclarationFile, isTypeScript } from '../support/file-kinds.js';
import type { SourceLocation } from '../support/source-location.js';
import { DECORATORS_SPECIFIERS } from '../support/kiln-packages.js';
import { memo } from '../support/memo.js';
import { sideBySide } from './batches.js';
import { isKilnSymbol, kilnExportAt } from './kiln-exports.js';
import { KilnCall, NamedClass, PublishedDecorator } from './written-values.js';
import { nameCode, doubtAt, readConstant, readKilnCall } from './read-constant.js';
import { pathIn } from './find-declaration.js';
import {
  compiledUsesOn,
  dependsOnKiln,
  importsDecorators,
  reachesDecorators,
  scriptOf,
} from './published-decorators.js';
import type { Reading } from './reading.js';
import { bare, descendantsOf, fileOf, hasModifier, initializerOf, locationOf, nameOfNode } from './syntax.js';
import { ast, ts } from './typescript.js';

/** One use of a decorator of Kiln's, or of one that `createDecorator()` made. */
export interface DecoratorUse {
  readonly decorator: string | NamedClass | PublishedDecorator;
  readonly args: readonly unknown[];
  /** Missing on a class and on its constructor's parameters. */
  readonly method?: string;
  readonly parameter?: number;
  readonly location: SourceLocation;
}

type Use = Pick<DecoratorUse, 'decorator' | 'args'>;

export interface DecoratedClass {
  readonly name: string;
  readonly uses: readonly DecoratorUse[];
  readonly hasConstructor: boolean;
  readonly location: SourceLocation;
}

const { ModifierFlags } = ts;

/** Kiln's decorators on a class and on each class that it extends. Throws `Doubt` if they have to run. */
export function readDecorators(reading: Reading, nodes: readonly ClassLikeDeclaration[]): DecoratedClass[] {
  return nodes.map((node) => {
    assertOnlyDecorates(reading, node);
    const parameters = (member: Node): Node[] => [...((member as { parameters?: Iterable<Node> }).parameters ?? [])];
    const holders = (): Node[] => [node, ...[...node.members].flatMap((member) => [member, ...parameters(member)])];
    const mayHaveAny = reading.project.mayHave(fileOf(node), '@');
    const written = mayHaveAny ? sideBySide(holders(), (holder) => usesOn(reading, holder)).flat() : [];
    const uses = [...written, ...compiledUsesOn(reading.project, node)];
    const hasConstructor = node.members.some(
      (each) => ast.isConstructorDeclaration(each) && !each.parameters[0]?.dotDotDotToken,
    );
    return { name: nameOfNode(node) ?? '', uses, hasConstructor, location: locationOf(node.name ?? node) };
  });
}

function usesOn(reading: Reading, holder: Node): DecoratorUse[] {
  const decorators = [...((holder as { modifiers?: Iterable<Node> }).modifiers ?? [])].filter(ast.isDecorator);
  const uses = sideBySide(decorators, (node) => readUse(reading, node));
  return decorators.flatMap((node, at) => {
    const use = uses[at];
    if (!use) return [];
    const isParameter = ast.isParameterDeclaration(holder);
    const member = isParameter ? holder.parent : holder;
    const isMethod = ast.isMethodDeclaration(member) && !hasModifier(member, ModifierFlags.Static);
    const method = isMethod ? nameOfNode(member) : undefined;
    const isOnClass =
      ast.isClassDeclaration(member) || ast.isClassExpression(member) || ast.isConstructorDeclaration(member);
    const isInjection =
      use.decorator instanceof PublishedDecorator
        ? isParameter
        : typeof use.decorator === 'string' && use.decorator.startsWith('Inject');
    if (method === undefined && !isOnClass && use.decorator instanceof PublishedDecorator)
      throw doubtAt(node, "may stand for one of Kiln's decorators");
    if ((method === undefined && !isOnClass) || isInjection !== isParameter) refuse(node, member);
    const siblings = isParameter ? [...(member as unknown as { parameters: Iterable<Node> }).parameters] : [];
    return {
      ...use,
      method,
      parameter: isParameter ? siblings.indexOf(holder) : undefined,
      location: locationOf(node),
    };
  });
}

function refuse(decorator: Decorator, member: Node): never {
  const name = (member as { name?: Node }).name?.getText() ?? 'this class';
  return fail(
    'INVALID_DEFINITION',
    `This decorator cannot go on "${name}". Fields, accessors, and static or private methods take none of Kiln's.`,
    locationOf(decorator),
    'Inject through the constructor or a @Required() method: on its parameter under experimentalDecorators, or else with @Arguments.',
  );
}

/** Nothing for another library's decorator. */
function readUse(reading: Reading, decorator: Decorator): Use | undefined {
  const expression = bare(decorator.expression);
  const call = ast.isCallExpression(expression) ? expression : undefined;
  const callee = call?.expression ?? expression;
  if (call && kilnExportAt(reading, ast.isPropertyAccessExpression(callee) ? callee.name : callee) !== undefined) {
    const { name, args } = readKilnCall(reading, call) as KilnCall;
    return { decorator: name, args };
  }

  const symbol = reading.symbolAt(callee);
  const file = symbol && reading.fileOf(symbol);
  if (!symbol || file === undefined) return undefined;
  if (isDeclarationFile(file)) return readPublished(reading, decorator, callee, symbol, file);
  const tree = reading.treeOf(file);
  if (!tree || looseCallsIn(reading, tree).length === 0) return undefined;
  const made = initializerOf(symbol.valueDeclaration?.resolve());
  if (call && made && ast.isCallExpression(made) && kilnExportAt(reading, made.expression) === 'createDecorator')
    return {
      decorator: nameCode(reading, callee),
      args: Array.from(call.arguments, (each) => readConstant(reading, each)),
    };
  const constant = !call && made ? readConstant(reading, expression) : undefined;
  if (constant instanceof KilnCall) return { decorator: constant.name, args: constant.args };
  throw doubtAt(decorator, "may stand for one of Kiln's decorators");
}

/** A package's declarations do not show what a decorator is made of, so the decorator itself is asked. */
function readPublished(
  reading: Reading,
  decorator: Decorator,
  callee: Node,
  symbol: Symbol,
  file: string,
): Use | undefined {
  const { project } = reading;
  const expression = bare(decorator.expression);
  const script = scriptOf(project, file);
  if (!(script === undefined ? dependsOnKiln(project, file) : reachesDecorators(project, script))) {
    if (!project.mayHave(file, 'kiln-di')) return undefined;
    const type = reading.checker.getTypeAtLocation(expression);
    const parts = type.isIntersectionType() ? type.getTypes() : [type];
    if (!parts.some((part) => isKilnSymbol(reading, part.getAliasSymbol() ?? part.getSymbol()))) return undefined;
  }
  const path = script === undefined ? undefined : pathIn(reading, { file }, symbol);
  const names = [
    nameCode(reading, callee),
    ...(path ? [new NamedClass(`${script}#${path.join('.')}`, locationOf(callee))] : []),
  ];
  const isCalled = ast.isCallExpression(expression);
  const args = isCalled ? Array.from(expression.arguments, (each) => readConstant(reading, each)) : [];
  return { decorator: new PublishedDecorator(names, isCalled, `@${callee.getText()}`), args };
}

/** A decorator that is applied by hand gives marks that no declaration shows. */
function assertOnlyDecorates(reading: Reading, node: ClassLikeDeclaration): void {
  const file = fileOf(node);
  if (!isTypeScript(file) || isDeclarationFile(file) || !importsDecorators(reading.project, file)) return;
  const byHand = looseCallsIn(reading, node.getSourceFile()).find((call) => ast.isCallExpression(call.parent));
  if (byHand) throw doubtAt(byHand, 'applies a decorator by hand');
}

const looseCalls = new WeakMap<Reading, Map<SourceFile, Node[]>>();

/** The calls of Kiln's decorators that are not themselves decorators. */
function looseCallsIn(reading: Reading, tree: SourceFile): Node[] {
  const { project } = reading;
  const isOfKiln = (call: Node): boolean => {
    const { expression } = call as CallExpression;
    const callee = ast.isPropertyAccessExpression(expression) ? expression.name : expression;
    return ast.isIdentifier(callee) && /^(?:[A-Z]|createDecorator)/.test(kilnExportAt(reading, callee) ?? '');
  };
  return memo(
    memo(looseCalls, reading, () => new Map()),
    tree,
    () => {
      const near = [fileOf(tree), ...project.imports.importsOf(fileOf(tree))];
      if (!near.some((file) => DECORATORS_SPECIFIERS.some((specifier) => project.mayHave(file, specifier)))) return [];
      const calls = descendantsOf(tree, (node) => !ast.isDecorator(node)).filter(ast.isCallExpression);
      const found = sideBySide(calls, isOfKiln);
      return calls.filter((_, at) => found[at]);
    },
  );
}
