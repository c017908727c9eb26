import { refuseMethods, refuseOptions } from '../../model/interception.js';
import type { Interception } from '../../model/service-spec.js';
import type { DataNode } from '../syntax/data-node.js';
import { Fields, type Shape } from '../syntax/fields.js';
import { invalid } from '../syntax/file-faults.js';
import { readService } from './named-services.js';
import { itemsOf, readNames } from './node-shapes.js';
import type { YamlValueReader } from './value-reader.js';

const INTERCEPTOR: Shape = { name: 'an interceptor', keys: ['with', 'methods', 'options'] };
const HINT = "Write: intercept: ['@tracing', { with: '@retry', methods: [charge] }]";

/** An empty list says nothing, as in XML, which has no way to write one. */
export function readInterceptors(node: DataNode, values: YamlValueReader): Interception[] | undefined {
  const all = values.faults.each(itemsOf(node, '"intercept"'), (item) => readInterceptor(item, values));
  return all.length > 0 ? all : undefined;
}

function readInterceptor(node: DataNode, values: YamlValueReader): Interception {
  const { location } = node;
  const entries = node.kind === 'map' ? node.entries : [{ key: 'with', value: node, location }];
  const fields = new Fields(entries, INTERCEPTOR, values.faults);
  const named = fields.node('with') ?? invalid('An interceptor needs "with".', location, HINT);
  const service = readService(named, values, 'An interceptor', HINT);
  const methods = fields.read('methods', (names) => readNames(names, '"methods"'));
  if (methods?.length === 0) refuseMethods(location);
  const options = fields.read('options', (map) => values.read(map));
  if (options && options.kind !== 'map') refuseOptions(options.location);
  return { with: service, methods, options, location };
}
