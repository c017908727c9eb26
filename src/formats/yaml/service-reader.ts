import type { Block, ServiceDeclaration } from '../../model/declarations.js';
import { spellingsIn, type NestedSetting, type Place } from '../../model/service-settings.js';
import {
  newSpec,
  type Defaults,
  type Deprecation,
  type MethodCall,
  type ServiceSpec,
  type TypeRule,
} from '../../model/service-spec.js';
import type { SourceLocation } from '../../support/source-location.js';
import { codeRef, literal } from '../../model/value.js';
import { didYouMean } from '../../runtime/suggest.js';
import { isPosition } from '../syntax/argument-list.js';
import { describeNode, isNull, stringIn, type DataEntry, type DataNode } from '../syntax/data-node.js';
import { Fields, type Shape } from '../syntax/fields.js';
import { invalid, type FileFaults } from '../syntax/file-faults.js';
import {
  assignSaid,
  readAlias,
  readDeprecation,
  readSettings,
  SCAN_KEYS,
  toDefaults,
  type Said,
} from '../syntax/service-settings.js';
import { readCall, readTag } from './calls-and-tags.js';
import { entriesOf, findNode, itemsOf, readNames } from './node-shapes.js';
import { readInterceptors } from './interceptors.js';
import { readCases, readDependencies, readService } from './named-services.js';
import { readTypeArguments } from './type-arguments.js';
import { YamlValueReader } from './value-reader.js';

function keysIn(place: Place): string[] {
  const { scalars, nested } = spellingsIn(place);
  return [...scalars, ...nested];
}

const SERVICE: Shape = { name: 'a service', keys: [...keysIn('service'), 'alias', 'stack'] };
const RESOURCE: Shape = { name: 'a resource', keys: [...SCAN_KEYS, ...keysIn('resource')] };
const RULE: Shape = { name: 'an "_instanceof" rule', keys: keysIn('rule') };
const DEFAULTS: Shape = { name: '"_defaults"', keys: keysIn('defaults') };
const ALIAS: Shape = { name: 'an alias', keys: ['alias', 'public', 'deprecated'] };
const STACK: Shape = { name: 'a stack', keys: ['stack', 'public', 'deprecated'] };
const DEPRECATION: Shape = { name: '"deprecated"', keys: ['package', 'version', 'message'] };

/** Reads the entries of `services`. */
export class YamlServiceReader {
  readonly values: YamlValueReader;

  constructor(readonly faults: FileFaults) {
    this.values = new YamlValueReader(faults, (node) => this.#inline(node));
  }

  readEntry(entry: DataEntry, block: Block): void {
    const { key, value, location } = entry;
    if (key === '_defaults') {
      this.faults.attempt(() => (block.defaults = this.#defaults(entry)));
    } else if (key === '_instanceof') {
      for (const rule of this.faults.attempt(() => entriesOf(value, '"_instanceof"')) ?? []) {
        this.faults.about('The rule for', rule.key, () => block.instanceof.push(this.#rule(rule)));
      }
    } else {
      this.faults.about('Service', key, () => {
        checkId(entry);
        block.services.push(this.#declaration(key, value, location));
      });
    }
  }

  #defaults({ value, location }: DataEntry): Defaults {
    const fields = new Fields(entriesOf(value, '"_defaults"'), DEFAULTS, this.faults);
    return toDefaults(this.#spec(fields, location));
  }

  #rule({ key, value, location }: DataEntry): TypeRule {
    const fields = new Fields(entriesOf(value, 'It'), RULE, this.faults);
    return { type: codeRef(key, location), spec: this.#spec(fields, location) };
  }

  #declaration(id: string, node: DataNode, location: SourceLocation): ServiceDeclaration {
    const entries = longForm(node);
    const fieldsOf = (shape: Shape): Fields => new Fields(entries, shape, this.faults);
    if (findNode(entries, 'alias')) {
      const fields = fieldsOf(ALIAS);
      return { kind: 'alias', id, alias: readAlias(fields, this.#deprecation(fields), location) };
    }
    if (findNode(entries, 'resource') ?? findNode(entries, 'namespace')) {
      const fields = fieldsOf(RESOURCE);
      if (!fields.node('resource')) fields.reject('namespace', 'means nothing without "resource"');
      return {
        kind: 'resource',
        id: fields.text('namespace') ?? id,
        resource: fields.text('resource') ?? '',
        exclude: fields.read('exclude', (patterns) => readNames(patterns, '"exclude"')) ?? [],
        factories: fields.read('factories', (patterns) => readNames(patterns, '"factories"')),
        spec: this.#spec(fields, location),
      };
    }
    const stack = findNode(entries, 'stack');
    const spec = this.#spec(fieldsOf(stack ? STACK : SERVICE), location);
    if (stack) {
      const layers = stack.kind === 'map' ? stack.entries.map((layer) => layer.value) : itemsOf(stack, '"stack"');
      spec.stack = this.faults.each(layers, (layer) => this.#layer(layer));
    }
    return { kind: 'service', id, spec };
  }

  #layer(node: DataNode): ServiceSpec {
    const { location } = node;
    const only = node.kind === 'map' && node.entries.length === 1 ? node.entries[0]! : undefined;
    if (only && !SERVICE.keys.includes(only.key)) {
      const args = this.values.arguments(only.value, "A layer's arguments");
      return { ...newSpec(location), class: codeRef(only.key, only.location), arguments: args };
    }
    const layer = this.#declaration('', node, location);
    if (layer.kind === 'alias') return { ...newSpec(location), parent: layer.alias.target };
    if (layer.kind === 'resource') invalid('A layer of a stack cannot be a resource.', location);
    if (layer.spec.stack)
      invalid('A stack cannot hold another stack.', location, 'Name the other stack with "parent".');
    return layer.spec;
  }

  #inline(node: DataNode): ServiceSpec {
    const inline = this.#declaration('', node, node.location);
    if (inline.kind === 'service') return inline.spec;
    return invalid(`!service cannot be ${inline.kind === 'alias' ? 'an alias' : 'a resource'}.`, node.location);
  }

  #spec(fields: Fields, location: SourceLocation): ServiceSpec {
    const { values, faults } = this;
    const spec = newSpec(location);
    const readCalls = (node: DataNode): MethodCall[] =>
      faults.each(itemsOf(node, '"calls"'), (call) => readCall(call, values));
    const said = {
      arguments: fields.read('arguments', (node) =>
        values.arguments(node, '"arguments"', fields.node('parent') !== undefined),
      ),
      typeArguments: fields.read('type_arguments', (node) => readTypeArguments(node, faults)),
      properties: fields.read('properties', (node) => values.entries(node, '"properties"')),
      bindings: fields.read('bind', (node) => values.entries(node, '"bind"')),
      calls: fields.read('calls', readCalls),
      interceptors: fields.read('intercept', (node) => readInterceptors(node, values)),
      cases: fields.read('cases', (node) => readCases(node, values)),
      defaultCase: fields.read('default', (node) => readService(node, values, 'The "default" of a switch')),
      dependsOn: fields.read('depends_on', (node) => readDependencies(node, values)),
      tags: fields.read('tags', (node) => faults.each(itemsOf(node, '"tags"'), (tag) => readTag(tag, faults))),
      factory: fields.read('factory', (node) => values.callable(node, 'factory')),
      configurator: fields.read('configurator', (node) => values.callable(node, 'configurator')),
      deprecated: this.#deprecation(fields),
    } satisfies Said<NestedSetting>;
    return readSettings(assignSaid(spec, said), fields);
  }

  #deprecation(fields: Fields): Deprecation | undefined {
    const node = fields.node('deprecated');
    if (node?.kind === 'map') return readDeprecation(new Fields(node.entries, DEPRECATION, this.faults));
    const said = fields.flagOr('deprecated', 'a message or a map', () => true);
    return typeof said === 'string' ? { message: said } : said ? {} : undefined;
  }
}

function checkId({ key, unquoted, location }: DataEntry): void {
  if (!key) invalid('An id cannot be empty.', location);
  if (!unquoted || !/^_(?:[a-zA-Z\d]\w*)?$/.test(key)) return;
  const hint = didYouMean(key, ['_defaults', '_instanceof']) ?? 'Rename the service, or put its id in quotes.';
  invalid('Ids that start with an underscore are reserved.', location, hint);
}

/** The keys that a definition stands for, however short it is. */
function longForm(node: DataNode): readonly DataEntry[] {
  const { location } = node;
  if (isNull(node)) return [];
  const text = stringIn(node);
  if (text?.startsWith('@')) return [{ key: 'alias', value: literal(text.slice(1), location), location }];
  if (node.kind === 'list' || (node.kind === 'map' && node.entries.every(isArgumentKey))) {
    return [{ key: 'arguments', value: node, location }];
  }
  if (node.kind === 'map') return node.entries;
  const hint = text ? 'Name a class under the key "class", and start an alias with "@".' : undefined;
  return invalid(
    `A definition must be a map, a list of arguments or an "@alias", not ${describeNode(node)}.`,
    location,
    hint,
  );
}

export function isArgumentKey({ key }: Pick<DataEntry, 'key'>): boolean {
  return /[$#/]/.test(key) || isPosition(key);
}
