import { callSite } from '../support/call-site.js';
import { fail } from '../support/fault.js';
import type { SourceLocation } from '../support/source-location.js';
import type { Value } from '../model/value.js';
import { draftOf, finish, newMapDraft, setEntry, type Draft, type MapDraft } from './fluent-draft.js';
import { openList, setOrAdd } from './fluent-list.js';
import { isCollection, type CollectionSpec, type OptionSpec, type SpecOf } from './option-spec.js';
import type { Option } from './option.js';

/** Does one call's work. Returns the builder to go on with, unless that is the same one. */
type Method = (args: unknown[], location: SourceLocation) => object | undefined;

/** A builder with a method for each option of `tree`; `read` gives all that it has been told, as one block. */
export function fluentConfig(tree: Option, location: SourceLocation): { fluent: unknown; read(): Value } {
  const { spec } = tree;
  if (spec.type !== 'object') {
    const hint = 'Configure it with loadFromExtension().';
    fail('INVALID_CONFIG', `This extension's options are a ${spec.type}, so they have no methods.`, location, hint);
  }
  const root = newMapDraft(location);
  return { fluent: builderFor(spec, root), read: () => finish(root) };
}

function builderFor(spec: SpecOf<'object'>, draft: MapDraft): object {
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
      [name, set],
      [singular, add],
    ];
  });
  // A name as declared wins over another's camelCase.
  for (const [name, method] of methods) define(methodNames(name)[0]!, method);
  for (const [name, method] of methods) define(methodNames(name).at(-1)!, method);
  return builder;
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

function objectSpec(spec: OptionSpec, key: string, location: SourceLocation): SpecOf<'object'> {
  return spec.type === 'object' ? spec : fail('INVALID_CONFIG', `Option "${key}" needs a value.`, location);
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
