import type { ExtensionBlock } from '../../model/declarations.js';
import { isNull } from '../syntax/data-node.js';
import { literal, type Entry, type Value } from '../../model/value.js';
import { invalid } from '../syntax/file-faults.js';
import { readUntypedText, trimXml } from '../../model/xml-vocabulary.js';
import { checkInert, keyOf, TYPED, type XmlValueReader } from './value-reader.js';
import { isForeign, isOurs } from './xml-file.js';
import { inheritedNamespaces, type XmlElement } from './xml-tree.js';

export function readExtension(element: XmlElement, parent: XmlElement, values: XmlValueReader): ExtensionBlock {
  const { source } = values.file;
  const { namespace, start, end } = element;
  const location = values.file.at(element);
  const config = checkInert(toConfig(element, values), "an extension's block", true);
  return {
    target: { namespace },
    config: isNull(config) ? { kind: 'map', entries: [], location } : config,
    xml: { source, start, end, inheritedNamespaces: inheritedNamespaces(element, parent) },
    location,
  };
}

/**
 * Attributes and children become keys, a repeated one a list, and text beside them the key `value`.
 * A typed value with a key is a member too, and one without is the whole value.
 */
function toConfig(element: XmlElement, values: XmlValueReader): Value {
  const { file } = values;
  const location = file.at(element);
  const members = new Map<string, Entry[]>();
  const add = (entry: Entry): void => {
    const earlier = members.get(entry.key);
    // As in Symfony, an empty element does not start a list.
    if (!earlier || (earlier.length === 1 && isNull(earlier[0]!.value))) members.set(entry.key, [entry]);
    else earlier.push(entry);
  };

  for (const attribute of element.attributes) {
    if (attribute.namespace !== '' && attribute.namespace !== element.namespace) continue;
    const value = readUntypedText(attribute.value, file.atValue(attribute));
    add({ key: attribute.name, value, location: file.at(attribute) });
  }

  const unkeyed: XmlElement[] = [];
  for (const child of element.children) {
    if (child.namespace === element.namespace) {
      add({ key: child.name, value: toConfig(child, values), location: file.at(child) });
    } else if (isOurs(child) && (TYPED.includes(child.name) || child.name === 'argument')) {
      const key = keyOf(child);
      if (key === undefined) unkeyed.push(child);
      else add({ key, value: values.read(child), location: file.at(child) });
    } else if (!isForeign(child)) {
      file.refuseChild(child, element, `Give it the prefix of its parent, or use a typed value: ${TYPED.join(', ')}.`);
    }
  }

  const text = trimXml(element.text);
  if (text && unkeyed.length > 0) invalid(`<${element.name}> holds both text and a typed value.`, location);
  const own = unkeyed.length > 0 ? values.sole(element, unkeyed) : text ? readUntypedText(text, location) : undefined;
  if (members.size === 0) return own ?? literal(null, location);
  if (own) members.set('value', [{ key: 'value', value: own, location }]);
  return { kind: 'map', entries: Array.from(members.values(), toEntry), location };
}

function toEntry(repeats: readonly Entry[]): Entry {
  const first = repeats[0]!;
  if (repeats.length === 1) return first;
  return { ...first, value: { kind: 'list', items: repeats.map(({ value }) => value), location: first.location } };
}
