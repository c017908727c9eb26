import type { Argument } from '../../model/service-spec.js';
import type { SourceLocation } from '../../support/source-location.js';
import type { Value } from '../../model/value.js';
import { invalid, quoteText } from './file-faults.js';

/** No function takes more. */
const MOST_ARGUMENTS = 65_535;

export interface KeyedValue {
  /** As it was written. */
  readonly key?: string;
  readonly value: Value;
  readonly location: SourceLocation;
}

export function isPosition(key: string): boolean {
  return /^(?:0|[1-9]\d*)$/.test(key);
}

/**
 * Positions that follow one another from 0 lose their keys. An item without a key follows the highest position. In a
 * child, only `index_N` replaces an argument of the parent; the other positions come after the parent's.
 */
export function placeArguments(items: readonly KeyedValue[], isChild = false): Argument[] {
  let inSequence = 0;
  let next = 0;
  return items.map(({ key, value, location }) => {
    if (key !== undefined && !isPosition(key)) {
      return { key: /^index_\d+$/.test(key) ? positionOf(key.slice('index_'.length), location) : key, value };
    }
    if (isChild) return { value };
    const position = key === undefined ? next : positionOf(key, location);
    const follows = position === inSequence && next === inSequence;
    next = Math.max(next, position + 1);
    if (!follows) return { key: position, value };
    inSequence++;
    return { value };
  });
}

function positionOf(digits: string, location: SourceLocation): number {
  const position = Number(digits);
  return position < MOST_ARGUMENTS
    ? position
    : invalid(`No function has an argument at ${quoteText(digits)}.`, location);
}
