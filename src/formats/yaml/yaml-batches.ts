import { Parser, type CST } from 'yaml';

const BATCH_ITEMS = 64;
const BATCH_CHARACTERS = 65_536;
/** The parser still looks back at the last items of a collection. */
const KEPT_ITEMS = 3;

/** The finished items of a collection, as a document of their own. */
export interface Batch {
  readonly tokens: CST.Token[];
  /** The offsets between which its items were written. */
  readonly from: number;
  readonly to: number;
}

/**
 * Cuts the finished items off the front of a long collection that the parser has open. Tokens and nodes take a hundred
 * times the memory of their text, so a large file cannot be held as either.
 */
export function cutBatch(open: CST.Token): Batch | undefined {
  if (!('items' in open) || open.items.length <= KEPT_ITEMS) return undefined;
  const count = open.items.length - KEPT_ITEMS;
  const [from, to] = [offsetOf(open.items[0]!), offsetOf(open.items[count]!)];
  if (from === undefined || to === undefined) return undefined;
  if (count < BATCH_ITEMS && to - from < BATCH_CHARACTERS) return undefined;
  const tokens = open.type === 'flow-collection' ? cutFlow(open, count, to) : cutBlock(open, count, to);
  return tokens && { tokens, from, to };
}

function offsetOf({ start, key, sep, value }: CST.CollectionItem): number | undefined {
  return (start[0] ?? key ?? sep?.[0] ?? value)?.offset;
}

function documentOf(value: CST.Token): CST.Document {
  return { type: 'document', offset: value.offset, start: [], value };
}

function cutBlock(open: CST.BlockMap | CST.BlockSequence, count: number, restStart: number): CST.Token[] {
  const batch = { ...open, items: open.items.splice(0, count) } as CST.Token;
  open.offset = restStart;
  return [documentOf(batch)];
}

/** Only at a comma between two items, so that each half is valid just when the whole is. */
function cutFlow(open: CST.FlowCollection, count: number, end: number): CST.Token[] | undefined {
  const { start, sep } = open.items[count]!;
  const comma = start.findIndex(({ type }) => type === 'comma');
  if (open.end.length > 0 || comma < 0 || !sep || !open.items[count - 1]!.sep) return undefined;
  if (start.slice(0, comma).some(({ type }) => type === 'anchor' || type === 'tag')) return undefined;
  start[comma] = { ...start[comma]!, type: 'space', source: ' ' };
  // A parser gives the items of a flow collection their final shape when it closes it.
  const parser = new Parser();
  parser.offset = end;
  parser.stack.push(
    { type: 'document', offset: open.offset, start: [] },
    { ...open, items: open.items.splice(0, count), end: [] },
  );
  return [...parser.next(open.start.source === '[' ? ']' : '}'), ...parser.end()];
}
