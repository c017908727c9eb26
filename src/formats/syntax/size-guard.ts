import { fail } from '../../support/fault.js';
import { LIMITS } from '../../support/limits.js';
import type { SourceFile, SourceLocation } from '../../support/source-location.js';
import type { Value } from '../../model/value.js';

export const SPLIT_FILE = 'Split it into files that import one another.';
const USE_MODULE = 'Keep large data in a module, and use !const.';

/** `excess` has `#` where the limit goes: "The file has more than # lines". */
export function pastLimit(excess: string, limit: number, location: SourceLocation, hint: string): never {
  return fail('LIMIT_EXCEEDED', `${excess.replace('#', limit.toLocaleString('en'))}.`, location, hint);
}

/** Stops a parser before a file that is small on disk, but made of tiny parts, fills the memory. */
export class SizeGuard {
  #items = 0;
  #collections = 0;

  constructor(private readonly source: SourceFile) {}

  countItems(count: number, offset: number): void {
    this.#items += count;
    if (this.#items > LIMITS.fileItems)
      pastLimit('The file has more than # items', LIMITS.fileItems, this.source.wordAt(offset), SPLIT_FILE);
  }

  countCollection(offset: number): void {
    if (++this.#collections <= LIMITS.fileCollections) return;
    const excess = 'The file has more than # lists, maps or elements';
    pastLimit(excess, LIMITS.fileCollections, this.source.wordAt(offset), SPLIT_FILE);
  }

  checkCollection(size: number, offset: number): void {
    if (size <= LIMITS.collectionItems) return;
    const hint = `${USE_MODULE} Spread services over several files.`;
    pastLimit('A list, map or element has more than # items', LIMITS.collectionItems, this.source.wordAt(offset), hint);
  }

  checkText(length: number, offset: number, what = 'A text'): void {
    if (length > LIMITS.textLength)
      pastLimit(`${what} is longer than # characters`, LIMITS.textLength, this.source.wordAt(offset), USE_MODULE);
  }
}

/** Bounds the values that a file hands to the compiler, where each costs several times what it does here. */
export class ValueCounter {
  #count = 0;

  /** Fails once, since the file is refused by then. */
  count(value: Value): Value {
    if (this.#count > LIMITS.fileValues) return value;
    this.#count += value.kind === 'list' || value.kind === 'map' ? 2 : 1;
    if (this.#count <= LIMITS.fileValues) return value;
    return pastLimit('The file has more than # values', LIMITS.fileValues, value.location, USE_MODULE);
  }
}
