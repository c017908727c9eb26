import { consumerValue } from '../../model/consumer-and-factory.js';
import type { Argument } from '../../model/service-spec.js';
import type { SourceLocation } from '../../support/source-location.js';
import {
  literal,
  reference,
  type Entry,
  type InlineValue,
  type ListValue,
  type MapValue,
  type ReferenceValue,
  type Value,
} from '../../model/value.js';
import { isPosition, placeArguments, type KeyedValue } from '../syntax/argument-list.js';
import type { Fields } from '../syntax/fields.js';
import { invalid, quoteText, suggest } from '../syntax/file-faults.js';
import { readOnMissing, readTagged, TAGGED_OPTIONS } from '../syntax/service-settings.js';
import { ValueCounter } from '../syntax/size-guard.js';
import {
  decodeBinary,
  readCallable,
  toCollection,
  toConstant,
  toServiceClosure,
  toServiceFactory,
} from '../syntax/value-forms.js';
import { readUntypedText, trimXml, XSI_NAMESPACE } from '../../model/xml-vocabulary.js';
import { readNil, readTypedScalar } from './typed-scalar.js';
import { attributeOf, isForeign, isOurs, shapeOf, type XmlFile } from './xml-file.js';
import type { XmlElement } from './xml-tree.js';

/** Elements that are a value and say its type. */
export const TYPED: readonly string[] = ['string', 'integer', 'float', 'boolean', 'list', 'map'];

/** Elements that hold a value, whose kind their `type` attribute gives. */
const HOLDERS = ['argument', 'parameter', 'property', 'bind'];
const HOLDER_KEYS = ['key', 'name', 'index', 'type', 'id', 'on_invalid', 'trim', 'parameters', ...TAGGED_OPTIONS];
const MEMBERS = [...TYPED, ...HOLDERS];
const TYPES = [
  ...['service', 'collection', 'string', 'constant', 'binary', 'expression', 'abstract', 'iterator', 'service_locator'],
  ...['service_closure', 'service_factory', 'closure', 'consumer', 'tagged_iterator', 'tagged_locator', 'tagged'],
];
const SHAPES = new Map([
  ...TYPED.map((name) => [name, shapeOf(name, ['key'])] as const),
  ...[...HOLDERS, 'option'].map((name) => [name, shapeOf(name, HOLDER_KEYS)] as const),
]);

export function keyOf(element: XmlElement): string | undefined {
  return attributeOf(element, 'index') ?? attributeOf(element, 'name') ?? attributeOf(element, 'key');
}

/** Reads `<argument>` and its kin, and typed values. */
export class XmlValueReader {
  readonly #counter = new ValueCounter();

  constructor(
    readonly file: XmlFile,
    readonly readInline: (element: XmlElement) => InlineValue | ReferenceValue,
  ) {}

  /** `extraKeys` are attributes that the caller reads. */
  read(element: XmlElement, extraKeys?: readonly string[]): Value {
    return this.#counter.count(this.#read(element, extraKeys));
  }

  #read(element: XmlElement, extraKeys: readonly string[] | undefined): Value {
    const shape = SHAPES.get(element.name)!;
    const fields = this.file.fields(element, extraKeys ? { ...shape, keys: [...shape.keys, ...extraKeys] } : shape);
    const location = this.file.at(element);
    if (this.isNil(element)) return literal(null, location);
    if (element.name === 'list' || element.name === 'map') return this.#typedCollection(element, location);
    if (TYPED.includes(element.name)) return readTypedScalar(element.name, this.file.text(element), location);
    return this.#held(element, fields, location);
  }

  /** In a child definition, `index` replaces one of the parent's arguments. */
  arguments(elements: readonly XmlElement[], isChild = false): Argument[] {
    const items = this.file.faults.each(elements, (element) => {
      const item = this.#keyed(element);
      const index = attributeOf(element, 'index');
      if (index === undefined) return item;
      if (!isPosition(index)) invalid(`"index" must be a position from 0, not ${quoteText(index)}.`, item.location);
      return isChild ? { ...item, key: `index_${index}` } : item;
    });
    return placeArguments(items, isChild);
  }

  /** Elements that each need a key. As in Symfony, the last of a repeated key wins. */
  entries(elements: readonly XmlElement[], keyAttribute: string): Entry[] {
    const entries = new Map<string, Entry>();
    this.file.faults.each(elements, (element) => {
      const key = keyOf(element) ?? this.file.required(element, keyAttribute);
      entries.set(key, { key, value: this.read(element), location: this.file.at(element) });
    });
    return [...entries.values()];
  }

  /** The one value among an element's children, which is all that the element holds. */
  sole(parent: XmlElement, children: readonly XmlElement[]): Value {
    const [child, second] = children as [XmlElement, XmlElement?];
    if (second)
      invalid(`<${parent.name}> can hold only one value.`, this.file.at(second), 'Put them in a <list> or a <map>.');
    if (keyOf(child) !== undefined) invalid(`<${child.name}> can have a "key" only in a <map>.`, this.file.at(child));
    return child.name === 'service' ? this.readInline(child) : this.read(child);
  }

  isNil(element: XmlElement): boolean {
    const text = attributeOf(element, 'nil', XSI_NAMESPACE);
    if (text === undefined || !readNil(text, this.file.at(element))) return false;
    if (!trimXml(element.text) && element.children.every(isForeign)) return true;
    return invalid(`<${element.name}> is nil, so it must be empty.`, this.file.at(element));
  }

  #keyed(element: XmlElement): KeyedValue {
    return { key: keyOf(element), value: this.read(element), location: this.file.at(element) };
  }

  #typedCollection(element: XmlElement, location: SourceLocation): Value {
    const { faults } = this.file;
    const members = this.file.onlyChildren(element, MEMBERS);
    if (element.name === 'list') {
      const items = faults.each(members, (member) => {
        if (keyOf(member) === undefined) return this.read(member);
        return invalid('An item of a <list> cannot have a "key".', this.file.at(member), 'Remove it, or use a <map>.');
      });
      return { kind: 'list', items, location };
    }
    const keys = new Set<string>();
    const entries = faults.each(members, (member) => {
      const at = this.file.at(member);
      const key = keyOf(member) ?? invalid('An item of a <map> needs a "key".', at, 'Add one, or use a <list>.');
      if (keys.has(key)) faults.add('DUPLICATE_KEY', `The key ${quoteText(key)} is written twice.`, at);
      keys.add(key);
      return { key, value: this.read(member), location: at };
    });
    return { kind: 'map', entries, location };
  }

  #held(element: XmlElement, fields: Fields, location: SourceLocation): Value {
    const { file } = this;
    const type = fields.text('type');
    const text = (): string => (fields.flag('trim') ? trimXml(file.text(element)) : file.text(element));
    if (type !== 'service_factory' && fields.node('parameters'))
      fields.reject('parameters', 'means nothing without type="service_factory"');
    switch (type) {
      case undefined:
        for (const key of ['id', 'tag']) {
          if (fields.node(key))
            fields.reject(
              key,
              'means nothing without a "type"',
              `Add type="${key === 'id' ? 'service' : 'tagged_iterator'}".`,
            );
        }
        return element.children.every(isForeign) ? readUntypedText(text(), location) : this.#content(element, location);
      case 'string':
        return literal(text(), location);
      case 'constant':
        return toConstant(trimXml(text()), location);
      case 'binary':
        return decodeBinary(text(), location);
      case 'expression':
        return { kind: 'expression', source: text(), location };
      case 'abstract':
        return { kind: 'abstract', reason: text(), location };
      case 'service':
        return this.#service(element, fields, location);
      case 'collection':
        return this.#collection(element, location);
      case 'iterator':
      case 'service_locator':
        return toCollection(
          type === 'iterator' ? 'iterator' : 'locator',
          this.#collection(element, location),
          location,
        );
      case 'service_closure':
        return toServiceClosure(this.#target(element, fields, location), location);
      case 'service_factory': {
        const parameters = attributeOf(element, 'parameters')
          ?.split(/[\s,]+/)
          .filter(Boolean);
        return toServiceFactory(this.#service(element, fields, location), parameters, location);
      }
      case 'consumer':
        return consumerValue(trimXml(text()), location);
      case 'closure':
        return {
          kind: 'closure',
          callable: readCallable(this.#target(element, fields, location), 'closure'),
          location,
        };
      case 'tagged':
      case 'tagged_iterator':
      case 'tagged_locator':
        return readTagged(
          fields,
          `type="${type}"`,
          file.texts(fields, file.onlyChildren(element, ['exclude']), 'exclude'),
          location,
        );
      default:
        return invalid(
          `The type ${quoteText(type)} is not known.`,
          fields.node('type')!.location,
          suggest(type, TYPES),
        );
    }
  }

  /** What an element without a `type` holds in place of text. */
  #content(element: XmlElement, location: SourceLocation): Value {
    if (element.children.some((child) => isOurs(child) && child.name === element.name)) {
      invalid(
        `<${element.name}> holds other <${element.name}> elements but has no type.`,
        location,
        'Add type="collection".',
      );
    }
    const children = this.file.onlyChildren(element, [...TYPED, 'service']);
    if (children.length === 0) return literal(null, location);
    return this.sole(element, children);
  }

  #service(element: XmlElement, fields: Fields, location: SourceLocation): Value {
    const inline = this.file.single(this.file.onlyChildren(element, ['service']), 'service');
    const id = attributeOf(element, 'id');
    if (id && !inline) return reference(id, location, readOnMissing(fields, 'on_invalid'));
    if (inline && id === undefined) return this.readInline(inline);
    return invalid(`<${element.name}> needs either an "id" or a <service> inside it.`, location);
  }

  /** What a closure calls: a service, a class or service and a method, or a function named in the text. */
  #target(element: XmlElement, fields: Fields, location: SourceLocation): Value {
    if (fields.node('id') ?? element.children.some((child) => child.name === 'service')) {
      return this.#service(element, fields, location);
    }
    return element.children.every(isForeign)
      ? literal(trimXml(element.text), location)
      : this.#collection(element, location);
  }

  /** As a PHP array: an item without a key follows the highest position, and positions from 0 make a list. */
  #collection(element: XmlElement, location: SourceLocation): ListValue | MapValue {
    const members = this.file.onlyChildren(element, [element.name, ...TYPED]);
    const entries = new Map<string, Entry>();
    let next = 0;
    for (const item of this.file.faults.each(members, (member) => this.#keyed(member))) {
      const key = item.key ?? String(next);
      if (isPosition(key) && Number.isSafeInteger(Number(key) + 1)) next = Math.max(next, Number(key) + 1);
      entries.set(key, { ...item, key });
    }
    const all = [...entries.values()];
    if (all.some(({ key }, index) => key !== String(index))) return { kind: 'map', entries: all, location };
    return { kind: 'list', items: all.map(({ value }) => value), location };
  }
}

/** Refuses what stands for a service, in the places that hold only data. */
export function checkInert(value: Value, place: string, takesReferences = false): Value {
  if (takesReferences && value.kind === 'reference') return value;
  if (value.kind === 'list') for (const item of value.items) checkInert(item, place, takesReferences);
  else if (value.kind === 'map') for (const entry of value.entries) checkInert(entry.value, place, takesReferences);
  else if (value.kind !== 'literal' && value.kind !== 'bytes' && value.kind !== 'constant') {
    invalid(`Only data${takesReferences ? ', references' : ''} and constants can be used in ${place}.`, value.location);
  }
  return value;
}
