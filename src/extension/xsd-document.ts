import type { XmlFragment } from '../definition/declarations.js';
import type { SourceLocation } from '../definition/source-location.js';
import { KILN_NAMESPACE, SYMFONY_NAMESPACE } from '../definition/xml-vocabulary.js';

/** An element of a block, as far as a fault about it needs to know. */
export interface CheckedElement {
  readonly location: SourceLocation;
  /** Of its `<` in the file. */
  readonly offset: number;
  readonly attributes: ReadonlyMap<string, string>;
  text: string;
  /** It held a typed value, which became its `text` or was `dropped`. */
  typed?: 'text' | 'dropped';
}

export interface CheckedDocument {
  readonly xml: string;
  /** By the line that libxml2 gives for each. */
  readonly elements: ReadonlyMap<number, CheckedElement>;
}

const CORE_NAMESPACES = [KILN_NAMESPACE, SYMFONY_NAMESPACE];
const TYPED_SCALARS = ['string', 'integer', 'float', 'boolean'];

interface Frame {
  readonly namespaces: ReadonlyMap<string, string>;
  /** Gets the text. Absent inside a typed value that is dropped. */
  readonly holder?: CheckedElement;
  /** Absent for a typed value. */
  readonly name?: string;
}

/**
 * Rewrites a block as a document of its own, with one element on each line so that a line tells the element.
 * An extension's XSD knows nothing of typed values: a lone scalar is shown to it as text, and the rest is left out.
 */
export function toDocument({ source, start, end, inheritedNamespaces }: XmlFragment): CheckedDocument {
  const { SAXParser } = require('sax') as typeof import('sax');
  const parser = new SAXParser(true, { position: true });
  const elements = new Map<number, CheckedElement>();
  const open: Frame[] = [];
  let xml = '';
  let attributes = new Map<string, string>();
  for (const [prefix, uri] of inheritedNamespaces) attributes.set(prefix ? `xmlns:${prefix}` : 'xmlns', uri);

  parser.onattribute = ({ name, value }) => attributes.set(name, value.replace(/\r\n|[\t\n\r]/g, ' '));
  parser.onopentag = ({ name }) => {
    const parent = open.at(-1);
    const namespaces = withDeclared(parent?.namespaces, attributes);
    const [local = '', prefix = ''] = name.split(':').reverse();
    if (parent && (!parent.name || CORE_NAMESPACES.includes(namespaces.get(prefix) ?? ''))) {
      const isKeyedOrNil = [...attributes.keys()].some((key) => /^(?:key|name|index|.+:nil)$/.test(key));
      const asText = parent.name !== undefined && TYPED_SCALARS.includes(local) && !isKeyedOrNil;
      if (parent.name && parent.holder!.typed !== 'dropped') parent.holder!.typed = asText ? 'text' : 'dropped';
      open.push({ namespaces, holder: asText ? parent.holder : undefined });
    } else {
      const offset = start + parser.startTagPosition - 1;
      const holder = { location: source.at(offset), offset, attributes, text: '' };
      elements.set(elements.size + 2, holder);
      xml += `<${name}${Array.from(attributes, ([key, value]) => ` ${key}="${escape(value)}"`).join('')}\n>`;
      open.push({ namespaces, holder, name });
    }
    attributes = new Map();
  };
  parser.ontext = parser.oncdata = (text) => {
    const holder = open.at(-1)?.holder;
    if (holder) holder.text += text.replace(/\r\n?/g, '\n');
  };
  parser.onclosetag = () => {
    const { name, holder } = open.pop()!;
    // The loader trims text too, so the XSD judges what the extension will get.
    if (name) xml += `${escape(holder!.text.replace(/^[ \t\n]+/, '').trimEnd())}</${name}>`;
  };
  parser.write(source.text.slice(start, end)).close();
  return { xml, elements };
}

function withDeclared(
  outer: ReadonlyMap<string, string> = new Map(),
  attributes: ReadonlyMap<string, string>,
): ReadonlyMap<string, string> {
  const declared = [...attributes].filter(([name]) => /^xmlns(?::|$)/.test(name));
  if (declared.length === 0) return outer;
  return new Map([...outer, ...declared.map(([name, uri]) => [name.slice('xmlns:'.length), uri] as const)]);
}

function escape(text: string): string {
  return text.replace(/[&<>"\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}
