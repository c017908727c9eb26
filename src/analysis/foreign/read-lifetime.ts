import type { Decorator } from 'typescript/ast';
import type { Reading } from '../reading.js';
import { bare, initializerOf, locationOf, nameOfNode } from '../syntax.js';
import { ast } from '../typescript.js';
import { foreignExportAt, type ForeignCall, type Written } from './foreign-calls.js';
import type { ForeignLifetime } from './foreign-class.js';

type Lifetime = ForeignLifetime['lifetime'];

/** By NestJS's `Scope`, tsyringe's `Lifecycle` and Inversify's `BindingScope`. */
const LIFETIMES: ReadonlyMap<string | undefined, Lifetime> = new Map(
  Object.entries({
    DEFAULT: 'singleton',
    REQUEST: 'scoped',
    TRANSIENT: 'transient',
    ContainerScoped: 'scoped',
    ResolutionScoped: 'resolution',
    Singleton: 'singleton',
    Transient: 'transient',
    Request: 'resolution',
  } as const),
);
/** Constants may name each other in a ring. */
const LONGEST_CHAIN = 20;

/** The lifetime that a class's decorator states. One that states none leaves it to the registration, which is not read. */
export function readLifetime(reading: Reading, decorator: Decorator, call: ForeignCall): ForeignLifetime | undefined {
  const lifetime = statedBy(reading, call);
  const text = decorator.getText().replace(/\s+/g, ' ');
  return lifetime && { text, lifetime, container: call.container, location: locationOf(decorator) };
}

function statedBy(reading: Reading, { name, args: [first] }: ForeignCall): Lifetime | undefined {
  if (name === 'singleton') return 'singleton';
  if (!first) return undefined;
  const option = (key: string): string | undefined => wordOf(reading, optionOf(reading, first, key));
  if (name === 'scoped' || name === 'injectable') return LIFETIMES.get(wordOf(reading, first));
  if (name === 'Injectable' || name === 'Controller') return LIFETIMES.get(option('scope'));
  if (name !== 'Service') return undefined;
  return option('transient') === 'true' ? 'transient' : option('global') === 'true' ? 'singleton' : undefined;
}

function optionOf(reading: Reading, options: Written, key: string): Written | undefined {
  const { node, given } = followed(reading, options);
  const member = ast.isObjectLiteralExpression(node)
    ? node.properties.find((each) => nameOfNode(each) === key)
    : undefined;
  if (member && ast.isShorthandPropertyAssignment(member)) {
    const declaration = reading.checker.getShorthandAssignmentValueSymbol(member)?.valueDeclaration?.resolve();
    const constant = initializerOf(declaration);
    return constant ? { node: constant, given } : declaration && given.get(declaration);
  }
  const value = initializerOf(member);
  return value && { node: value, given };
}

/** A string's value, or the name of a member of one of the container's enums. */
function wordOf(reading: Reading, written: Written | undefined): string | undefined {
  const node = written && followed(reading, written).node;
  if (!node || ast.isStringLiteral(node)) return node?.text;
  if (!ast.isPropertyAccessExpression(node)) return node.getText();
  return foreignExportAt(reading, node.expression) && node.name.getText();
}

/** Past the project's constants, and the parameters of a helper. */
function followed(reading: Reading, { node, given }: Written, depth = 0): Written {
  const expression = bare(node);
  const isName = ast.isIdentifier(expression) || ast.isPropertyAccessExpression(expression);
  const declaration =
    isName && depth < LONGEST_CHAIN ? reading.symbolAt(expression)?.valueDeclaration?.resolve() : undefined;
  const constant = initializerOf(declaration);
  const next = constant ? { node: constant, given } : declaration && given.get(declaration);
  return next ? followed(reading, next, depth + 1) : { node: expression, given };
}
