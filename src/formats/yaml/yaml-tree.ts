import {
  isAlias,
  isCollection,
  isMap,
  isPair,
  isScalar,
  type Alias,
  type ParsedNode,
  type Scalar,
  type YAMLMap,
  type YAMLSeq,
} from 'yaml';
import { fail } from '../../support/fault.js';
import { LIMITS } from '../../support/limits.js';
import type { SourceFile, SourceLocation } from '../../support/source-location.js';
import { hasLeadingZero, literal, type LiteralValue } from '../../model/value.js';
import { describeNode, type DataEntry, type DataNode } from '../syntax/data-node.js';
import { invalid, quoteText, tooDeep, type FileFaults } from '../syntax/file-faults.js';
import type { SizeGuard } from '../syntax/size-guard.js';
import { readPlainScalar } from './plain-scalar.js';
import { warnOfFoldedMap, warnOfLoneKeys } from './yaml-slips.js';

export const CORE_TAG_PREFIX = 'tag:yaml.org,2002:';
export const CORE_TYPES = ['int', 'float', 'bool', 'null'];
const IMPLIED_TAGS = { literal: '!!str', map: '!!map', list: '!!seq' };

/** Long text weighs as much as a node for each run of this many characters. */
const CHARACTERS_PER_NODE = 32;

export type Collection = YAMLMap.Parsed | YAMLSeq.Parsed;

/** What was read, with what it weighs once its aliases are written out. */
interface Measured<T> {
  readonly content: T;
  readonly size: number;
  readonly height: number;
}

/** An item of a list, or an entry of a map before keys are merged and compared. */
type Member = DataNode | DataEntry;

type Item = Collection['items'][number];

/** The items that were cut off the front of a collection which starts at `start`. */
interface Front {
  readonly start: number;
  readonly batches: (Collection | Measured<Member[]>)[];
  length: number;
}

/** A block collection ends with its last value. The library's range also takes in the comments after that. */
function endOf(node: ParsedNode): number {
  const last = isCollection(node) && !node.flow ? node.items.at(-1) : undefined;
  if (!last || 'content' in last) return node.range[1];
  return endOf(isPair(last) ? (last.value ?? last.key) : last);
}

/** Turns the library's nodes into data: types scalars, follows aliases and merges `<<` keys, within the limits. */
export class YamlTree {
  /** Null while the anchor's node is still being read. */
  readonly #anchors = new Map<string, Measured<DataNode> | null>();
  /** By the offset of the rest of their collection. A block map starts where a flow collection that is its key does. */
  readonly #fronts = { block: new Map<number, Front>(), flow: new Map<number, Front>() };
  /** Nodes so far, with every alias written out. */
  #size = 0;
  #addedByAliases = 0;
  #deepest = 0;

  constructor(
    readonly source: SourceFile,
    readonly faults: FileFaults,
    private readonly guard: SizeGuard,
  ) {}

  /** `depth` counts the collections around the node. */
  convert(node: ParsedNode, depth = 0): DataNode {
    const start = this.#frontOf(node)?.start ?? node.range[0];
    let end = endOf(node);
    // A block scalar takes in the line breaks after it.
    while (end > start && this.source.text.charCodeAt(end - 1) <= 0x20) end--;
    const location = this.source.at(start, end);
    if (isAlias(node)) return this.#follow(node, depth, location);
    if (node.anchor === undefined) return this.#tagged(node, depth, location);
    this.#anchors.set(node.anchor, null);
    const anchor = this.#measure(depth, () => this.#tagged(node, depth, location));
    // The same name may have been given again inside the node, and the later one counts.
    if (this.#anchors.get(node.anchor) === null) this.#anchors.set(node.anchor, anchor);
    return this.#count(anchor, depth, location);
  }

  /** Takes items that come before `restStart` in their collection. With anchors or aliases, they wait for their turn. */
  addBatch(batch: Collection, restStart: number, depth: number, standsAlone: boolean): void {
    const [start] = batch.range;
    const fronts = this.#fronts[batch.flow ? 'flow' : 'block'];
    const front = fronts.get(start) ?? { start, batches: [], length: 0 };
    fronts.delete(start);
    this.guard.checkCollection((front.length += batch.items.length), front.start);
    if (!standsAlone) this.#convertAhead(batch, depth);
    front.batches.push(standsAlone ? this.#measure(depth, () => this.#members(batch, depth)) : batch);
    fronts.set(restStart, front);
  }

  /** Converts in place the items with no anchor or alias, so that little waits in the library's heavy form. */
  #convertAhead(node: Collection, depth: number): void {
    // Its last item, which tells where it ends, may be replaced here.
    node.range[1] = endOf(node);
    const items: (Item | Measured<Member>)[] = node.items;
    for (const [index, item] of node.items.entries()) {
      const value = isPair(item) ? item.value : item;
      if (this.#standsAlone(item)) items[index] = this.#measure(depth, () => this.#member(item, depth));
      else if (isCollection(value)) this.#convertAhead(value, depth + 1);
    }
  }

  #standsAlone(item: Item | null): boolean {
    if (item === null) return true;
    if (isPair(item)) return this.#standsAlone(item.key) && this.#standsAlone(item.value);
    if (isAlias(item) || item.anchor !== undefined) return false;
    if (this.#frontOf(item)?.batches.some((batch) => !('content' in batch))) return false;
    return !isCollection(item) || item.items.every((inner) => this.#standsAlone(inner));
  }

  #frontOf(node: ParsedNode): Front | undefined {
    return isCollection(node) ? this.#fronts[node.flow ? 'flow' : 'block'].get(node.range[0]) : undefined;
  }

  #measure<T>(depth: number, read: () => T): Measured<T> {
    const [size, deepest] = [this.#size, this.#deepest];
    this.#deepest = depth;
    const measured = { content: read(), size: this.#size - size, height: this.#deepest - depth };
    [this.#size, this.#deepest] = [size, deepest];
    return measured;
  }

  #count<T>({ content, size, height }: Measured<T>, depth: number, location: SourceLocation): T {
    this.#reach(depth + height, location);
    this.#size += size;
    return content;
  }

  #follow({ source: name }: Alias, depth: number, location: SourceLocation): DataNode {
    const anchor = this.#anchors.get(name);
    if (anchor === undefined) {
      const hint = 'Define the anchor above this line, or quote the value if it is text.';
      fail('INVALID_SYNTAX', `The alias ${quoteText(`*${name}`)} has no anchor.`, location, hint);
    }
    if (anchor === null)
      fail('INVALID_SYNTAX', `The alias ${quoteText(`*${name}`)} is inside its own anchor.`, location);
    this.#addedByAliases += anchor.size;
    if (this.#addedByAliases > LIMITS.aliasExpansion) {
      const message = `The file's aliases expand to more than ${LIMITS.aliasExpansion} nodes.`;
      fail('LIMIT_EXCEEDED', message, location, 'Share large values through a parameter or a parent service.');
    }
    return this.#count(anchor, depth, location);
  }

  #reach(depth: number, location: SourceLocation): void {
    if (depth > LIMITS.nesting) tooDeep(location);
    if (depth > this.#deepest) this.#deepest = depth;
  }

  #tagged(node: Exclude<ParsedNode, Alias.Parsed>, depth: number, location: SourceLocation): DataNode {
    const tag = node.tag?.replace(CORE_TAG_PREFIX, '!!');
    this.#size++;
    let value: DataNode;
    if (isScalar(node)) {
      this.#size += Math.floor(node.source.length / CHARACTERS_PER_NODE);
      if (tag && CORE_TYPES.includes(tag.slice(2)) && tag.startsWith('!!')) return this.#coerce(node, tag, location);
      const typed = node.type === 'PLAIN' && (tag === undefined || tag === '!deprecated');
      if (typed && node.source.includes(':'))
        warnOfFoldedMap(this.source.text.slice(node.range[0], node.range[1]), location, this.faults);
      value =
        typed && !hasLeadingZero(node.source) ? readPlainScalar(node.source, location) : literal(node.source, location);
    } else {
      this.#reach(depth + 1, location);
      const members = this.#allMembers(node, depth + 1, location);
      value = isMap(node)
        ? { kind: 'map', entries: this.#merge(members as DataEntry[]), location }
        : { kind: 'list', items: members as DataNode[], location };
    }
    return tag === undefined || tag === '!' || tag === IMPLIED_TAGS[value.kind]
      ? value
      : { kind: 'tag', tag, value, location };
  }

  #coerce({ source: text }: Scalar.Parsed, tag: string, location: SourceLocation): LiteralValue {
    const typed = readPlainScalar(text, location);
    const fits = {
      '!!int': Number.isInteger(typed.value),
      '!!float': typeof typed.value === 'number',
      '!!bool': typeof typed.value === 'boolean',
      '!!null': typed.value === null,
    }[tag];
    if (!fits) this.faults.add('INVALID_VALUE', `${quoteText(text)} is not a ${tag}.`, location);
    return typed;
  }

  #allMembers(node: Collection, depth: number, location: SourceLocation): Member[] {
    const front = this.#frontOf(node);
    this.guard.checkCollection((front?.length ?? 0) + node.items.length, front?.start ?? node.range[0]);
    if (!front) return this.#members(node, depth);
    return [...front.batches, node].flatMap((batch) =>
      'content' in batch ? this.#count(batch, depth, location) : this.#members(batch, depth),
    );
  }

  #members(node: Collection, depth: number): Member[] {
    return node.items.map((item: Item | Measured<Member>) =>
      'content' in item ? this.#count(item, depth, item.content.location) : this.#member(item, depth),
    );
  }

  #member(item: Item, depth: number): Member {
    if (!isPair(item)) return this.convert(item, depth);
    const key = this.convert(item.key, depth);
    const { location } = key;
    if (key.kind !== 'literal') {
      const hint = key.kind === 'tag' ? undefined : 'Put the key in quotes.';
      invalid(`A key must be text, not ${describeNode(key)}.`, location, hint);
    }
    const value = item.value ? this.convert(item.value, depth) : literal(null, location);
    const unquoted = isScalar(item.key) && item.key.type === 'PLAIN';
    return { key: key.text ?? String(key.value), value, location, unquoted, lone: unquoted && !item.value };
  }

  /** Keys written in the map win over merged ones, and earlier merged ones over later. */
  #merge(written: DataEntry[]): DataEntry[] {
    warnOfLoneKeys(written, this.faults);
    const entries = new Map<string, DataEntry>();
    let merged: Set<DataEntry> | undefined;
    for (const entry of written) {
      const earlier = entries.get(entry.key);
      if (entry.key === '<<' && entry.unquoted) {
        merged ??= new Set();
        for (const given of this.#merged(entry.value)) {
          if (entries.has(given.key)) continue;
          entries.set(given.key, given);
          merged.add(given);
        }
      } else if (earlier && !merged?.has(earlier)) {
        const hint = `It is first written on line ${earlier.location.line}.`;
        this.faults.add('DUPLICATE_KEY', `The key ${quoteText(entry.key)} is written twice.`, entry.location, hint);
      } else {
        entries.set(entry.key, entry);
      }
    }
    return !merged && entries.size === written.length ? written : [...entries.values()];
  }

  #merged(value: DataNode): DataEntry[] {
    return (value.kind === 'list' ? value.items : [value]).flatMap((item) => {
      if (item.kind === 'map') return item.entries;
      this.faults.add('INVALID_VALUE', `"<<" merges maps, not ${describeNode(item)}.`, item.location);
      return [];
    });
  }
}
