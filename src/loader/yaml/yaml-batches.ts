import type { CST } from 'yaml';

export type BlockCollection = CST.BlockMap | CST.BlockSequence;

const BATCH_SIZE = 64;
/** The parser still looks back at the last items of a collection. */
const KEPT_ITEMS = 3;

/**
 * Cuts the finished items off the front of a long collection that the parser has open, as a collection of their own.
 * Tokens and nodes take a hundred times the memory of their text, so a large file cannot be held as either.
 */
export function cutBatch(open: CST.Token): BlockCollection | undefined {
  if (open.type !== 'block-map' && open.type !== 'block-seq') return undefined;
  if (open.items.length < BATCH_SIZE + KEPT_ITEMS) return undefined;
  const { start, key, sep, value } = open.items.at(-KEPT_ITEMS)!;
  const firstKept = start[0] ?? key ?? sep?.[0] ?? value;
  if (!firstKept) return undefined;
  const batch = { ...open, items: open.items.splice(0, open.items.length - KEPT_ITEMS) } as BlockCollection;
  open.offset = firstKept.offset;
  return batch;
}
