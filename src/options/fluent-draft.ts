import { envTypesOf, processorTypes } from '../model/env-types.js';
import { splitPlaceholders, type EnvType } from '../model/placeholder-text.js';
import { toPlain, toValue } from '../model/plain-value.js';
import { literal, type Value } from '../model/value.js';
import type { SourceLocation } from '../support/source-location.js';
import { keysOf } from './option-keys.js';
import type { Normalizer, OptionSpec } from './option-spec.js';

/** What a fluent builder has been told of an option: a value that later calls can still add to. */
export type Draft = Value | ListDraft | MapDraft;

export interface ListDraft {
  readonly kind: 'listDraft';
  readonly items: Draft[];
  readonly location: SourceLocation;
  /** It was given as a list, and no call has added to it. */
  isWhole?: boolean;
}

export interface MapDraft {
  readonly kind: 'mapDraft';
  readonly entries: Map<string, Draft>;
  readonly location: SourceLocation;
}

export function newMapDraft(location: SourceLocation): MapDraft {
  return { kind: 'mapDraft', entries: new Map(), location };
}

export function draftOf(input: unknown, location: SourceLocation): Draft {
  return reopen(toValue(input, location));
}

function reopen(value: Value): Draft {
  const { location } = value;
  if (value.kind === 'list') return { kind: 'listDraft', items: value.items.map(reopen), location, isWhole: true };
  if (value.kind !== 'map') return value;
  return { kind: 'mapDraft', entries: new Map(value.entries.map(({ key, value }) => [key, reopen(value)])), location };
}

export function finish(draft: Draft): Value {
  const { location } = draft;
  if (draft.kind === 'listDraft') return { kind: 'list', items: draft.items.map(finish), location };
  if (draft.kind !== 'mapDraft') return draft;
  const entries = [...draft.entries].map(([key, entry]) => ({ key, value: finish(entry), location: entry.location }));
  return { kind: 'map', entries, location };
}

/** Sets an option. Objects and maps are merged by key, at every depth; anything else replaces what was there. */
export function setEntry(spec: OptionSpec | undefined, parent: MapDraft, key: string, value: Draft): void {
  const earlier = parent.entries.get(key);
  if (spec?.type === 'schema' && earlier?.kind === 'mapDraft' && value.kind === 'mapDraft')
    return value.entries.forEach((entry, name) => setEntry(spec, earlier, name, entry));
  if (!earlier || (spec?.type !== 'object' && spec?.type !== 'map'))
    return void parent.entries.set(key, spec?.toggle ? asSection(value) : value);
  const [target, added] = [asMap(spec, earlier), asMap(spec, value)];
  parent.entries.set(key, target && added ? target : value);
  if (!target || !added) return;
  for (const [name, entry] of added.entries) {
    if (entry.kind === 'literal' && entry.value === undefined) continue;
    const member = spec.type === 'map' ? { member: spec.item, singular: false } : keysOf(spec).get(name);
    const before = target.entries.get(name);
    if (before && member?.singular) target.entries.set(name, joined(before, entry));
    else setEntry(member?.member.noDeepMerge ? undefined : member?.member, target, name, entry);
  }
}

/** A singular key holds one item, or a list of them. */
function joined(...drafts: [Draft, Draft]): ListDraft {
  const items = drafts.flatMap((draft) => (draft.kind === 'listDraft' ? draft.items : [draft]));
  return { kind: 'listDraft', items, location: drafts[0].location };
}

/** Spells out `true` and `false`, so that other calls can add to the section. */
function asSection(draft: Draft): Draft {
  if (draft.kind !== 'literal' || typeof draft.value !== 'boolean') return draft;
  const { value, location } = draft;
  return { kind: 'mapDraft', entries: new Map([['enabled', literal(value, location)]]), location };
}

/** The entries that a value or a shorthand stands for, where they can be known now. */
function asMap(spec: OptionSpec, draft: Draft): MapDraft | undefined {
  if (draft.kind === 'mapDraft') return draft;
  const expanded = withoutShorthand(spec, spec.toggle ? asSection(draft) : draft);
  if (expanded.kind !== 'literal') return expanded.kind === 'mapDraft' ? expanded : undefined;
  return expanded.value === true ? newMapDraft(draft.location) : undefined;
}

/** Whether a normaliser would rewrite the draft. What a placeholder stands for is not known yet. */
export function hasShorthandFor(spec: OptionSpec, draft: Draft): boolean {
  return !placeholderTypes(draft) && spec.normalizers.some((normalizer) => takes(normalizer, draft));
}

export function withoutShorthand(spec: OptionSpec, written: Draft): Draft {
  let draft = written;
  for (const normalizer of spec.normalizers) {
    // A normaliser of the option's own form has its turn later, on all that the calls add up to.
    const isInForm = draft.kind === (spec.type === 'list' ? 'listDraft' : 'mapDraft');
    if (isInForm || placeholderTypes(draft) || !takes(normalizer, draft)) continue;
    draft = draftOf(normalizer.convert(toPlain(finish(draft)) as never), draft.location);
  }
  const hasEquivalent = draft.kind === 'literal' && spec.equivalents.has(draft.value);
  return hasEquivalent ? draftOf(spec.equivalents.get(toPlain(finish(draft))), draft.location) : draft;
}

function takes({ when }: Normalizer, draft: Draft): boolean {
  if (when === undefined) return true;
  if (draft.kind === 'literal') return when === typeof draft.value;
  return draft.kind === (when === 'list' ? 'listDraft' : when === 'map' && 'mapDraft');
}

/** What the draft may stand for, if it is one placeholder and nothing else. */
export function placeholderTypes(draft: Draft): readonly EnvType[] | undefined {
  const text = draft.kind === 'checked' ? draft.text : draft.kind === 'literal' && draft.value;
  const [part, more] = typeof text === 'string' ? splitPlaceholders(text) : [];
  if (!part || more || part.kind === 'text') return undefined;
  return part.kind === 'env' ? envTypesOf(part.expression, processorTypes([])) : ['unknown'];
}
