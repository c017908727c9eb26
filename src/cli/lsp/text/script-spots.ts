import { withTree } from '../../../analysis/with-tree.js';
import { writtenArguments, type WrittenArgument, type WrittenCall } from '../../../analysis/written-arguments.js';
import { isCodeReference } from '../../../model/value.js';
import type { Meaning, Owner, Spots } from './spot.js';

const ID: Meaning = { kind: 'id' };
const NEW_ID: Meaning = { kind: 'id', defines: true };
const CODE: Meaning = { kind: 'code' };
const PARAMETER: Meaning = { kind: 'parameter' };
const TAG: Meaning = { kind: 'tag' };
const NEW_TAG: Meaning = { kind: 'tag', defines: true };

/** What the arguments of some calls name, by position. */
function calls(...rows: [names: string, ...meanings: (Meaning | undefined)[]][]): Map<string, (Meaning | undefined)[]> {
  return new Map(rows.flatMap(([names, ...meanings]) => names.split(' ').map((name) => [name, meanings] as const)));
}

const OF_CONFIG = calls(
  ['register', NEW_ID, CODE],
  ['setAlias', NEW_ID, ID],
  ['stack', NEW_ID],
  ['ref serviceClosure serviceFactory parent decorates intercept', ID],
  ['has hasDefinition getDefinition removeDefinition removeAlias', ID],
  ['class inline constant instanceof registerForAutoconfiguration registerExtension findServiceIdsOfType', CODE],
  ['registerEnvProcessor registerConstant', undefined, CODE],
  ['setParameter', { kind: 'parameter', defines: true }],
  ['param getParameter hasParameter', PARAMETER],
  ['tag', NEW_TAG],
  ['tagged taggedLocator findTaggedServiceIds getTag hasTag removeTag', TAG],
  ['import', { kind: 'path', role: 'import' }],
  ['load', { kind: 'path', role: 'load' }],
  ['resource', { kind: 'path', role: 'scan' }],
);
const OF_DECORATORS = calls(
  ['Inject Decorates', ID],
  ['Alias token', NEW_ID],
  ['InjectParameter', PARAMETER],
  ['InjectIterator InjectLocator', TAG],
  ['Tag', NEW_TAG],
);
const OF_CONTAINERS = calls(['get getAsync has', ID], ['getParameter hasParameter', PARAMETER]);

const MAKES_CONTAINER = /^(?:createContainer|loadContainer|compile|createScope|runInScope)$/;

/** The setters that take one word, with their keys in YAML. */
const SETTINGS = new Map([
  ...['init', 'dispose', 'start', 'stop', 'lazy', 'lifetime'].map((name) => [name, name] as const),
  ['onSuccess', 'on_success'],
  ['onFailure', 'on_failure'],
]);

/** A script that the build runs is `config`. In other source only Kiln's decorators, and calls on a container, count. */
export function findScriptSpots(file: string, text: string, isConfig: boolean, spots: Spots): void {
  for (const written of withTree(file, text, writtenArguments)) {
    const { form, start, end, call } = written;
    const span = { start, end, text: written.text };
    const meaning = meaningOf(written, isConfig);
    if (form === 'import') {
      if (meaning?.kind === 'id' || meaning?.kind === 'code') spots.all.push({ ...span, ...meaning, isImported: true });
    } else if (meaning === NEW_ID) spots.definition(span);
    else if (meaning) spots.add(span, meaning);
    else if (call && isKilns(call) && /^(?:InjectEnv|env)$/.test(call.name)) spots.variable(span);
    else if (isConfig) addOther(written, spots);
  }
}

function meaningOf(written: WrittenArgument, isConfig: boolean): Meaning | undefined {
  const { form, call, position, keys } = written;
  if (!call) return undefined;
  if (form === 'key')
    return MAKES_CONTAINER.test(call.name) && keys.length === 2 && /^(?:overrides|provide)$/.test(String(keys[0]))
      ? ID
      : undefined;
  const { name, receiver = '', from } = call;
  const isOnContainer = /(?:container|scope)$/i.test(receiver);
  // Any collection has a has().
  const isOnBuilder =
    isConfig &&
    (from === undefined || isKilns(call)) &&
    (name !== 'has' || /(?:builder|config|\b[bc])$/i.test(receiver));
  const tables = [isOnContainer && OF_CONTAINERS, isKilns(call) && OF_DECORATORS, isOnBuilder && OF_CONFIG];
  const [meaning] = keys.length > 0 ? [] : tables.flatMap((table) => (table && table.get(name)?.[position]) || []);
  return meaning ?? (isOnBuilder ? idAmongOptions(written) : undefined);
}

function isKilns({ from }: WrittenCall): boolean {
  return from?.startsWith('kiln-di') === true;
}

function idAmongOptions({ call, position, keys: [key] }: WrittenArgument): Meaning | undefined {
  if (!call) return undefined;
  if (call.name === 'decorates' && key === 'innerName') return NEW_ID;
  if (call.name === 'resource' && key === 'exclude') return { kind: 'path', role: 'scan' };
  const isExcluded = call.name.startsWith('tagged') && key === 'exclude';
  return isExcluded || call.name === 'dependsOn' || (call.name === 'switch' && position > 0) ? ID : undefined;
}

function addOther(written: WrittenArgument, spots: Spots): void {
  const { form, start, end, text, call, outerCall, position, keys, first, chain, outerChain } = written;
  const span = { start, end, text };
  const [name, isFirst] = [call?.name ?? '', position === 0 && keys.length === 0];
  const owner = ownerOf(name === 'named' ? outerChain : chain);
  if (name === 'loadFromExtension' || name === 'prependExtensionConfig') {
    const path = [call!.args[0] ?? text, ...keys];
    if (form === 'key' || position === 0) spots.add(span, { kind: 'option', path });
    else spots.optionValue(span, path);
  } else if (form === 'key') {
    const method = outerCall && /^(?:call|wither)$/.test(outerCall.name) ? outerCall.args[0] : undefined;
    if (name === 'named' && keys.length === 1) spots.argumentKey(span, owner, method);
    else spots.text(span);
  } else if (isFirst && (name === 'arg' || name === 'bind')) spots.argumentKey(span, owner);
  else if (isFirst && SETTINGS.has(name)) spots.setting(SETTINGS.get(name)!, span, owner);
  else if ((isFirst && (name === 'call' || name === 'wither')) || (name === 'intercept' && keys[0] === 'methods'))
    spots.add(span, { kind: 'method', owner });
  else if (name === 'expr') spots.expression(span);
  else if (name === 'typeArguments' && isCodeReference(text)) spots.add(span, CODE);
  else if (name !== 'factory' && name !== 'configurator' && name !== 'closure') spots.text(span);
  else if (keys[0] !== 1) spots.callable(span);
  else {
    const holder = first?.call ? { id: first.call.args[0] } : first?.text ? { class: first.text } : owner;
    spots.add(span, { kind: 'method', owner: holder, isStatic: !first?.call });
  }
}

function ownerOf(chain: readonly WrittenCall[]): Owner {
  const argumentOf = (names: string, position = 0): string | undefined =>
    chain.findLast(({ name }) => names.split(' ').includes(name))?.args[position];
  return {
    id: argumentOf('register getDefinition'),
    class: argumentOf('class inline instanceof registerForAutoconfiguration') ?? argumentOf('register', 1),
    factory: argumentOf('factory'),
  };
}
