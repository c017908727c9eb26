import { callSite } from '../support/call-site.js';
import { fail } from '../support/fault.js';
import { toValue } from '../model/plain-value.js';
import type { SourceLocation } from '../support/source-location.js';
import { literal, type Value } from '../model/value.js';
import { isCollection, type CollectionSpec, type OptionSpec, type SpecOf } from './option-spec.js';
import type { Option } from './option.js';

/** A value that later calls can still add to. */
type Draft = Value | ListDraft | MapDraft;

interface ListDraft {
  readonly kind: 'listDraft';
  readonly items: Draft[];
  readonly location: SourceLocation;
}

interface MapDraft {
  readonly kind: 'mapDraft';
  readonly entries: Map<string, Draft>;
  readonly location: SourceLocation;
}

/** Does one call's work. Returns the builder to go on with, unless that is the same one. */
type Method = (args: unknown[], location: SourceLocation) => object | undefined;

/** A builder with a method for each option of `tree`; `read` gives all that it has been told, as one block. */
export function fluentConfig(tree: Option, location: SourceLocation): { fluent: unknown; read(): Value } {
  const { spec } = tree;
  if (spec.type !== 'object') {
    const hint = 'Configure it with loadFromExtension().';
    fail('INVALID_CONFIG', `This extension's options are a ${spec.type}, so they have no methods.`, location, hint);
  }
  const root: MapDraft = { kind: 'mapDraft', entries: new Map(), location };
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
    const add = adder(member, draft, name);
    const singular = singularOf(name, member, taken);
    if (singular === name) return [[name, (args, at) => (isAboutOneItem(member, args) ? add : set)(args, at)]];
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

function isAboutOneItem(spec: CollectionSpec, args: unknown[]): boolean {
  if (spec.type === 'list') return args.length === 0;
  const [key] = args;
  return args.length > 1 || (spec.item.type === 'object' && typeof key === 'string' && !/^%.+%$/.test(key));
}

function setter(spec: OptionSpec, parent: MapDraft, key: string): Method {
  return (args, location) => {
    if (args.length === 0) return builderFor(objectSpec(spec, key, location), openMap(parent, key, location));
    if (args[0] === undefined) return undefined;
    const value = draftOf(args[0], location);
    const earlier = parent.entries.get(key);
    const added = spec.toggle ? asSection(value) : value;
    if (earlier?.kind === 'mapDraft' && added.kind === 'mapDraft' && spec.type !== 'variable') {
      for (const [name, entry] of added.entries) earlier.entries.set(name, entry);
    } else parent.entries.set(key, added);
    return undefined;
  };
}

function adder(spec: CollectionSpec, parent: MapDraft, name: string): Method {
  return (args, location) => {
    if (spec.type === 'map') {
      const [key, ...value] = args;
      if (typeof key !== 'string') fail('INVALID_CONFIG', `An entry of "${name}" needs a string as its key.`, location);
      return setter(spec.item, openMap(parent, name, location), key)(value, location);
    }
    const list = parent.entries.get(name) ?? { kind: 'listDraft', items: [], location };
    if (list.kind !== 'listDraft') return cannotAdd(name, location);
    parent.entries.set(name, list);
    if (args.length > 0) {
      list.items.push(draftOf(args[0], location));
      return undefined;
    }
    const item: MapDraft = { kind: 'mapDraft', entries: new Map(), location };
    list.items.push(item);
    return builderFor(objectSpec(spec.item, name, location), item);
  };
}

function objectSpec(spec: OptionSpec, key: string, location: SourceLocation): SpecOf<'object'> {
  return spec.type === 'object' ? spec : fail('INVALID_CONFIG', `Option "${key}" needs a value.`, location);
}

function openMap(parent: MapDraft, key: string, location: SourceLocation): MapDraft {
  const draft = parent.entries.get(key) ?? { kind: 'mapDraft', entries: new Map(), location };
  if (draft.kind !== 'mapDraft') return cannotAdd(key, location);
  parent.entries.set(key, draft);
  return draft;
}

/** Spells out `true` and `false`, so that other calls can add to the section. */
function asSection(draft: Draft): Draft {
  if (draft.kind !== 'literal' || typeof draft.value !== 'boolean') return draft;
  const { value, location } = draft;
  return { kind: 'mapDraft', entries: new Map([['enabled', literal(value, location)]]), location };
}

function cannotAdd(key: string, location: SourceLocation): never {
  const hint = 'Write it out in full, or call extension() again: the two blocks are merged.';
  return fail('INVALID_CONFIG', `Option "${key}" was given a shorthand, which cannot be added to.`, location, hint);
}

function draftOf(input: unknown, location: SourceLocation): Draft {
  return reopen(toValue(input, location));
}

function reopen(value: Value): Draft {
  const { location } = value;
  if (value.kind === 'list') return { kind: 'listDraft', items: value.items.map(reopen), location };
  if (value.kind !== 'map') return value;
  return { kind: 'mapDraft', entries: new Map(value.entries.map(({ key, value }) => [key, reopen(value)])), location };
}

function finish(draft: Draft): Value {
  const { location } = draft;
  if (draft.kind === 'listDraft') return { kind: 'list', items: draft.items.map(finish), location };
  if (draft.kind !== 'mapDraft') return draft;
  const entries = [...draft.entries].map(([key, entry]) => ({ key, value: finish(entry), location: entry.location }));
  return { kind: 'map', entries, location };
}
