import type { LiteralValue, Located, Value } from '../../model/value.js';
import { quoteText } from './file-faults.js';

/** A file's data before it is given a meaning. YAML, JSON and users' own formats all come down to this. */
export type DataNode = LiteralValue | DataList | DataMap | TaggedNode | GivenNode;

export interface DataList extends Located {
  readonly kind: 'list';
  readonly items: readonly DataNode[];
}

export interface DataMap extends Located {
  readonly kind: 'map';
  readonly entries: readonly DataEntry[];
}

/** Its location is that of the key. */
export interface DataEntry extends Located {
  readonly key: string;
  readonly value: DataNode;
  /** The key is a YAML scalar without quotes. */
  readonly unquoted?: boolean;
  /** It is unquoted, and no colon follows it, as `b` in `{ a: 1, b }`. */
  readonly lone?: boolean;
}

export interface TaggedNode extends Located {
  readonly kind: 'tag';
  /** With its marks: `!service`, `!!binary`. */
  readonly tag: string;
  readonly value: DataNode;
}

/** Something other than data that a user's loader handed over, such as a class. */
export interface GivenNode extends Located {
  readonly kind: 'given';
  readonly value: Value;
}

/** Kiln's tags, each with the kinds of node that it takes, as YAML names them. */
export const TAG_KINDS: Readonly<Record<string, readonly ('scalar' | 'sequence' | 'mapping')[]>> = {
  '!tagged_iterator': ['scalar', 'mapping'],
  '!tagged': ['scalar', 'mapping'],
  '!tagged_locator': ['scalar', 'mapping'],
  '!iterator': ['sequence', 'mapping'],
  '!service_locator': ['sequence', 'mapping'],
  '!service_closure': ['scalar', 'sequence'],
  '!service_factory': ['scalar', 'sequence', 'mapping'],
  '!closure': ['scalar', 'sequence'],
  '!service': ['sequence', 'mapping'],
  '!reference': ['scalar', 'mapping'],
  '!consumer': ['scalar'],
  '!abstract': ['scalar'],
  '!returns_clone': ['sequence', 'mapping'],
  '!deprecated': ['mapping'],
  '!blocks': ['sequence'],
  '!const': ['scalar'],
};

export const TAGS: readonly string[] = [...Object.keys(TAG_KINDS), '!!binary'];

/** A map in a format that has no tags, where `{"!iterator": […]}` stands for one. */
export function mapOrTag(map: DataMap): DataNode {
  const [only] = map.entries;
  if (map.entries.length !== 1 || !TAGS.includes(only!.key)) return map;
  return { kind: 'tag', tag: only!.key, value: only!.value, location: map.location };
}

export function isNull(node: DataNode | Value): boolean {
  return node.kind === 'literal' && (node.value === null || node.value === undefined);
}

export function stringIn(node: DataNode | Value | undefined): string | undefined {
  return node?.kind === 'literal' && typeof node.value === 'string' ? node.value : undefined;
}

/** Finishes the sentence "It must be a list, not ...". */
export function describeNode(node: DataNode): string {
  switch (node.kind) {
    case 'literal':
      return typeof node.value === 'string' ? quoteText(node.value) : node.text || String(node.value);
    case 'list':
    case 'map':
      return `a ${node.kind}`;
    case 'tag':
      return node.tag;
    case 'given':
      return 'an object';
  }
}
