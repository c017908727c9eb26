import type { XmlFragment } from '../model/declarations.js';
import { SourceFile, type SourceLocation } from '../support/source-location.js';
import { escapeXml, KILN_NAMESPACE, SYMFONY_NAMESPACE, trimXml } from '../model/xml-vocabulary.js';

/** The text of an element, or the value of an attribute. */
export interface XsdValue {
  text: string;
  /** Of the start tag or the attribute, in the text that `CheckedDocument.locate` knows. */
  readonly offset: number;
  readonly end: number;
}

/** An element of a block, as far as a fault about it needs to know. */
export interface XsdElement extends XsdValue {
  /** By the name that libxml2 gives for each: `port`, or `{namespace}port`. */
  readonly attributes: ReadonlyMap<string, XsdValue>;
  /** It held a typed value, which became its `text` or was `dropped`. */
  typed?: 'text' | 'dropped';
}

export interface CheckedDocument {
  readonly xml: string;
  /** That of the root. */
  readonly namespace: string;
  /** By the line that libxml2 gives for each. */
  readonly elements: ReadonlyMap<number, XsdElement>;
  locate(value: XsdValue): SourceLocation;
}

const CORE_NAMESPACES = [KILN_NAMESPACE, SYMFONY_NAMESPACE];
const TYPED_SCALARS = ['string', 'integer', 'float', 'boolean'];

type Namespaces = ReadonlyMap<string, string>;

interface Attribute extends XsdValue {
  readonly name: string;
  /** With its quotes and entities. */
  readonly written: string;
}

interface Frame {
  readonly name: string;
  readonly namespaces: Namespaces;
  /** Absent in a typed value. */
  readonly element?: XsdElement;
  text: string;
}

/**
 * Rewrites a block as a document of its own, with one element on each line so that a line tells the element.
 * An extension's XSD knows nothing of typed values: a lone scalar is shown to it as text, and the rest is left out.
 */
export function toDocument({ source, start, end, inheritedNamespaces }: XmlFragment): CheckedDocument {
  // Once sax has replaced the entities, a line break that was typed cannot be told from "&#13;".
  const block = new SourceFile(source.file, source.text.slice(start, end).replace(/\r\n?/g, '\n'));
  const { SAXParser } = require('sax') as typeof import('sax');
  const parser = new SAXParser(true, { position: true });
  const elements = new Map<number, XsdElement>();
  const open: Frame[] = [];
  let [xml, namespace] = ['', ''];
  let attributes = Array.from(inheritedNamespaces, ([prefix, uri]): Attribute => {
    return { name: prefix ? `xmlns:${prefix}` : 'xmlns', text: uri, written: `"${escapeXml(uri)}"`, offset: 0, end: 0 };
  });

  parser.onattribute = ({ name, value }) => {
    const { text } = block;
    const opening = text.lastIndexOf(text[parser.position - 1]!, parser.position - 2);
    const written = text.slice(opening, parser.position).replaceAll('\n', ' ');
    attributes.push({
      name,
      text: value,
      written,
      offset: text.lastIndexOf(name, opening - name.length),
      end: parser.position,
    });
  };
  parser.onopentag = ({ name }) => {
    const parent = open.at(-1);
    const namespaces = withDeclared(parent?.namespaces, attributes);
    const uri = namespaces.get(split(name).prefix) ?? '';
    let element: XsdElement | undefined;
    if (!parent) namespace = uri;
    if (!parent || (parent.element && !CORE_NAMESPACES.includes(uri))) {
      const byName = new Map(attributes.map((each) => [expandedName(each.name, namespaces), each]));
      element = { offset: parser.startTagPosition - 1, end: parser.position, attributes: byName, text: '' };
      elements.set(elements.size + 2, element);
      xml += `<${name}${attributes.map((each) => ` ${each.name}=${each.written}`).join('')}\n>`;
    } else if (parent.element && parent.element.typed !== 'dropped') {
      const isKeyedOrNil = attributes.some((each) => /^(?:key|name|index|.+:nil)$/.test(each.name));
      parent.element.typed = TYPED_SCALARS.includes(split(name).local) && !isKeyedOrNil ? 'text' : 'dropped';
    }
    open.push({ name, namespaces, element, text: '' });
    attributes = [];
  };
  parser.ontext = parser.oncdata = (text) => (open.at(-1)!.text += text);
  // The XSD judges what the extension will get, which is trimmed unless it is in a <string>.
  parser.onclosetag = () => {
    const { name, element, text } = open.pop()!;
    const holder = open.at(-1)?.element;
    if (element) {
      if (element.typed !== 'text') element.text = trimXml(text);
      xml += `${escapeXml(element.text)}</${name}>`;
    } else if (holder?.typed === 'text') holder.text = split(name).local === 'string' ? text : trimXml(text);
  };
  parser.write(block.text).close();

  const inSource = (offset: number): number => {
    const { line, column } = block.at(offset);
    return (line === 1 ? start : source.startOf(source.lineOf(start) + line - 1)) + column - 1;
  };
  const locate = (value: XsdValue): SourceLocation => source.at(inSource(value.offset), inSource(value.end));
  return { xml, namespace, elements, locate };
}

function split(name: string): { prefix: string; local: string } {
  const [local = '', prefix = ''] = name.split(':').reverse();
  return { prefix, local };
}

function expandedName(attribute: string, namespaces: Namespaces): string {
  const { prefix, local } = split(attribute);
  return prefix ? `{${namespaces.get(prefix) ?? prefix}}${local}` : local;
}

function withDeclared(outer: Namespaces = new Map(), attributes: readonly Attribute[]): Namespaces {
  const declared = attributes.filter(({ name }) => /^xmlns(?::|$)/.test(name));
  if (declared.length === 0) return outer;
  return new Map([...outer, ...declared.map(({ name, text }) => [name.slice('xmlns:'.length), text] as const)]);
}
