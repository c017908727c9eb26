import type { CodeRef } from '../../model/value.js';
import { describeNode, isNull, stringIn, type DataEntry, type DataNode } from './data-node.js';
import { quoteText, suggest, type FileFaults } from './file-faults.js';
import { PHP_ONLY } from './php-only.js';

/** The keys that one kind of map or element may have, in their YAML spelling. */
export interface Shape {
  /** Finishes the sentence "It is not a key of ...". */
  readonly name: string;
  readonly keys: readonly string[];
}

const YAML_1_1_BOOLEAN = /^(?:(y|yes|on)|n|no|off)$/i;

/**
 * The keys of a YAML map or the attributes of an XML element, checked against a shape and read by type.
 * A getter that meets a fault records it and returns `undefined`, as it does for a key that is absent or null.
 */
export class Fields {
  readonly #entries = new Map<string, DataEntry>();

  constructor(
    entries: readonly DataEntry[],
    shape: Shape,
    readonly faults: FileFaults,
    readonly format: 'yaml' | 'xml' = 'yaml',
  ) {
    for (const entry of entries) {
      const key = format === 'xml' && entry.key.includes('-') ? entry.key.replaceAll('-', '_') : entry.key;
      if (shape.keys.includes(key) && this.#spell(key) === entry.key) this.#entries.set(key, entry);
      else this.#refuse(entry, shape);
    }
  }

  /** Also finds a key whose value is null. */
  entry(key: string): DataEntry | undefined {
    return this.#entries.get(key);
  }

  node(key: string): DataNode | undefined {
    const node = this.#entries.get(key)?.value;
    return node && !isNull(node) ? node : undefined;
  }

  /** What `read` makes of the key's value. */
  read<T>(key: string, read: (node: DataNode) => T): T | undefined {
    const node = this.node(key);
    return node && this.faults.attempt(() => read(node));
  }

  /** Text that is not empty. A number counts, as it was written. */
  text(key: string): string | undefined {
    const node = this.node(key);
    return node && (nameIn(node) ?? this.expected(key, 'text that is not empty'));
  }

  code(key: string): CodeRef | undefined {
    const node = this.node(key);
    if (node?.kind === 'given' && node.value.kind === 'constant') return node.value.code;
    const reference = this.text(key);
    return reference === undefined ? undefined : { kind: 'named', reference, location: node!.location };
  }

  flag(key: string): boolean | undefined {
    const node = this.node(key);
    return node && (this.#booleanIn(node) ?? this.expected(key, 'true or false'));
  }

  /** A boolean, or else a word that `accepts` takes. */
  flagOr(key: string, expected: string, accepts: (word: string) => boolean): boolean | string | undefined {
    const node = this.node(key);
    if (!node) return undefined;
    const word = stringIn(node);
    const isWord = word && accepts(word) && !/^(?:yes|no|on|off|true|false)$/i.test(word);
    return this.#booleanIn(node) ?? (isWord ? word : this.expected(key, `true, false or ${expected}`));
  }

  integer(key: string): number | undefined {
    const node = this.node(key);
    if (!node) return undefined;
    const value = /^[-+]?\d+$/.test(stringIn(node) ?? '')
      ? Number(stringIn(node))
      : node.kind === 'literal' && node.value;
    return Number.isSafeInteger(value) ? (value as number) : this.expected(key, 'an integer');
  }

  choice<Word extends string>(key: string, words: readonly Word[]): Word | undefined {
    const node = this.node(key);
    if (!node) return undefined;
    const word = words.find((candidate) => candidate === stringIn(node));
    return word ?? this.expected(key, `${words.slice(0, -1).join(', ')} or ${words.at(-1)}`);
  }

  expected(key: string, expected: string): undefined {
    const node = this.#entries.get(key)!.value;
    const word = expected.startsWith('true') ? YAML_1_1_BOOLEAN.exec(stringIn(node) ?? '') : null;
    const hint = word ? `Words such as yes, no, on and off are only text. Write ${Boolean(word[1])}.` : undefined;
    const message = `"${this.#spell(key)}" must be ${expected}, not ${describeNode(node)}.`;
    return this.faults.add('INVALID_VALUE', message, node.location, hint);
  }

  /** Records a fault at a key that is present. `problem` finishes a sentence that starts with the key. */
  reject(key: string, problem: string, hint?: string): undefined {
    return this.faults.add('INVALID_VALUE', `"${this.#spell(key)}" ${problem}.`, this.entry(key)!.location, hint);
  }

  #booleanIn(node: DataNode): boolean | undefined {
    if (node.kind !== 'literal') return undefined;
    if (this.format === 'xml') return node.value === 'true' ? true : node.value === 'false' ? false : undefined;
    return typeof node.value === 'boolean' ? node.value : undefined;
  }

  #spell(key: string): string {
    return this.format === 'xml' && key.includes('_') ? key.replaceAll('_', '-') : key;
  }

  #refuse({ key, location }: DataEntry, shape: Shape): void {
    const cure = shape.keys.includes('class') ? PHP_ONLY.get(key) : undefined;
    if (cure) return this.faults.add('UNSUPPORTED_FEATURE', `"${key}" only has a meaning in PHP.`, location, cure);
    const message = `${quoteText(key)} is not ${this.format === 'xml' ? 'an attribute' : 'a key'} of ${shape.name}.`;
    const allowed = shape.keys.map((known) => this.#spell(known));
    this.faults.add('UNKNOWN_KEY', message, location, suggest(key, allowed));
  }
}

/** A name that is not empty. One that YAML took for a number is still a name. */
export function nameIn(node: DataNode): string | undefined {
  if (node.kind === 'literal' && typeof node.value === 'number') return node.text ?? String(node.value);
  return stringIn(node) || undefined;
}
