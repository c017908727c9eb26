import type { Node } from 'typescript/ast';
import { sideBySide } from '../batches.js';
import type { Reading } from '../reading.js';
import { locationOf, nameOfNode } from '../syntax.js';
import { ast, ts } from '../typescript.js';
import { decoratorsOn, foreignCallsOf, type ForeignCall } from './foreign-calls.js';
import type { ForeignToken, Injection } from './foreign-class.js';
import { ofClass, readToken } from './read-token.js';

const OF_ONE = new Set(['Inject', 'inject', 'injectWithTransform']);
const OF_MANY = new Set(['InjectMany', 'multiInject', 'injectAll', 'injectAllWithTransform']);
const QUALIFYING = new Set(['named', 'tagged']);
const OPTIONAL = new Set(['Optional', 'optional']);

/** What another container's decorators ask for at a parameter, a field or a setter. Nothing if it has none of them. */
export function readInjection(reading: Reading, holder: Node): Injection | undefined {
  const decorators = decoratorsOn(holder);
  const found = sideBySide(decorators, (each) => foreignCallsOf(reading, each));
  const calls = found.flat();
  const [asking, qualifying] = [calls.filter(asksForService), calls.filter(({ name }) => QUALIFYING.has(name))];
  if (asking.length + qualifying.length === 0) return undefined;

  const asked = sideBySide(asking, (call) => tokenOf(reading, call) ?? classTokenOf(reading, holder) ?? []).flat();
  const qualifiers = sideBySide(qualifying, ({ args }) => sideBySide(args, (each) => readToken(reading, each)));
  const telling = decorators.filter((_, at) => found[at]!.some((call) => [...asking, ...qualifying].includes(call)));
  return {
    ...placeOf(holder),
    text: telling.map((each) => each.getText().replace(/\s+/g, ' ')).join(' '),
    token: combined(asking.length > 0 ? asked : [classTokenOf(reading, holder) ?? []].flat(), qualifiers),
    isList: asking.some(({ name }) => OF_MANY.has(name)),
    isOptional: calls.some(({ name }) => OPTIONAL.has(name)),
  };
}

/** With no decorator, these containers take a parameter's class for its token. */
export function implicitInjection(reading: Reading, parameter: Node): Injection | undefined {
  const token = classTokenOf(reading, parameter);
  return token && { ...placeOf(parameter), text: '', token, isList: false, isOptional: false };
}

function asksForService({ name, isPublished }: ForeignCall): boolean {
  return isPublished === true || OF_ONE.has(name) || OF_MANY.has(name);
}

function placeOf(holder: Node): Pick<Injection, 'name' | 'location'> {
  return { name: nameOfNode(holder), location: locationOf((holder as { name?: Node }).name ?? holder) };
}

function tokenOf(reading: Reading, { name, args, isPublished }: ForeignCall): ForeignToken | undefined {
  if (!isPublished) return args[0] && readToken(reading, args[0]);
  return { key: `${name}(${sideBySide(args, (each) => readToken(reading, each).key).join()})` };
}

function classTokenOf(reading: Reading, holder: Node): ForeignToken | undefined {
  const { type } = holder as { type?: Node };
  const symbol = type && ast.isTypeReferenceNode(type) ? reading.symbolAt(type.typeName) : undefined;
  return symbol && symbol.flags & ts.SymbolFlags.Class ? ofClass(reading, symbol) : undefined;
}

/** `@inject(Ledger) @named('archive')` is one token, in either order, and its service is likely called "archive". */
function combined(asked: readonly ForeignToken[], qualifiers: readonly ForeignToken[][]): ForeignToken | undefined {
  if (asked.length <= 1 && qualifiers.length === 0) return asked[0];
  const keys = [...asked.map(({ key }) => key), ...qualifiers.map((parts) => parts.map(({ key }) => key).join('='))];
  return { key: keys.sort().join(' & '), name: qualifiers.length === 1 ? qualifiers[0]!.at(-1)?.name : undefined };
}
