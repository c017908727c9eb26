import type { SourceFile, SourceLocation } from '../../support/source-location.js';
import { literal } from '../../model/value.js';
import type { DataEntry } from '../syntax/data-node.js';
import { Fields, type Shape } from '../syntax/fields.js';
import { invalid, quoteText, suggest, type FileFaults } from '../syntax/file-faults.js';
import { PHP_ONLY } from '../syntax/php-only.js';
import { KILN_NAMESPACE, SYMFONY_NAMESPACE, trimXml } from '../../model/xml-vocabulary.js';
import type { XmlAttribute, XmlElement } from './xml-tree.js';

export function isOurs({ namespace }: XmlElement | XmlAttribute): boolean {
  return namespace === KILN_NAMESPACE || namespace === SYMFONY_NAMESPACE;
}

export function isForeign(node: XmlElement | XmlAttribute): boolean {
  return node.namespace !== '' && !isOurs(node);
}

export function attributeOf(element: XmlElement, name: string, namespace = ''): string | undefined {
  return element.attributes.find((attribute) => attribute.name === name && attribute.namespace === namespace)?.value;
}

export function shapeOf(element: string, keys: readonly string[] = []): Shape {
  return { name: `<${element}>`, keys };
}

/** One XML file being read: checks what its elements hold, and keeps the faults. */
export class XmlFile {
  constructor(
    readonly source: SourceFile,
    readonly faults: FileFaults,
  ) {}

  /** An element's start tag, or a whole attribute. */
  at(node: XmlElement | XmlAttribute): SourceLocation {
    return this.source.at(node.start, 'tagEnd' in node ? node.tagEnd : node.valueEnd + 1);
  }

  /** What is between the quotes. */
  atValue({ valueStart, valueEnd }: XmlAttribute): SourceLocation {
    return this.source.at(valueStart, valueEnd);
  }

  /** The attributes, without those of other namespaces. */
  fields(element: XmlElement, shape: Shape): Fields {
    const entries: DataEntry[] = [];
    for (const attribute of element.attributes) {
      if (isForeign(attribute)) continue;
      const value = literal(attribute.value, this.atValue(attribute));
      entries.push({ key: attribute.name, value, location: this.at(attribute) });
    }
    return new Fields(entries, shape, this.faults, 'xml');
  }

  /** The children that have one of the names. Foreign ones are skipped, and the rest refused. */
  children(element: XmlElement, names: readonly string[]): readonly XmlElement[] {
    if (element.children.length === 0) return element.children;
    return element.children.filter((child) => {
      if (isOurs(child) && names.includes(child.name)) return true;
      if (!isForeign(child)) this.refuseChild(child, element, suggest(child.name, names));
      return false;
    });
  }

  /** As `children`, for an element that has no text of its own. */
  onlyChildren(element: XmlElement, names: readonly string[]): readonly XmlElement[] {
    const text = trimXml(element.text);
    if (text)
      this.faults.add('INVALID_VALUE', `<${element.name}> cannot hold the text ${quoteText(text)}.`, this.at(element));
    return this.children(element, names);
  }

  /** The text of an element that has no children. */
  text(element: XmlElement): string {
    this.children(element, []);
    return element.text;
  }

  /** The child of that name, of which there may be only one. */
  single(children: readonly XmlElement[], name: string): XmlElement | undefined {
    let found: XmlElement | undefined;
    for (const child of children) {
      if (child.name !== name) continue;
      if (!found) found = child;
      else this.faults.add('DUPLICATE_KEY', `<${name}> is written twice.`, this.at(child), 'Merge the two.');
    }
    return found;
  }

  required(element: XmlElement, name: string): string {
    return attributeOf(element, name) || invalid(`<${element.name}> needs the attribute "${name}".`, this.at(element));
  }

  /** A list of texts, written as an attribute that holds one, or as children that hold one each. */
  texts(fields: Fields, children: readonly XmlElement[], attribute: string, childName = attribute): string[] {
    const listed = children.filter((child) => child.name === childName);
    for (const child of listed) this.fields(child, shapeOf(childName));
    const single = fields.text(attribute);
    if (single === undefined) return listed.map((child) => trimXml(this.text(child)));
    if (listed.length > 0) fields.reject(attribute, `cannot be used together with <${childName}> elements`);
    return [single];
  }

  refuseChild(child: XmlElement, parent: XmlElement, hint: string | undefined): void {
    const location = this.at(child);
    const cure = PHP_ONLY.get(child.name);
    if (child.namespace === '') {
      const advice = `Give it the prefix of its parent, or declare xmlns="${KILN_NAMESPACE}" on <container>.`;
      this.faults.add('INVALID_NAMESPACE', `<${child.name}> is in no namespace.`, location, advice);
    } else if (cure && parent.name === 'service') {
      this.faults.add('UNSUPPORTED_FEATURE', `<${child.name}> only has a meaning in PHP.`, location, cure);
    } else {
      this.faults.add('UNKNOWN_KEY', `<${child.name}> is not allowed in <${parent.name}>.`, location, hint);
    }
  }
}
