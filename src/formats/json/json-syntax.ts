import type { Comment } from '../../model/declarations.js';
import { fail } from '../../support/fault.js';
import { LIMITS } from '../../support/limits.js';
import type { SourceFile, SourceLocation } from '../../support/source-location.js';
import { literal } from '../../model/value.js';
import { mapOrTag, type DataEntry, type DataNode } from '../syntax/data-node.js';
import { quoteText, tooDeep, type FileFaults } from '../syntax/file-faults.js';
import { SizeGuard } from '../syntax/size-guard.js';
import { readPlainScalar } from '../yaml/plain-scalar.js';

const SPACE = /[ \t\r\n]*/y;
const COMMENT = /\/\/([^\r\n]*)|\/\*([^]*?)\*\//y;
const BARE_VALUE = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?/y;

/** Parses JSON, with comments as in tsconfig.json. `JSON.parse` gives no positions, rounds and hides repeated keys. */
export class JsonReader {
  readonly #guard: SizeGuard;
  #offset = 0;

  constructor(
    readonly source: SourceFile,
    readonly faults: FileFaults,
    readonly comments?: Comment[],
  ) {
    this.#guard = new SizeGuard(source);
  }

  read(): DataNode | undefined {
    if (this.#peek() === undefined) return undefined;
    const root = this.#value(0);
    return this.#peek() === undefined ? root : this.#expected('the end of the file');
  }

  #value(depth: number): DataNode {
    const first = this.#peek();
    const start = this.#offset;
    if (first === '"') return literal(this.#string(), this.#since(start));
    if (first !== '[' && first !== '{') {
      return readPlainScalar(this.#match(BARE_VALUE)?.[0] ?? this.#expected('a value'), this.#since(start));
    }
    if (depth >= LIMITS.nesting) tooDeep(this.source.at(start, start + 1));
    if (first === '[') {
      const items = this.#until(']', () => this.#value(depth + 1));
      return { kind: 'list', items, location: this.#since(start) };
    }
    const keys = new Set<string>();
    const entries = this.#until('}', () => this.#entry(keys, depth + 1));
    return mapOrTag({ kind: 'map', entries, location: this.#since(start) });
  }

  /** The location of what has been read since `start`. */
  #since(start: number): SourceLocation {
    return this.source.at(start, this.#offset);
  }

  #entry(keys: Set<string>, depth: number): DataEntry {
    if (this.#peek() !== '"') this.#expected('a key in double quotes');
    const start = this.#offset;
    const key = this.#string();
    const location = this.#since(start);
    if (keys.has(key)) this.faults.add('DUPLICATE_KEY', `The key ${quoteText(key)} is written twice.`, location);
    keys.add(key);
    if (!this.#take(':')) this.#expected('":"');
    return { key, value: this.#value(depth), location };
  }

  #until<Item>(close: string, read: () => Item): Item[] {
    const items: Item[] = [];
    const start = this.#offset++;
    this.#guard.countCollection(start);
    if (this.#take(close)) return items;
    do {
      this.#guard.countItems(1, this.#offset);
      this.#guard.checkCollection(items.push(read()), start);
    } while (this.#take(','));
    // An array that has grown keeps room for sixteen more, and a copy does not.
    return this.#take(close) ? items.slice() : this.#expected(`"," or "${close}"`);
  }

  #string(): string {
    const { text } = this.source;
    let end = this.#offset + 1;
    while (end < text.length && text[end] !== '"') end += text[end] === '\\' ? 2 : 1;
    if (end < text.length) this.#guard.checkText(end - this.#offset - 1, this.#offset);
    try {
      const value = JSON.parse(text.slice(this.#offset, end + 1)) as string;
      this.#offset = end + 1;
      return value;
    } catch {
      return this.#expected('a string that is closed on its line and has only valid escapes');
    }
  }

  #take(character: string): boolean {
    const found = this.#peek() === character;
    if (found) this.#offset++;
    return found;
  }

  /** The next character that is neither space nor comment. */
  #peek(): string | undefined {
    for (;;) {
      this.#match(SPACE);
      const next = this.source.text[this.#offset];
      const comment = next === '/' && this.#match(COMMENT);
      if (!comment) return next;
      this.comments?.push({ text: (comment[1] ?? comment[2]!).trim(), location: this.#since(comment.index) });
    }
  }

  #match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#offset;
    const match = pattern.exec(this.source.text);
    if (match) this.#offset = pattern.lastIndex;
    return match;
  }

  #expected(what: string): never {
    const afterComma =
      /^[\]}]/.test(this.#peek() ?? '') && this.source.text.slice(0, this.#offset).trimEnd().endsWith(',');
    const word = /^(?:NaN|-?Infinity|undefined)\b/.exec(this.source.text.slice(this.#offset, this.#offset + 10))?.[0];
    const hint = afterComma ? 'Remove the comma after the last item.' : word && `JSON cannot hold ${word}.`;
    return fail(
      'INVALID_SYNTAX',
      `The file is not valid JSON: expected ${what}.`,
      this.source.wordAt(this.#offset),
      hint,
    );
  }
}
