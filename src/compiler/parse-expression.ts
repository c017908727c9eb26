import type * as Babel from '@babel/types';
import { BuildError, fail, messageOf } from '../support/fault.js';
import { LIMITS } from '../support/limits.js';
import type { SourceLocation } from '../support/source-location.js';
import { isForbiddenKey } from '../runtime/forbidden-keys.js';
import { didYouMean } from '../runtime/suggest.js';
import type { Expression, Request } from './expression.js';

const FUNCTIONS = ['service', 'parameter', 'env', 'arg'] as const;
const UNARY = new Set(['!', '-', '+', '~', 'typeof']);
const BINARY = new Set('+ - * / % ** == != === !== < <= > >= && || ?? & | ^ << >> >>> in'.split(' '));
const OFFER =
  'An expression has literals, operators, properties, method calls, service(), parameter(), env(), arg() and container.hasParameter().';

/** Reads an expression, asking `answer` for each thing that it wants of the container. */
export function parseExpression<Leaf>(
  source: string,
  location: SourceLocation,
  answer: (request: Request) => Leaf,
): Expression<Leaf> {
  if (source.length > LIMITS.expressionLength) tooLarge(location);
  const refuse = (problem: string, hint = OFFER): never =>
    fail('INVALID_EXPRESSION', `This expression ${problem}.`, location, hint);
  const textOf = (node: Babel.Node): string => JSON.stringify(source.slice(node.start!, node.end!).slice(0, 60));

  function convert(node: Babel.Node | null, depth: number): Expression<Leaf> {
    if (depth > LIMITS.nesting) tooLarge(location);
    const inner = (child: Babel.Node | null): Expression<Leaf> => convert(child, depth + 1);
    if (!node) return refuse('has an empty place in a list');
    switch (node.type) {
      case 'StringLiteral':
      case 'NumericLiteral':
      case 'BooleanLiteral':
        return { kind: 'literal', value: node.value };
      case 'NullLiteral':
        return { kind: 'literal', value: null };
      case 'Identifier':
        return node.name === 'undefined'
          ? { kind: 'literal', value: undefined }
          : refuse(`uses the unknown name "${node.name}"`);
      case 'ArrayExpression':
        return { kind: 'array', items: node.elements.map(inner) };
      case 'ObjectExpression':
        return { kind: 'object', entries: node.properties.map((property) => entry(property, inner)) };
      case 'TemplateLiteral': {
        const after = (position: number): Expression<Leaf>[] =>
          node.expressions.slice(position, position + 1).map(inner);
        return {
          kind: 'template',
          parts: node.quasis.flatMap((quasi, position) => [quasi.value.cooked ?? '', ...after(position)]),
        };
      }
      case 'UnaryExpression':
        if (!UNARY.has(node.operator)) break;
        return { kind: 'unary', operator: node.operator, operand: inner(node.argument) };
      case 'BinaryExpression':
      case 'LogicalExpression':
        if (!BINARY.has(node.operator)) break;
        return { kind: 'binary', operator: node.operator, left: inner(node.left), right: inner(node.right) };
      case 'ConditionalExpression':
        return { kind: 'conditional', test: inner(node.test), yes: inner(node.consequent), no: inner(node.alternate) };
      case 'MemberExpression':
      case 'OptionalMemberExpression':
        return member(node, inner);
      case 'CallExpression':
      case 'OptionalCallExpression':
        if (node.optional) break;
        return call(node, inner);
      default:
    }
    return refuse(`may not use ${textOf(node)}`);
  }

  type Inner = (node: Babel.Node) => Expression<Leaf>;

  function entry(property: Babel.ObjectExpression['properties'][number], inner: Inner): [string, Expression<Leaf>] {
    if (property.type !== 'ObjectProperty' || property.computed) return refuse(`may not use ${textOf(property)}`);
    const { key } = property;
    return [key.type === 'Identifier' ? key.name : String((key as Babel.StringLiteral).value), inner(property.value)];
  }

  function member(
    node: Babel.MemberExpression | Babel.OptionalMemberExpression,
    inner: Inner,
  ): Expression<Leaf> & { kind: 'member' } {
    const { property } = node;
    const name =
      !node.computed && property.type === 'Identifier'
        ? property.name
        : property.type === 'StringLiteral'
          ? property.value
          : undefined;
    if (name !== undefined && isForbiddenKey(name))
      refuse(`may not read "${name}"`, 'An expression reaches no constructor or prototype.');
    return {
      kind: 'member',
      object: inner(node.object),
      key: name ?? inner(property),
      optional: node.optional === true,
    };
  }

  function call(
    { callee, arguments: args }: Babel.CallExpression | Babel.OptionalCallExpression,
    inner: Inner,
  ): Expression<Leaf> {
    const isMember = callee.type === 'MemberExpression' || callee.type === 'OptionalMemberExpression';
    const written = source.slice(callee.start!, callee.end!).replace(/\s/g, '');
    const name = written === 'container.hasParameter' ? 'hasParameter' : FUNCTIONS.find((known) => known === written);
    if (!name && isMember) return { ...member(callee, inner), args: args.map(inner) };
    if (!name) return refuse(`calls the unknown function ${textOf(callee)}`, didYouMean(written, FUNCTIONS));
    const [argument, extra] = args;
    if (!extra && argument?.type === 'StringLiteral')
      return { kind: 'leaf', leaf: answer({ function: name, name: argument.value }) };
    if (!extra && argument?.type === 'NumericLiteral' && name === 'arg')
      return { kind: 'leaf', leaf: answer({ function: name, name: argument.value }) };
    const hint = `Names are checked when building. To choose, write: test ? ${written}('a') : ${written}('b').`;
    return refuse(`must give ${written}() one literal ${name === 'arg' ? 'position' : 'name in quotes'}`, hint);
  }

  let tree: Babel.Node;
  try {
    tree = (require('@babel/parser') as typeof import('@babel/parser')).parseExpression(source, { strictMode: true });
  } catch (error) {
    if ((error as Error).name === 'RangeError') tooLarge(location);
    return refuse(
      `is not valid: ${messageOf(error)}`,
      'Expressions use JavaScript syntax: && for "and", || for "or", ! for "not", + for "~".',
    );
  }
  return convert(tree, 0);
}

/** The services that an expression names; none if it is malformed, which linking reports. */
export function servicesIn(source: string, location: SourceLocation): string[] {
  const names: string[] = [];
  try {
    parseExpression(source, location, (request) => request.function === 'service' && names.push(request.name));
  } catch (error) {
    if (!(error instanceof BuildError)) throw error;
  }
  return names;
}

function tooLarge(location: SourceLocation): never {
  const limit = `${LIMITS.expressionLength.toLocaleString('en')} characters or ${LIMITS.nesting} levels`;
  return fail(
    'LIMIT_EXCEEDED',
    `This expression is past the limit of ${limit}.`,
    location,
    'Move the logic into a factory function.',
  );
}
