import { fail } from '../support/fault.js';
import type { SourceLocation } from '../support/source-location.js';
import {
  hasShorthandFor,
  placeholderTypes,
  withoutShorthand,
  type Draft,
  type ListDraft,
  type MapDraft,
} from './fluent-draft.js';
import type { SpecOf } from './option-spec.js';

/**
 * One call of a list's method that has to serve both for the whole list and for one item. A value that could be either,
 * such as a parameter, is the whole list while it is alone, and an item beside others.
 */
export function setOrAdd(spec: SpecOf<'list'>, parent: MapDraft, name: string, value: Draft): void {
  const earlier = parent.entries.get(name);
  const isAlone = !earlier || (earlier.kind === 'listDraft' && earlier.isWhole && !spec.castToList);
  if (isWholeList(spec, value) || (isAlone && mayBeWholeList(spec, value))) parent.entries.set(name, value);
  else for (const item of itemsIn(spec, value)) openList(spec, parent, name, value.location, true).items.push(item);
}

/** The list so far, to add to. With `sharesName`, a placeholder that is there may have been meant as an item. */
export function openList(
  spec: SpecOf<'list'>,
  parent: MapDraft,
  name: string,
  location: SourceLocation,
  sharesName: boolean,
): ListDraft {
  const earlier = parent.entries.get(name);
  const types = earlier && placeholderTypes(earlier);
  if (types && (!sharesName || isWholeList(spec, earlier))) {
    const hint = 'Write the list out, or make the placeholder one of its items.';
    fail('INVALID_CONFIG', `Option "${name}" was given a placeholder, which cannot be added to.`, location, hint);
  }
  const list: ListDraft =
    earlier?.kind === 'listDraft'
      ? earlier
      : { kind: 'listDraft', items: earlier ? itemsIn(spec, earlier) : [], location };
  list.isWhole = false;
  parent.entries.set(name, list);
  return list;
}

export function isWholeList(spec: SpecOf<'list'>, value: Draft): boolean {
  if (value.kind === 'literal' && (value.value === null || spec.equivalents.has(value.value))) return true;
  return value.kind === 'listDraft' || placeholderTypes(value)?.every((type) => type === 'list') === true;
}

function mayBeWholeList(spec: SpecOf<'list'>, value: Draft): boolean {
  return placeholderTypes(value)?.some((type) => type === 'list' || type === 'unknown') ?? hasShorthandFor(spec, value);
}

/** The items of the list that a shorthand stands for, or else the value as one item. */
function itemsIn(spec: SpecOf<'list'>, value: Draft): Draft[] {
  const expanded = withoutShorthand(spec, value);
  if (expanded.kind === 'listDraft') return expanded.items;
  return expanded.kind === 'literal' && expanded.value === null ? [] : [expanded];
}
