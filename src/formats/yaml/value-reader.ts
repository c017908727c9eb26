import { fail } from '../../support/fault.js';
import { consumerValue } from '../../model/consumer-and-factory.js';
import type { Argument, ServiceSpec } from '../../model/service-spec.js';
import type { SourceLocation } from '../../support/source-location.js';
import {
  literal,
  reference,
  type Callable,
  type Entry,
  type LiteralValue,
  type ReferenceValue,
  type Value,
} from '../../model/value.js';
import { placeArguments } from '../syntax/argument-list.js';
import { describeNode, stringIn, TAGS, type DataNode, type TaggedNode } from '../syntax/data-node.js';
import { Fields, type Shape } from '../syntax/fields.js';
import { invalid, quoteText, suggest, type FileFaults } from '../syntax/file-faults.js';
import { PHP_ONLY } from '../syntax/php-only.js';
import { readOnMissing, readTagged, TAGGED_OPTIONS } from '../syntax/service-settings.js';
import { ValueCounter } from '../syntax/size-guard.js';
import {
  decodeBinary,
  integerTooBig,
  readCallable,
  toCollection,
  toConstant,
  toServiceClosure,
  toServiceFactory,
  type CallableRole,
} from '../syntax/value-forms.js';
import { entriesOf, itemsOf, readName, readNames } from './node-shapes.js';
import { isTooBig } from './plain-scalar.js';

const TAGGED: Shape = { name: 'a tagged iterator or locator', keys: TAGGED_OPTIONS };
const REFERENCE: Shape = { name: '!reference', keys: ['id', 'on_invalid'] };
const SERVICE_FACTORY: Shape = { name: '!service_factory', keys: ['service', 'parameters'] };
const SCOPED_EXPORT = /^@\w[\w.-]*\/[^#]+#/;

/** Reads values in which `@` and tags stand for services. */
export class YamlValueReader {
  readonly #counter = new ValueCounter();

  constructor(
    readonly faults: FileFaults,
    readonly readInline: (node: DataNode) => ServiceSpec,
  ) {}

  read(node: DataNode): Value {
    return this.#counter.count(this.#read(node));
  }

  #read(node: DataNode): Value {
    const { location } = node;
    switch (node.kind) {
      case 'literal':
        return stringIn(node)?.startsWith('@') ? readAtSign(node.value as string, location) : checkSize(node);
      case 'list':
        return { kind: 'list', items: this.faults.each(node.items, (item) => this.read(item)), location };
      case 'map':
        return { kind: 'map', entries: this.entries(node, 'A map'), location };
      case 'tag':
        return this.#tagged(node);
      case 'given':
        return node.value;
    }
  }

  entries(node: DataNode, what: string): Entry[] {
    return this.faults.each(entriesOf(node, what), ({ key, value, location }) => ({
      key,
      value: this.read(value),
      location,
    }));
  }

  arguments(node: DataNode, what: string, isChild = false): Argument[] {
    if (node.kind === 'map') return placeArguments(this.entries(node, what), isChild);
    return this.faults.each(itemsOf(node, what), (item) => ({ value: this.read(item) }));
  }

  /** Where code is expected, `@acme/db#connect` is an export of a scoped package and not a service. */
  callable(node: DataNode, role: CallableRole): Callable {
    const read = (part: DataNode): Value =>
      part.kind === 'literal' && SCOPED_EXPORT.test(stringIn(part) ?? '') ? part : this.read(part);
    return readCallable(node.kind === 'list' ? { ...node, items: node.items.map(read) } : read(node), role);
  }

  /** A tag's value is a map of its options, or else the first of them alone. */
  #fields({ value, location }: TaggedNode, shape: Shape): Fields {
    const entries = value.kind === 'map' ? value.entries : [{ key: shape.keys[0]!, value, location }];
    return new Fields(entries, shape, this.faults);
  }

  #tagged(node: TaggedNode): Value {
    const { tag, value, location } = node;
    switch (tag) {
      case '!tagged':
      case '!tagged_iterator':
      case '!tagged_locator': {
        const fields = this.#fields(node, TAGGED);
        return readTagged(fields, tag, fields.read('exclude', (ids) => readNames(ids, '"exclude"')) ?? [], location);
      }
      case '!iterator':
      case '!service_locator': {
        const items = this.read(value);
        if (items.kind !== 'list' && items.kind !== 'map') invalid(`${tag} takes a list or a map.`, location);
        return toCollection(tag === '!iterator' ? 'iterator' : 'locator', items, location);
      }
      case '!service_closure':
        return toServiceClosure(this.read(value), location);
      case '!service_factory': {
        const fields = this.#fields(node, SERVICE_FACTORY);
        const service = fields.node('service') ?? invalid('!service_factory needs a "service".', location);
        const parameters = fields.read('parameters', (names) => readNames(names, '"parameters"'));
        return toServiceFactory(this.read(service), parameters, location);
      }
      case '!consumer':
        return consumerValue(textOf(node), location);
      case '!closure':
        return { kind: 'closure', callable: this.callable(value, 'closure'), location };
      case '!service':
        return { kind: 'inline', spec: this.readInline(value), location };
      case '!reference': {
        const fields = this.#fields(node, REFERENCE);
        const id = readName(fields.node('id') ?? invalid('!reference needs an "id".', location), '"id"');
        return reference(id, location, readOnMissing(fields, 'on_invalid'));
      }
      case '!abstract':
        return { kind: 'abstract', reason: textOf(node), location };
      case '!returns_clone':
        return invalid(
          '!returns_clone belongs on the arguments of a call.',
          location,
          'Write "- method: !returns_clone [arguments]".',
        );
      case '!deprecated':
        return invalid(
          '!deprecated belongs on the value of a parameter.',
          location,
          'A service takes the key "deprecated".',
        );
      case '!blocks':
        return invalid('!blocks belongs on the value of an extension or of "when@".', location);
      default:
        return readDataTag(node);
    }
  }
}

/** Reads a tag's attributes or an extension's block, in which `@` means nothing. `values` reads a `!reference`. */
export function readInert(node: DataNode, place: 'tag' | 'extension', values?: YamlValueReader): Value {
  const { location } = node;
  switch (node.kind) {
    case 'literal':
      // A string option must get long digits as they were typed, and a number option refuses text.
      return place === 'extension' && isTooBig(node) ? literal(node.text, location) : checkSize(node);
    case 'list':
      return { kind: 'list', items: node.items.map((item) => readInert(item, place, values)), location };
    case 'map': {
      const entries = node.entries.map(({ key, value, location }) => ({
        key,
        value: readInert(value, place, values),
        location,
      }));
      return { kind: 'map', entries, location };
    }
    case 'tag':
      if (values && node.tag === '!reference') return values.read(node);
      if (TAGS.includes(node.tag) && node.tag !== '!const' && node.tag !== '!!binary') {
        invalid(
          `${node.tag} cannot be used in ${place === 'tag' ? "a tag's attributes" : "an extension's block"}.`,
          location,
        );
      }
      return readDataTag(node);
    case 'given':
      return node.value;
  }
}

function readDataTag(node: TaggedNode): Value {
  const { tag, location } = node;
  if (tag === '!const') return toConstant(textOf(node).trim(), location);
  if (tag === '!!binary') return decodeBinary(textOf(node), location);
  const cure = PHP_ONLY.get(tag);
  if (cure) fail('UNSUPPORTED_FEATURE', `${tag} only has a meaning in PHP.`, location, cure);
  return fail('UNKNOWN_TAG', `The YAML tag ${quoteText(tag)} is not known.`, location, suggest(tag, TAGS));
}

function textOf({ tag, value }: TaggedNode): string {
  return stringIn(value) ?? invalid(`${tag} takes text, not ${describeNode(value)}.`, value.location);
}

function checkSize(node: LiteralValue): LiteralValue {
  return isTooBig(node) ? integerTooBig(node.text!, node.location, 'Put it in quotes to keep it as text.') : node;
}

function readAtSign(text: string, location: SourceLocation): Value {
  switch (text[1]) {
    case '@':
      return literal(text.slice(1), location);
    case '=':
      return { kind: 'expression', source: text.slice(2), location };
    case '>':
      return { kind: 'serviceClosure', service: readReference(text.slice(2), location), location };
    default:
      return readReference(text.slice(1), location);
  }
}

function readReference(text: string, location: SourceLocation): ReferenceValue {
  if (text.startsWith('!')) {
    const hint = 'Use "@?" for a service that may be missing, or "@>" for one that is built on demand.';
    fail(
      'UNSUPPORTED_FEATURE',
      '"@!", a reference to a service only if it is already built, is not supported.',
      location,
      hint,
    );
  }
  const optional = text.startsWith('?');
  const id = optional ? text.slice(1) : text;
  if (!id)
    invalid('"@" must be followed by the id of a service.', location, 'Write "@@" for text that starts with "@".');
  return reference(id, location, optional ? 'ignore' : 'error');
}
