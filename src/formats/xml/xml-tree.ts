import { SAXParser, type SAXOptions } from 'sax';
import type { Comment } from '../../model/declarations.js';
import { fail } from '../../support/fault.js';
import { LIMITS } from '../../support/limits.js';
import type { SourceFile } from '../../support/source-location.js';
import { trimXml, XSI_NAMESPACE } from '../../model/xml-vocabulary.js';
import { quoteText, tooDeep } from '../syntax/file-faults.js';
import { SizeGuard } from '../syntax/size-guard.js';
import { checkCharacters, decodeAttribute, decodeText, illFormed } from './xml-text.js';

export interface XmlElement {
  /** Without its prefix. */
  readonly name: string;
  /** Empty when it is in none. */
  readonly namespace: string;
  /** Without the `xmlns` ones. */
  readonly attributes: readonly XmlAttribute[];
  readonly scope: NamespaceScope;
  children: XmlElement[];
  /** Its own text, without the blank runs beside child elements. */
  text: string;
  readonly start: number;
  /** Just past its start tag. */
  readonly tagEnd: number;
  end: number;
}

export interface XmlAttribute {
  readonly name: string;
  readonly namespace: string;
  readonly value: string;
  readonly start: number;
  readonly valueStart: number;
  /** The offset of the closing quote. */
  readonly valueEnd: number;
}

/** The prefixes that one element declares. An element that declares none shares its parent's scope. */
export interface NamespaceScope {
  readonly prefixes: ReadonlyMap<string, string>;
  readonly outer?: NamespaceScope;
}

const XML_NAMESPACE = 'http://www.w3.org/XML/1998/namespace';
const TOP_SCOPE: NamespaceScope = { prefixes: new Map([['xml', XML_NAMESPACE]]) };
// Not `\s`, which takes in characters that XML allows in a name.
const ATTRIBUTE = /([ \t\r\n]+)([^ \t\r\n=/>]+)[ \t\r\n]*=[ \t\r\n]*(?:"([^"]*)"|'([^']*)')/y;
/** sax checks the characters of a whole name, but not how its colon divides it. */
const QUALIFIED_NAME = /^[^:]+(?::(?![\u0300-\u036f])[^:\d.\xb7\u203f\u2040-][^:]*)?$/;
const NO_CHILDREN: XmlElement[] = [];
const CHUNK = /[^]{1,65536}[\udc00-\udfff]?/g;

/** Parses well-formed XML with namespaces. A file of nothing but comments has no root. */
export function readXmlTree(source: SourceFile, comments?: Comment[]): XmlElement | undefined {
  checkCharacters(source);
  // sax keeps prefixes in plain objects, where "constructor" is always bound, so they are resolved here.
  const parser = new SAXParser(true, { strictEntities: true } as SAXOptions);
  // Its own bound on a comment or an attribute, of 64 KB, gives way to ours.
  Object.assign(parser, { bufferCheckPosition: Infinity });
  const guard = new SizeGuard(source);
  const open: XmlElement[] = [];
  let root: XmlElement | undefined;
  let textStart = 0;

  function checkLength(): void {
    guard.checkText(parser.position - textStart, textStart, 'A text, comment or tag');
  }

  /** The text before the tag that sax has just read. */
  function takeText(): string {
    checkLength();
    const tagStart = parser.startTagPosition - 1;
    if (/^<\/?[ \t\r\n]/.test(source.text.slice(tagStart, tagStart + 3)))
      illFormed(source, tagStart, 'a tag starts with a space');
    const text = tagStart > textStart ? decodeText(source, textStart, tagStart, comments) : '';
    textStart = parser.position;
    return text;
  }

  parser.onopentag = ({ name }) => {
    const text = takeText();
    const start = parser.startTagPosition - 1;
    const parent = open.at(-1);
    if (open.length >= LIMITS.nesting) tooDeep(source.at(start, parser.position));
    if (root && !parent)
      illFormed(source, start, 'it has a second root element', 'Put everything inside one <container>.');
    const element = readStartTag(source, name, start, parser.position, parent?.scope ?? TOP_SCOPE);
    guard.countItems(
      element.attributes.length + (element.scope === parent?.scope ? 0 : element.scope.prefixes.size),
      start,
    );
    guard.countCollection(start);
    open.push(element);
    root ??= element;
    if (!parent) return;
    if (trimXml(text)) parent.text += text;
    if (parent.children === NO_CHILDREN) parent.children = [element];
    else guard.checkCollection(parent.children.push(element), parent.start);
  };
  parser.onclosetag = () => {
    const element = open.pop()!;
    const text = takeText();
    if (element.children === NO_CHILDREN || trimXml(text)) element.text += text;
    element.end = parser.position;
  };
  parser.ondoctype = () => refuseDoctype(source, textStart);
  parser.onerror = ({ message }) => {
    if ((parser as { doctype?: unknown }).doctype || message.includes('doctype')) refuseDoctype(source, textStart);
    const problem = message.split('\n')[0]!.replace(/\.$/, '').slice(0, 200);
    const unclosed = /^Un(?:closed|expected close)/.test(problem) ? open.at(-1) : undefined;
    const hint = unclosed
      ? `<${unclosed.name}>, opened on line ${source.lineOf(unclosed.start)}, is not closed.`
      : problem.includes('entity')
        ? 'Write "&amp;" for an ampersand. XML knows only &amp;, &lt;, &gt;, &quot;, &apos; and numbers such as &#160;.'
        : undefined;
    illFormed(source, Math.max(0, parser.position - 1), problem[0]!.toLowerCase() + problem.slice(1), hint);
  };
  // sax joins text a character at a time, at some thirty bytes each, so a long run is stopped on its way.
  for (const [chunk] of source.text.matchAll(CHUNK)) {
    parser.write(chunk);
    checkLength();
  }
  parser.close();

  decodeText(source, textStart, source.text.length, comments);
  // A declaration with nothing after it is a file that was cut short.
  if (!root && source.text.startsWith('<?'))
    illFormed(source, 0, 'it has no root element', 'Add a <container> element.');
  return root;
}

function refuseDoctype(source: SourceFile, from: number): never {
  const offset = from + Math.max(0, source.text.slice(from).search(/<!DOCTYPE/i));
  const hint = 'Remove it. Use parameters in place of entities.';
  return fail('INVALID_SYNTAX', 'A DOCTYPE is not allowed in a services file.', source.wordAt(offset), hint);
}

/** sax drops a repeated attribute without a word and gives no positions, so the tag is scanned again. */
function readStartTag(
  source: SourceFile,
  tagName: string,
  start: number,
  tagEnd: number,
  outer: NamespaceScope,
): XmlElement {
  const written: XmlAttribute[] = [];
  let prefixes: Map<string, string> | undefined;
  ATTRIBUTE.lastIndex = start + 1 + tagName.length;
  for (let match; (match = ATTRIBUTE.exec(source.text));) {
    const [name, raw] = [match[2]!, match[3] ?? match[4]!];
    const [nameStart, valueStart] = [match.index + match[1]!.length, ATTRIBUTE.lastIndex - raw.length - 1];
    const value = decodeAttribute(source, raw, valueStart);
    if (name !== 'xmlns' && !name.startsWith('xmlns:')) {
      written.push({ name, namespace: '', value, start: nameStart, valueStart, valueEnd: valueStart + raw.length });
      continue;
    }
    const prefix = name.slice('xmlns:'.length);
    if (prefixes?.has(prefix)) repeated(source, name, nameStart);
    if (name !== 'xmlns' && !(prefix && value))
      illFormed(source, nameStart, `${quoteText(name)} needs a prefix and a namespace`);
    checkName(source, name, nameStart);
    if (prefix === 'xmlns' || (prefix === 'xml') !== (value === XML_NAMESPACE))
      illFormed(source, nameStart, `${quoteText(name)} changes a prefix or a namespace that XML reserves`);
    (prefixes ??= new Map()).set(prefix, value);
  }

  const scope = prefixes ? { prefixes, outer } : outer;
  const seen = new Set<string>();
  const attributes = written.map((attribute) => {
    const resolved = attribute.name.includes(':')
      ? { ...attribute, ...resolve(source, attribute.name, attribute.start, scope) }
      : attribute;
    const identity = resolved.namespace ? `${resolved.namespace} ${resolved.name}` : resolved.name;
    if (seen.has(identity)) repeated(source, attribute.name, attribute.start);
    seen.add(identity);
    return resolved;
  });
  const { name, namespace } = resolve(source, tagName, start, scope);
  return { name, namespace, attributes, scope, children: NO_CHILDREN, text: '', start, tagEnd, end: start };
}

function repeated(source: SourceFile, name: string, offset: number): never {
  return illFormed(source, offset, `the attribute ${quoteText(name)} is written twice`);
}

function checkName(source: SourceFile, name: string, offset: number): void {
  if (!QUALIFIED_NAME.test(name)) illFormed(source, offset, `${quoteText(name)} is not a valid name`);
}

function resolve(
  source: SourceFile,
  qualified: string,
  offset: number,
  scope: NamespaceScope,
): { name: string; namespace: string } {
  const colon = qualified.indexOf(':');
  const [prefix, name] = [qualified.slice(0, Math.max(0, colon)), qualified.slice(colon + 1)];
  if (colon >= 0) checkName(source, qualified, offset);
  for (let current: NamespaceScope | undefined = scope; current; current = current.outer) {
    const namespace = current.prefixes.get(prefix);
    if (namespace !== undefined) return { name, namespace };
  }
  if (!prefix) return { name, namespace: '' };
  const uri = prefix === 'xsi' ? XSI_NAMESPACE : '…';
  return illFormed(
    source,
    offset,
    `the prefix ${quoteText(prefix)} is not declared`,
    `Add xmlns:${prefix}="${uri}" to <container>.`,
  );
}

/** The namespaces that an element's ancestors declare and it does not. */
export function inheritedNamespaces(element: XmlElement, parent: XmlElement): Map<string, string> {
  const own = element.scope === parent.scope ? undefined : element.scope.prefixes;
  const inherited = new Map<string, string>();
  for (let scope = parent.scope; scope.outer; scope = scope.outer) {
    for (const [prefix, uri] of scope.prefixes)
      if (!own?.has(prefix) && !inherited.has(prefix)) inherited.set(prefix, uri);
  }
  return inherited;
}
