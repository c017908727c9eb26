import { describeNode, isNull, type DataEntry, type DataNode } from '../syntax/data-node.js';
import { nameIn } from '../syntax/fields.js';
import { invalid } from '../syntax/file-faults.js';

// Null and an empty collection of either kind all mean "none". `what` starts the sentence that refuses anything else.

export function entriesOf(node: DataNode, what: string): readonly DataEntry[] {
  if (node.kind === 'map') return node.entries;
  if (isNull(node) || (node.kind === 'list' && node.items.length === 0)) return [];
  return invalid(`${what} must be a map, not ${describeNode(node)}.`, node.location);
}

export function itemsOf(node: DataNode, what: string): readonly DataNode[] {
  if (node.kind === 'list') return node.items;
  if (isNull(node) || (node.kind === 'map' && node.entries.length === 0)) return [];
  const hint = node.kind === 'map' ? 'Start each item with a dash.' : undefined;
  return invalid(`${what} must be a list, not ${describeNode(node)}.`, node.location, hint);
}

export function readName(node: DataNode, what: string): string {
  return nameIn(node) ?? invalid(`${what} must be text that is not empty, not ${describeNode(node)}.`, node.location);
}

/** One name, or a list of them. */
export function readNames(node: DataNode, what: string): string[] {
  return (node.kind === 'list' ? node.items : [node]).map((item) => readName(item, what));
}

export function findNode(entries: readonly DataEntry[], key: string): DataNode | undefined {
  return entries.find((entry) => entry.key === key && !isNull(entry.value))?.value;
}
