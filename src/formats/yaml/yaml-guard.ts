import { isCollection, isPair, isScalar } from 'yaml';
import { LIMITS } from '../../support/limits.js';
import type { SourceFile } from '../../support/source-location.js';
import { pastLimit, SizeGuard, SPLIT_FILE } from '../syntax/size-guard.js';
import type { Batch } from './yaml-batches.js';

/** The library joins quoted text a character at a time, and this many joints weigh as much as a token. */
const CHARACTERS_PER_TOKEN = 8;

/** Bounds what the yaml library holds and does, on top of the bounds of every format. */
export class YamlGuard {
  readonly sizes: SizeGuard;
  /** The offsets of the tokens that the parser holds. A long one is listed several times. */
  readonly #held: number[] = [];
  #tokens = 0;
  #anchors = 0;

  constructor(private readonly source: SourceFile) {
    this.sizes = new SizeGuard(source);
  }

  countToken(length: number, offset: number): void {
    this.sizes.checkText(length, offset);
    if (++this.#tokens > LIMITS.yamlTokens)
      pastLimit('The file has more than # YAML tokens', LIMITS.yamlTokens, this.source.wordAt(offset), SPLIT_FILE);
    for (let left = length; left >= 0; left -= CHARACTERS_PER_TOKEN) this.#held.push(offset);
    if (this.#held.length <= LIMITS.yamlTokensHeld) return;
    const hint = 'Look for a long run of marks, comments or blank lines, or for very long texts side by side.';
    pastLimit('A few entries have more than # YAML tokens', LIMITS.yamlTokensHeld, this.source.wordAt(offset), hint);
  }

  /** Until the file ends, these stay in the library's form. */
  countAnchorOrAlias(offset: number): void {
    if (++this.#anchors > LIMITS.yamlAnchors)
      pastLimit(
        'The file has more than # anchors and aliases',
        LIMITS.yamlAnchors,
        this.source.wordAt(offset),
        SPLIT_FILE,
      );
  }

  release({ from, to }: Batch): void {
    const first = this.#held.findLastIndex((offset) => offset < from) + 1;
    const end = this.#held.findLastIndex((offset) => offset < to) + 1;
    this.#held.copyWithin(first, end).length -= end - first;
  }

  /** Counts the items of a node that has just been composed, and lets go of the joints in its texts. */
  admit(node: unknown): void {
    if (isPair(node)) {
      this.admit(node.key);
      this.admit(node.value);
    } else if (isCollection(node)) {
      this.sizes.countCollection(node.range![0]);
      this.sizes.countItems(node.items.length, node.range![0]);
      for (const item of node.items) this.admit(item);
    } else if (isScalar(node) && node.type !== 'PLAIN') {
      // Matching makes V8 flatten the text.
      /^/.test(node.source!);
    }
  }
}
