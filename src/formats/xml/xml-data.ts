import type { Tag } from '../../model/service-spec.js';
import type { Entry, LiteralValue, MapValue, Value } from '../../model/value.js';
import { readUntypedText, underscoredTwin } from '../../model/xml-vocabulary.js';
import { scalarOf, saidEntries, spellNumber, type PlainSetting } from '../printing/plain-settings.js';
import { element, fitsInXml, isXmlName, type XmlNode } from './xml-layout.js';

/** Spells any value as an `<argument>` with these attributes. */
export type SpellArgument = (value: Value, attributes: readonly PlainSetting[]) => XmlNode;

/** The text that is read back as this value where XML gives no type, if there is one. */
export function untypedText(value: Value): string | undefined {
  if (value.kind !== 'literal') return undefined;
  const data = scalarOf(value);
  const text = typeof data === 'number' && Number.isFinite(data) ? spellNumber(data, value.text) : String(data);
  return fitsInXml(text) && Object.is(readUntypedText(text, value.location).value, data) ? text : undefined;
}

/** Spells the places that hold only data: extensions' blocks and tags' attributes. */
export class XmlData {
  constructor(readonly argument: SpellArgument) {}

  /** `<string>`, `<list>` and their kin. */
  typed(value: Value, attributes: readonly PlainSetting[] = []): XmlNode {
    const { location } = value;
    if (value.kind === 'list')
      return element(
        'list',
        attributes,
        value.items.map((item) => this.typed(item)),
        location,
      );
    if (value.kind === 'map')
      return element(
        'map',
        attributes,
        saidEntries(value).map((entry) => this.#member(entry)),
        location,
      );
    const scalar = value.kind === 'literal' ? typedScalar(value) : undefined;
    return scalar ? element(scalar.name, attributes, scalar.text, location) : this.argument(value, attributes);
  }

  /** Uses attributes and the extension's own elements wherever they are read back as the same value. */
  config(prefix: string, name: string, value: Value, isRoot = false): XmlNode {
    const node = (attributes: PlainSetting[], content: XmlNode['content']): XmlNode =>
      element(`${prefix}:${name}`, attributes, content, value.location);
    const text = untypedText(value);
    if (text && text === text.trim()) return node([], text);
    const entries = value.kind === 'map' ? saidEntries(value) : [];
    if (entries.length === 0) return node([], isRoot && value.kind === 'map' ? [] : [this.typed(value)]);

    // Attributes are read before children, so where order counts only the leading entries can be attributes.
    const mayReorder = (value as MapValue).isRecord ?? isRoot;
    const attributes: PlainSetting[] = [];
    const children: XmlNode[] = [];
    for (const entry of entries) {
      const attribute = isXmlName(entry.key) ? untypedText(entry.value) : undefined;
      if (attribute !== undefined && (mayReorder || children.length === 0)) attributes.push([entry.key, attribute]);
      else for (const child of this.#configChildren(prefix, entry)) children.push(child);
    }
    return node(attributes, children);
  }

  #configChildren(prefix: string, entry: Entry): XmlNode[] {
    if (!isXmlName(entry.key)) return [this.#member(entry)];
    const repeats = entry.value.kind === 'list' ? entry.value.items : [];
    if (repeats.length > 1 && untypedText(repeats[0]!) !== 'null')
      return repeats.map((item) => this.config(prefix, entry.key, item));
    return [{ ...this.config(prefix, entry.key, entry.value), location: entry.location }];
  }

  tag({ name, attributes: all, location }: Tag): XmlNode {
    const entries = saidEntries({ kind: 'map', entries: all, location });
    const texts = new Map(entries.map(({ key, value }) => [key, untypedText(value)]));
    // A dashed attribute is read back with an underscored twin, so it has to have one, which then goes unsaid.
    const isAttribute = (key: string): boolean =>
      isXmlName(key) &&
      key !== 'name' &&
      texts.get(key) !== undefined &&
      texts.get(underscoredTwin(key) ?? key) === texts.get(key);
    const attributes = entries
      .filter(({ key }) => isAttribute(key))
      .map(({ key }): PlainSetting => [key, texts.get(key)!]);
    const twins = new Set(attributes.map(([key]) => underscoredTwin(key)));
    const children = entries.filter(({ key }) => !isAttribute(key)).map((entry) => this.#member(entry));
    return element('tag', [['name', name], ...attributes.filter(([key]) => !twins.has(key))], children, location);
  }

  #member({ key, value, location }: Entry): XmlNode {
    return { ...this.typed(value, [['key', key]]), location };
  }
}

function typedScalar(literal: LiteralValue): { name: string; text: string } | undefined {
  const value = scalarOf(literal);
  if (typeof value === 'string') return fitsInXml(value) ? { name: 'string', text: value } : undefined;
  if (typeof value === 'boolean') return { name: 'boolean', text: String(value) };
  if (value === null) return undefined;
  const text = Number.isFinite(value) ? spellNumber(value, literal.text) : String(value).replace('Infinity', 'INF');
  return { name: /^-?\d+$/.test(text) ? 'integer' : 'float', text };
}
