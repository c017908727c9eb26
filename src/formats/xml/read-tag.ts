import type { Tag } from '../../model/service-spec.js';
import { literal, type Entry, type Value } from '../../model/value.js';
import { invalid } from '../syntax/file-faults.js';
import { readUntypedText, trimXml, underscoredTwin } from '../../model/xml-vocabulary.js';
import { checkInert, keyOf, TYPED, type XmlValueReader } from './value-reader.js';
import { attributeOf, isForeign, shapeOf } from './xml-file.js';
import type { XmlElement } from './xml-tree.js';

const CHILDREN = ['attribute', ...TYPED, 'argument'];
const ATTRIBUTE = shapeOf('attribute', ['name']);

/** When the element's text is the tag's name, `name` is an attribute like any other. */
export function readTag(element: XmlElement, values: XmlValueReader): Tag {
  const { file } = values;
  const location = file.at(element);
  const text = trimXml(element.text);
  const name = text || attributeOf(element, 'name') || invalid('A tag needs a "name".', location);
  const attributes = readMembers(file.children(element, CHILDREN), values);
  for (const attribute of element.attributes) {
    if (isForeign(attribute) || (!text && attribute.name === 'name')) continue;
    const value = readUntypedText(attribute.value, file.atValue(attribute));
    addWithTwin(attributes, { key: attribute.name, value, location: file.at(attribute) });
  }
  return { name, attributes: [...attributes.values()], location };
}

function readMembers(children: readonly XmlElement[], values: XmlValueReader): Map<string, Entry> {
  const { file } = values;
  const members = new Map<string, Entry>();
  for (const child of children) {
    const location = file.at(child);
    if (child.name === 'attribute') {
      const entry = { key: file.required(child, 'name'), value: readAttribute(child, values), location };
      if (entry.value.kind === 'map') members.set(entry.key, entry);
      else addWithTwin(members, entry);
    } else {
      const key = keyOf(child) ?? file.required(child, 'key');
      members.set(key, { key, value: checkInert(values.read(child), "a tag's attributes"), location });
    }
  }
  return members;
}

function readAttribute(element: XmlElement, values: XmlValueReader): Value {
  const { file } = values;
  const location = file.at(element);
  file.fields(element, ATTRIBUTE);
  if (values.isNil(element)) return literal(null, location);
  if (element.children.every(isForeign)) return readUntypedText(element.text, location);
  const children = file.onlyChildren(element, CHILDREN);
  const [first] = children;
  if (first && first.name !== 'attribute' && keyOf(first) === undefined) {
    return checkInert(values.sole(element, children), "a tag's attributes");
  }
  return { kind: 'map', entries: [...readMembers(children, values).values()], location };
}

function addWithTwin(members: Map<string, Entry>, entry: Entry): void {
  const twin = underscoredTwin(entry.key);
  if (twin !== undefined && !members.has(twin)) members.set(twin, { ...entry, key: twin });
  members.set(entry.key, entry);
}
