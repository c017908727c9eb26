import { callSite } from '../support/call-site.js';
import { fail } from '../support/fault.js';
import type { SourceLocation } from '../support/source-location.js';
import type { Value } from '../model/value.js';
import {
  draftOf,
  finish,
  hasShorthandFor,
  newMapDraft,
  placeholderTypes,
  setEntry,
  type Draft,
  type MapDraft,
} from './fluent-draft.js';
import { isWholeList, openList, setOrAdd } from './fluent-list.js';
import { isCollection, type CollectionSpec, type OptionSpec, type SpecOf } from './option-spec.js';
import type { Configuration } from './option-types.js';
import { optionsOf } from './options-of.js';

/** Does one call's work. Returns the builder to go on with, unless that is the same one. */
type Method = (args: unknown[], location: SourceLocation) => object | undefined;

/** A builder with a method for each option of `tree`; `read` gives all that it has been told, as one block. */
export function fluentConfig(tree: Configuration, location: SourceLocation): { fluent: unknown; read(): Value } {
  const { spec } = optionsOf({ configuration: tree }, location)!;
  if (spec.type !== 'object' && spec.type !== 'schema') {
    const hint = 'Configure it with loadFromExtension().';
    fail('INVALID_CONFIG', `This extension's options are a ${spec.type}, so they have no methods.`, location, hint);
  }
  const root = newMapDraft(location);
  return { fluent: builderFor(spec, root), read: () => finish(root) };
}

/** A schema need not tell its keys, so its builder has a method of every name. */
function schemaBuilder(spec: SpecOf<'schema'>, draft: MapDraft): object {
  const method =
    (key: string) =>
    (...args: unknown[]): object =>
      setter(spec, draft, key)(args, callSite()) ?? builder;
  const builder: object = new Proxy(
    {},
    {
      get: (_, name) =>
        typeof name === 'string' && name !== 'then' ? method(name === 'then_' ? 'then' : name) : undefined,
    },
  );
  return builder;
}

function builderFor(spec: SpecOf<'object' | 'schema'>, draft: MapDraft): object {
  if (spec.type === 'schema') return schemaBuilder(spec, draft);
  const builder = {};
  const define = (name: string, method: Method): void => {
    const value = (...args: unknown[]): object => method(args, callSite()) ?? builder;
    if (!Object.hasOwn(builder, name)) Object.defineProperty(builder, name, { value, enumerable: true });
  };
  const taken = new Set([...spec.members.keys()].flatMap(methodNames));
  const methods = [...spec.members].flatMap(([name, member]): [string, Method][] => {
    const set = setter(member, draft, name);
    if (!isCollection(member)) return [[name, set]];
    const singular = singularOf(name, member, taken);
    const sharesName = methodNames(name).includes(singular);
    const add =
      member.type === 'list' ? itemAdder(member, draft, name, sharesName) : entryAdder(member, draft, name, sharesName);
    if (sharesName) return [[name, add]];
    return [
      [name, member.singular === undefined ? set : (args, at) => (isOneItem(member, args, at) ? add : set)(args, at)],
      [singular, add],
    ];
  });
  // A name as declared wins over another's camelCase.
  for (const [name, method] of methods) define(methodNames(name)[0]!, method);
  for (const [name, method] of methods) define(methodNames(name).at(-1)!, method);
  return builder;
}

/** Whether a call is for one item, since its arguments cannot be the whole list or map. */
function isOneItem(spec: CollectionSpec, args: unknown[], location: SourceLocation): boolean {
  if (args.length !== 1) return args.length > 1 || spec.type === 'list';
  const value = draftOf(args[0], location);
  if (args[0] === undefined || placeholderTypes(value) || hasShorthandFor(spec, value)) return false;
  if (spec.type === 'map') return typeof args[0] === 'string' && spec.item.type === 'object';
  return !spec.castToList && !isWholeList(spec, value) && !(args[0] === true && spec.item.type !== 'boolean');
}

/** A method named `then` would make `await` call the builder. */
function methodNames(name: string): string[] {
  if (name === 'then') return ['then_'];
  const camelCase = name.replace(/[-_]+(.?)/g, (_, letter: string) => letter.toUpperCase());
  return camelCase === 'then' ? [name] : [name, camelCase];
}

function singularOf(name: string, spec: CollectionSpec, taken: ReadonlySet<string>): string {
  const guessed = name.replace(/ies$/, 'y').replace(/(?<!s)s$/, '');
  return spec.singular ?? (guessed === '' || taken.has(guessed) ? name : guessed);
}

function setter(spec: OptionSpec, parent: MapDraft, key: string): Method {
  return (args, location) => {
    if (args.length === 0) return builderFor(objectSpec(spec, key, location), openMap(parent, key, location));
    if (args[0] !== undefined) setEntry(spec, parent, key, draftOf(args[0], location));
    return undefined;
  };
}

/** With `sharesName`, the method has the name of the whole list, and so has to take that too. */
function itemAdder(spec: SpecOf<'list'>, parent: MapDraft, name: string, sharesName: boolean): Method {
  return (args, location) => {
    const add = (item: Draft): unknown => openList(spec, parent, name, location, sharesName).items.push(item);
    if (args.length === 0) {
      const item = newMapDraft(location);
      add(item);
      return builderFor(objectSpec(spec.item, name, location), item);
    }
    for (const arg of args) {
      if (!sharesName) add(draftOf(arg, location));
      else if (arg !== undefined) setOrAdd(spec, parent, name, draftOf(arg, location));
    }
    return undefined;
  };
}

/** With `sharesName`, the method has the name of the whole map, and so has to take that too. */
function entryAdder(spec: SpecOf<'map'>, parent: MapDraft, name: string, sharesName: boolean): Method {
  return (args, location) => {
    const [key, ...value] = args;
    const opensEntry = spec.item.type === 'object' && typeof key === 'string' && !/^%.+%$/.test(key);
    if (sharesName && value.length === 0 && !opensEntry) return setter(spec, parent, name)(args, location);
    if (typeof key !== 'string') fail('INVALID_CONFIG', `An entry of "${name}" needs a string as its key.`, location);
    return setter(spec.item, openMap(parent, name, location), key)(value, location);
  };
}

function objectSpec(spec: OptionSpec, key: string, location: SourceLocation): SpecOf<'object' | 'schema'> {
  return spec.type === 'object' || spec.type === 'schema'
    ? spec
    : fail('INVALID_CONFIG', `Option "${key}" needs a value.`, location);
}

function openMap(parent: MapDraft, key: string, location: SourceLocation): MapDraft {
  const draft = parent.entries.get(key) ?? newMapDraft(location);
  if (draft.kind !== 'mapDraft') return cannotAdd(key, location);
  parent.entries.set(key, draft);
  return draft;
}

function cannotAdd(key: string, location: SourceLocation): never {
  const hint = 'Write it out in full, or call extension() again: the two blocks are merged.';
  return fail('INVALID_CONFIG', `Option "${key}" was given a shorthand, which cannot be added to.`, location, hint);
}
