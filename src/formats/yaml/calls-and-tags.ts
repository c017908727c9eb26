import type { MethodCall, Tag } from '../../model/service-spec.js';
import { literal } from '../../model/value.js';
import { describeNode, stringIn, type DataEntry, type DataNode } from '../syntax/data-node.js';
import { Fields, type Shape } from '../syntax/fields.js';
import { invalid, quoteText, type FileFaults } from '../syntax/file-faults.js';
import { findNode } from './node-shapes.js';
import { readInert, type YamlValueReader } from './value-reader.js';
import { missingSpaceHint } from './yaml-slips.js';

const CALL: Shape = { name: 'a call', keys: ['method', 'arguments', 'returns_clone'] };

export function readCall(node: DataNode, values: YamlValueReader): MethodCall {
  const fields = new Fields(callInLongForm(node), CALL, values.faults);
  if (!fields.node('method')) invalid('A call needs the name of a method.', node.location);
  return {
    method: fields.text('method') ?? '',
    arguments: fields.read('arguments', (list) => values.arguments(list, "A call's arguments")) ?? [],
    returnsClone: fields.flag('returns_clone') ?? false,
    location: node.location,
  };
}

/** `[method, arguments, returnsClone]` and `{method: arguments}` as the keys that they stand for. */
function callInLongForm(node: DataNode): readonly DataEntry[] {
  const named = (parts: readonly DataNode[]): DataEntry[] =>
    parts.map((value, index) => ({ key: CALL.keys[index]!, value, location: value.location }));
  if (node.kind === 'list' && node.items.length <= CALL.keys.length) return named(node.items);
  if (node.kind !== 'map') {
    const message = `A call must be "method: [arguments]" or "[method, [arguments]]", not ${describeNode(node)}.`;
    invalid(message, node.location);
  }
  if (node.entries.length !== 1 || stringIn(findNode(node.entries, 'method')) !== undefined) return node.entries;
  const { key, value, location } = node.entries[0]!;
  const isWither = value.kind === 'tag' && value.tag === '!returns_clone';
  return named([literal(key, location), isWither ? value.value : value, literal(isWither, location)]);
}

/** Reads `name`, `{name: name, …attributes}` or `{name: {…attributes}}`. */
export function readTag(node: DataNode, faults: FileFaults): Tag {
  const { location } = node;
  const text = stringIn(node);
  const spaceHint = text?.startsWith('name:') && missingSpaceHint(text);
  if (spaceHint)
    faults.warn('INVALID_SYNTAX', `The tag's whole name is read as ${quoteText(text!)}.`, location, spaceHint);
  let name: DataNode | undefined = node;
  let attributes: readonly DataEntry[] = [];
  if (node.kind === 'map') {
    const only = node.entries.length === 1 ? node.entries[0] : undefined;
    if (only?.value.kind === 'map' || only?.value.kind === 'list') {
      name = literal(only.key, only.location);
      attributes =
        only.value.kind === 'map'
          ? only.value.entries
          : only.value.items.map((value, index) => ({ key: String(index), value, location: value.location }));
    } else {
      name = findNode(node.entries, 'name');
      attributes = node.entries.filter(({ key }) => key !== 'name');
    }
  }
  if (!name) {
    const unspaced = attributes.find(({ key }) => key.startsWith('name:'));
    const hint = missingSpaceHint(unspaced?.key ?? '') ?? 'Write "{name: my.tag, priority: 1}", for example.';
    invalid('A tag needs a "name".', location, hint);
  }
  return {
    name:
      stringIn(name) ||
      invalid(`A tag's name must be text that is not empty, not ${describeNode(name)}.`, name.location),
    attributes: attributes.map(({ key, value, location }) => ({ key, value: readInert(value, 'tag'), location })),
    location,
  };
}
