import type { Case, ServiceValue } from '../../model/service-spec.js';
import { describeNode, type DataNode } from '../syntax/data-node.js';
import { invalid } from '../syntax/file-faults.js';
import { entriesOf } from './node-shapes.js';
import type { YamlValueReader } from './value-reader.js';

/** `what` starts a sentence: `A case`. */
export function readService(
  node: DataNode,
  values: YamlValueReader,
  what: string,
  hint = "Write '@id'.",
): ServiceValue {
  const service = values.read(node);
  if (service.kind === 'reference' || service.kind === 'inline') return service;
  return invalid(`${what} is a service, not ${describeNode(node)}.`, node.location, hint);
}

export function readCases(node: DataNode, values: YamlValueReader): Case[] {
  return values.faults.each(entriesOf(node, '"cases"'), ({ key, value, location }) => ({
    key,
    value: readService(value, values, 'A case'),
    location,
  }));
}

/** One service needs no list. An empty list says nothing, as in XML, which has no way to write one. */
export function readDependencies(node: DataNode, values: YamlValueReader): ServiceValue[] | undefined {
  const items = node.kind === 'list' ? node.items : [node];
  const all = values.faults.each(items, (item) => readService(item, values, 'Each of "depends_on"'));
  return all.length > 0 ? all : undefined;
}
