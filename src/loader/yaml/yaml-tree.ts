import { isAlias, isMap, isScalar, type Alias, type ParsedNode, type Scalar, type YAMLMap } from 'yaml';
import { fail } from '../../definition/fault.js';
import { LIMITS } from '../../definition/limits.js';
import type { SourceFile, SourceLocation } from '../../definition/source-location.js';
import { literal, type LiteralValue } from '../../definition/value.js';
import { describeNode, type DataEntry, type DataNode } from '../syntax/data-node.js';
import { quote, tooDeep, type FileFaults } from '../syntax/file-faults.js';
import { readPlainScalar } from './plain-scalar.js';

export const CORE_TAG_PREFIX = 'tag:yaml.org,2002:';
export const CORE_TYPES = ['int', 'float', 'bool', 'null'];

/** Long text weighs as much as a node for each run of this many characters. */
const CHARACTERS_PER_NODE = 32;

interface Anchor {
  /** Absent while the node is still being read. */
  node?: DataNode;
  size: number;
  height: number;
}

/** Turns the library's nodes into data: types scalars, follows aliases and merges `<<` keys, within the limits. */
export class YamlTree {
  readonly #anchors = new Map<string, Anchor>();
  /** Nodes so far, with every alias written out. */
  #size = 0;
  #addedByAliases = 0;
  #deepest = 0;

  constructor(
    readonly source: SourceFile,
    readonly faults: FileFaults,
  ) {}

  /** `depth` counts the collections around the node. */
  convert(node: ParsedNode, depth = 0): DataNode {
    const location = this.source.at(node.range[0]);
    if (isAlias(node)) return this.#follow(node, depth, location);
    if (node.anchor === undefined) return this.#tagged(node, depth, location);

    const anchor: Anchor = { size: 0, height: 0 };
    this.#anchors.set(node.anchor, anchor);
    const [sizeBefore, deepestBefore] = [this.#size, this.#deepest];
    this.#deepest = depth;
    anchor.node = this.#tagged(node, depth, location);
    anchor.size = this.#size - sizeBefore;
    anchor.height = this.#deepest - depth;
    this.#deepest = Math.max(this.#deepest, deepestBefore);
    return anchor.node;
  }

  #follow({ source: name }: Alias, depth: number, location: SourceLocation): DataNode {
    const anchor = this.#anchors.get(name);
    if (!anchor) {
      const hint = 'Define the anchor above this line, or quote the value if it is text.';
      fail('INVALID_SYNTAX', `The alias ${quote(`*${name}`)} has no anchor.`, location, hint);
    }
    if (!anchor.node) fail('INVALID_SYNTAX', `The alias ${quote(`*${name}`)} is inside its own anchor.`, location);
    this.#reach(depth + anchor.height, location);
    this.#size += anchor.size;
    this.#addedByAliases += anchor.size;
    if (this.#addedByAliases > LIMITS.aliasExpansion) {
      const message = `The file's aliases expand to more than ${LIMITS.aliasExpansion} nodes.`;
      fail('LIMIT_EXCEEDED', message, location, 'Share large values through a parameter or a parent service.');
    }
    return anchor.node;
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
      value = typed ? readPlainScalar(node.source, location) : literal(node.source, location);
    } else {
      this.#reach(depth + 1, location);
      value = isMap(node)
        ? { kind: 'map', entries: this.#entries(node, depth + 1), location }
        : { kind: 'list', items: node.items.map((item) => this.convert(item, depth + 1)), location };
    }
    const implied = { literal: '!!str', map: '!!map', list: '!!seq' }[value.kind];
    return tag === undefined || tag === '!' || tag === implied ? value : { kind: 'tag', tag, value, location };
  }

  #coerce({ source: text }: Scalar.Parsed, tag: string, location: SourceLocation): LiteralValue {
    const typed = readPlainScalar(text, location);
    const fits = {
      '!!int': Number.isInteger(typed.value),
      '!!float': typeof typed.value === 'number',
      '!!bool': typeof typed.value === 'boolean',
      '!!null': typed.value === null,
    }[tag];
    if (!fits) this.faults.add('INVALID_VALUE', `${quote(text)} is not a ${tag}.`, location);
    return typed;
  }

  /** Keys written in the map win over merged ones, and earlier merged ones over later. */
  #entries(map: YAMLMap.Parsed, depth: number): DataEntry[] {
    const entries = new Map<string, DataEntry>();
    const written = new Set<string>();
    for (const pair of map.items) {
      const keyNode = this.convert(pair.key, depth);
      const { location } = keyNode;
      const value = pair.value ? this.convert(pair.value, depth) : literal(null, location);
      if (keyNode.kind !== 'literal') {
        const hint = keyNode.kind === 'map' ? 'Quote text that starts with "{".' : undefined;
        this.faults.add('INVALID_VALUE', `A key must be text, not ${describeNode(keyNode)}.`, location, hint);
        continue;
      }
      const key = keyNode.text ?? String(keyNode.value);
      const unquoted = isScalar(pair.key) && pair.key.type === 'PLAIN';
      if (key === '<<' && unquoted) {
        for (const entry of this.#merged(value)) if (!entries.has(entry.key)) entries.set(entry.key, entry);
      } else if (written.has(key)) {
        const hint = `It is first written on line ${entries.get(key)!.location.line}.`;
        this.faults.add('DUPLICATE_KEY', `The key ${quote(key)} is written twice.`, location, hint);
      } else {
        written.add(key);
        entries.set(key, { key, value, location, unquoted });
      }
    }
    return [...entries.values()];
  }

  #merged(value: DataNode): DataEntry[] {
    return (value.kind === 'list' ? value.items : [value]).flatMap((item) => {
      if (item.kind === 'map') return item.entries;
      this.faults.add('INVALID_VALUE', `"<<" merges maps, not ${describeNode(item)}.`, item.location);
      return [];
    });
  }
}
