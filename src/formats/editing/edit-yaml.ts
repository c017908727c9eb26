import { isCollection, isMap, isNode, isPair, isScalar, isSeq, parseDocument, visit } from 'yaml';
import type { Node, Pair, YAMLMap } from 'yaml';
import type { SourceFile } from '../../support/source-location.js';
import { SCAN_KEYS } from '../syntax/service-settings.js';
import { isArgumentKey } from '../yaml/service-reader.js';
import { isServiceSetting, yamlText } from './print-setting.js';
import { allOrNone, indentAt, insertion, lineEndAt, type Change, type Editor, type TextEdit } from './text-edit.js';
import { addSettings, braced, entriesOf, inBlock, inFlow, oneLine, type Entries } from './yaml-entries.js';

export const editYaml: Editor = (source, changes) => {
  // The parser does not take a lone carriage return for a break.
  const document = parseDocument(source.text.replace(/\r(?!\n)/g, '\n'), { uniqueKeys: false, logLevel: 'silent' });
  if (document.errors.length > 0) return undefined;
  const editors = new Map<number, DefinitionEditor>();
  visit(document, {
    Map: (_, map) => {
      for (const pair of map.items)
        if (isScalar(pair.key)) editors.set(pair.key.range![0], new DefinitionEditor(source, map, pair));
    },
  });
  return allOrNone(changes.map((change) => editors.get(change.offset)?.edit(change)));
};

/** Edits the definition or the scan that is one entry of `services`. */
class DefinitionEditor {
  constructor(
    private readonly source: SourceFile,
    private readonly services: YAMLMap,
    private readonly pair: Pair,
  ) {}

  edit({ scanned, settings, alias }: Change): TextEdit[] | undefined {
    if (alias)
      return [this.#after(this.services, this.pair, new Map([[yamlText(alias.id), yamlText(`@${alias.target}`)]]))];
    if (scanned) return this.#defineAfterScan(scanned, settings);
    const { value } = this.pair;
    const added = addSettings(new Map(), settings);
    const isShort = isSeq(value) || (isMap(value) && value.items.length > 0 && value.items.every(isArgument));
    if (!isShort) return this.#addTo(this.pair, added);
    if (isMap(value) && added.size === 1 && added.has('arguments'))
      return this.#addTo(this.pair, added.get('arguments') as Entries);
    return added.has('arguments') || isShared(value) ? undefined : this.#spellOut(value, added);
  }

  /** The width of one level, as the file has it for `services`. */
  get #step(): string {
    const { value, key } = this.pair;
    const inner = isMap(value) && !value.flow ? this.#columnOf(value) - this.#columnOf(key as Node) : 0;
    return ' '.repeat(inner || Math.min(this.#columnOf(key as Node), 4) || 2);
  }

  /** A definition replaces the scanned one, so it repeats what the scan sets. A binding that it did not use would be a fault. */
  #defineAfterScan(
    { id, bindings }: NonNullable<Change['scanned']>,
    settings: Change['settings'],
  ): TextEdit[] | undefined {
    const { text } = this.source;
    const scan = this.pair.value;
    if (!isMap(scan) || scan.has('<<')) return undefined;
    const entries: Entries = new Map();
    const setsLifetime = settings.some(({ key }) => key === 'lifetime');
    for (const pair of scan.items) {
      const [key, value] = [keyOf(pair), pair.value as Node | null];
      if (SCAN_KEYS.includes(key) || (key === 'shared' && setsLifetime)) continue;
      const isEdited = key === 'bind' || settings.some((setting) => isServiceSetting(setting) && setting.key === key);
      if (!isEdited) entries.set(key, oneLine(text, value));
      else if (!isMap(value) || value.has('<<')) return undefined;
      else {
        const kept = value.items.filter((each) => key !== 'bind' || bindings.includes(keyOf(each)));
        if (kept.length > 0) entries.set(key, entriesOf(text, kept));
      }
    }
    return [this.#after(this.services, this.pair, new Map([[yamlText(id), addSettings(entries, settings)]]))];
  }

  #addTo(pair: Pair, added: Entries): TextEdit[] | undefined {
    const map = pair.value;
    if (isEmpty(map)) return this.#replace(pair, braced(added));
    if (!isMap(map) || isShared(map)) return undefined;
    const fresh: Entries = new Map();
    const edits: (TextEdit[] | undefined)[] = [];
    for (const [key, value] of added) {
      const known = map.items.find((each) => keyOf(each) === key);
      if (known) edits.push(typeof value === 'string' ? this.#replace(known, value) : this.#addTo(known, value));
      // It would hide the map of that name which is merged in.
      else if (typeof value !== 'string' && map.has('<<')) return undefined;
      else fresh.set(key, value);
    }
    return allOrNone([...edits, fresh.size > 0 ? [this.#after(map, map.items.at(-1)!, fresh)] : []]);
  }

  #replace({ value }: Pair, text: string): TextEdit[] | undefined {
    if (!isNode(value) || isShared(value)) return undefined;
    const [start, end] = value.range!;
    if (start < end) return [{ start, end, text }];
    // A value that is left out starts after the spaces that follow its colon, where a comment may come.
    const colon = this.source.text.lastIndexOf(':', start - 1);
    return [insertion(colon + 1, ` ${text}`)];
  }

  #after(map: YAMLMap, pair: Pair, added: Entries): TextEdit {
    if (map.flow) return insertion(this.#endOf(pair), `, ${inFlow(added)}`);
    const indent = indentAt(this.source, (pair.key as Node).range![0]);
    return insertion(lineEndAt(this.source, this.#endOf(pair)), inBlock(added, indent, this.#step));
  }

  /** A definition that is only its arguments has to say so before it can say more. */
  #spellOut(args: Node & { flow?: boolean }, added: Entries): TextEdit[] {
    const { source } = this;
    const [start, end] = [args.range![0], this.#endOf(args)];
    if (args.flow) return [insertion(start, '{ arguments: '), insertion(end, `, ${inFlow(added)} }`)];
    const step = this.#step;
    const indent = indentAt(source, (this.pair.key as Node).range![0]) + step;
    const deeper = ' '.repeat(Math.max(indent.length + step.length - this.#columnOf(args), 0));
    const [from, to] = [source.startOf(source.lineOf(start)), lineEndAt(source, end)];
    const lines = source.text.slice(from, to).replace(/^(?=.)/gm, deeper);
    return [{ start: from, end: to, text: `${indent}arguments:\n${lines}${inBlock(added, indent, step)}` }];
  }

  #columnOf(node: Node): number {
    return this.source.at(node.range![0]).column - 1;
  }

  /** Just past its last character. The parser's own end of a block takes in the breaks and comments that follow. */
  #endOf(node: unknown): number {
    if (isPair(node)) return this.#endOf(node.value ?? node.key);
    if (isCollection(node) && !node.flow) return this.#endOf(node.items.at(-1));
    return this.source.text.slice(0, (node as Node).range![1]).trimEnd().length;
  }
}

function keyOf({ key }: Pair): string {
  return String(isScalar(key) ? key.value : '');
}

function isArgument(pair: Pair): boolean {
  return isArgumentKey({ key: keyOf(pair) });
}

function isEmpty(node: unknown): boolean {
  return isScalar(node) ? node.value === null : isCollection(node) && node.items.length === 0;
}

/** An edit of what has an anchor would reach its aliases too. */
function isShared(node: Node): boolean {
  return node.anchor !== undefined || node.tag !== undefined;
}
