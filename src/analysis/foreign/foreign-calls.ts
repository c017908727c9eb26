import type { Decorator, Expression, Node } from 'typescript/ast';
import type { Symbol } from 'typescript/sync';
import { isDeclarationFile } from '../../support/file-kinds.js';
import { FOREIGN_CONTAINERS, foreignContainerAmong, type ForeignContainer } from '../../support/foreign-containers.js';
import { sideBySide } from '../batches.js';
import { importOf } from '../kiln-exports.js';
import { scriptOf } from '../published-decorators.js';
import type { Reading } from '../reading.js';
import { bare, descendantsOf, initializerOf, nameOfNode } from '../syntax.js';
import { ast, ts } from '../typescript.js';

/** An expression, with what was given to the parameters of the helper that it stands in. */
export interface Written {
  readonly node: Expression;
  readonly given: ReadonlyMap<Node, Written>;
}

/** A use of something that another container exports. */
export interface ForeignCall {
  readonly container: ForeignContainer;
  /** As the container declares it. */
  readonly name: string;
  readonly args: readonly Written[];
  /** It is an installed helper, such as `InjectRepository`, that makes a token of its arguments. `name` is its key. */
  readonly isPublished?: boolean;
}

/** A decorator's code may call much of the application, or call itself. */
const DEEPEST_HELPER = 3;

export function decoratorsOn(node: Node): Decorator[] {
  return [...((node as { modifiers?: Iterable<Node> }).modifiers ?? [])].filter(ast.isDecorator);
}

/** What a decorator comes down to, past imports, other names and the project's own helpers. */
export function foreignCallsOf(reading: Reading, { expression }: Decorator): ForeignCall[] {
  return callsOf(reading, { node: expression, given: new Map() }, 0);
}

/** The export of another container that a name refers to. */
export function foreignExportAt(reading: Reading, node: Node): Pick<ForeignCall, 'container' | 'name'> | undefined {
  const symbol = reading.symbolAt(node);
  const file = symbol && reading.fileOf(symbol);
  // A package that is not installed is known only by its import.
  const imported = symbol ? undefined : importOf(reading, node);
  const owner = file === undefined ? imported?.specifier : reading.project.files.packageOf(file)?.name;
  const container = FOREIGN_CONTAINERS.get(owner);
  return container && { container, name: symbol ? reading.nameOf(symbol) : imported!.name };
}

/** `args` are those that the expression is called with. */
function callsOf(
  reading: Reading,
  { node, given }: Written,
  depth: number,
  args: readonly Written[] = [],
): ForeignCall[] {
  const expression = bare(node);
  if (ast.isCallExpression(expression)) {
    const own = Array.from(expression.arguments, (each) => ({ node: each, given }));
    if (foreignExportAt(reading, expression.expression)?.name === 'applyDecorators')
      return sideBySide(own, (each) => callsOf(reading, each, depth)).flat();
    return callsOf(reading, { node: expression.expression, given }, depth, own);
  }
  if (!ast.isIdentifier(expression) && !ast.isPropertyAccessExpression(expression)) return [];
  const exported = foreignExportAt(reading, expression);
  if (exported) return [{ ...exported, args }];
  const symbol = reading.symbolAt(expression);
  const file = symbol && reading.fileOf(symbol);
  if (!symbol || file === undefined || depth > DEEPEST_HELPER) return [];
  if (!isDeclarationFile(file)) return callsOfHelper(reading, symbol, args, depth + 1);
  const isHelper = symbol.flags & (ts.SymbolFlags.Function | ts.SymbolFlags.Variable);
  return isHelper ? publishedCall(reading, symbol, file, args) : [];
}

function callsOfHelper(reading: Reading, symbol: Symbol, args: readonly Written[], depth: number): ForeignCall[] {
  // Of overloads, the last has the body.
  const declaration = symbol.declarations.at(-1)?.resolve();
  const helper = initializerOf(declaration) ?? declaration;
  if (!helper) return [];
  if (ast.isBindingElement(helper) || ast.isShorthandPropertyAssignment(helper))
    return callsOfOtherName(reading, helper, args, depth);
  if (!ast.isFunctionLike(helper))
    return ast.isExpression(helper) ? callsOf(reading, { node: helper, given: new Map() }, depth, args) : [];

  const given = new Map<Node, Written>();
  for (const [at, parameter] of [...helper.parameters].filter(ast.isParameterDeclaration).entries()) {
    const value = args[at] ?? (parameter.initializer && { node: parameter.initializer, given });
    if (value) given.set(parameter, value);
  }
  // `Inject(token)(target, key)` and `applyDecorators(Inject(token))` are each found by their inner call.
  const calls = descendantsOf(helper)
    .filter(ast.isCallExpression)
    .filter(({ expression }) => !ast.isCallExpression(bare(expression)));
  return sideBySide(calls, (call) => {
    const inner = Array.from(call.arguments, (node) => ({ node, given }));
    return callsOf(reading, { node: call.expression, given }, depth, inner);
  }).flat();
}

/** `const { inject } = inversify`, and `const di = { inject }`. */
function callsOfOtherName(reading: Reading, node: Node, args: readonly Written[], depth: number): ForeignCall[] {
  const { checker } = reading;
  const original = ast.isBindingElement(node)
    ? checker.getTypeAtLocation(node.parent).getProperty(node.propertyName?.getText() ?? nameOfNode(node) ?? '')
    : checker.getShorthandAssignmentValueSymbol(node);
  const symbol = reading.targetOf(original);
  const file = symbol && reading.fileOf(symbol);
  if (!symbol || file === undefined || depth > DEEPEST_HELPER) return [];
  const container = FOREIGN_CONTAINERS.get(reading.project.files.packageOf(file)?.name);
  if (container) return [{ container, name: reading.nameOf(symbol), args }];
  return callsOfHelper(reading, symbol, args, depth + 1);
}

/** A declaration file does not show what a helper calls, so the script beside it has to name the container's decorator. */
function publishedCall(reading: Reading, symbol: Symbol, file: string, args: readonly Written[]): ForeignCall[] {
  const { project } = reading;
  const manifest = project.files.packageOf(file);
  const container = foreignContainerAmong({ ...manifest?.dependencies, ...manifest?.peerDependencies });
  const script = container && scriptOf(project, file);
  const word = container === 'NestJS' || container === 'typedi' ? 'Inject' : 'inject';
  if (!container || script === undefined || !project.mentions(script, word)) return [];
  return [{ container, name: reading.keyOf(symbol), args, isPublished: true }];
}
