import { writtenParameters } from '../../model/consumer-and-factory.js';
import type { NestedSetting } from '../../model/service-settings.js';
import type { Argument, Deprecation, Interception, ServiceSpec, ServiceValue } from '../../model/service-spec.js';
import {
  literal,
  type Callable,
  type CollectionValue,
  type InlineValue,
  type ListValue,
  type LiteralValue,
  type MapValue,
  type ReferenceValue,
  type Value,
} from '../../model/value.js';
import {
  checkLocatorKeys,
  separateFactory,
  serviceSettings,
  settings,
  taggedSettings,
  type PlainSetting,
} from '../printing/plain-settings.js';
import { cannotConvert, refuseCompiled, type PrintContext } from '../printing/print-context.js';
import { untypedText, XmlData } from './xml-data.js';
import { dashed, element, fitsInXml, type XmlNode } from './xml-layout.js';

/** What a value adds to the element that holds it. */
type Spelling = readonly [attributes: readonly PlainSetting[], content?: XmlNode['content']];

/** Spells services and values in XML. */
export class XmlValues {
  readonly data = new XmlData((value, attributes) => this.holder('argument', attributes, value));

  constructor(readonly context: PrintContext) {}

  service(
    name: string,
    attributes: readonly PlainSetting[],
    spec: ServiceSpec,
    extra: readonly XmlNode[] = [],
  ): XmlNode {
    const { context } = this;
    const factory = separateFactory(spec);
    const parts = {
      deprecated: this.deprecation(spec.deprecated),
      factory: factory ? [this.#callable('factory', factory)] : [],
      typeArguments: (spec.typeArguments ?? []).map((each) =>
        element('type-argument', [], context.typeArgument(each), each.location),
      ),
      arguments: this.#arguments(spec.arguments),
      properties: spec.properties.map(({ key, value, location }) => ({
        ...this.holder('property', [['name', key]], value),
        location,
      })),
      calls: spec.calls.map(({ method, returnsClone, arguments: all, location }) =>
        element(
          'call',
          settings({ method, 'returns-clone': returnsClone || undefined }),
          this.#arguments(all),
          location,
        ),
      ),
      interceptors: (spec.interceptors ?? []).map((each) => this.#interceptor(each)),
      cases: (spec.cases ?? []).map(({ key, value }) => this.#named('case', value, [['value', key]])),
      defaultCase: spec.defaultCase ? [this.#named('default', spec.defaultCase)] : [],
      dependsOn: (spec.dependsOn ?? []).map((each) => this.#named('depends-on', each)),
      configurator: spec.configurator ? [this.#callable('configurator', spec.configurator)] : [],
      bindings: spec.bindings.map(({ key, value, location }) => ({
        ...this.holder('bind', [['key', context.id(key, location)]], value),
        location,
      })),
      tags: spec.tags.map((tag) => this.data.tag(tag)),
    } satisfies Record<NestedSetting, XmlNode[]>;
    const layers = (spec.stack ?? []).map((layer) => this.service('service', [], layer));
    const children = [...extra, ...Object.values(parts).flat(), ...layers];
    return element(name, [...attributes, ...dashed(serviceSettings(spec, context))], children, spec.location);
  }

  deprecation(deprecation: Deprecation | undefined): XmlNode[] {
    if (!deprecation) return [];
    return [
      element(
        'deprecated',
        settings({ package: deprecation.package, version: deprecation.version }),
        deprecation.message,
      ),
    ];
  }

  /** An `<argument>`, `<parameter>`, `<property>` or `<bind>`. */
  holder(name: string, attributes: readonly PlainSetting[], value: Value): XmlNode {
    const [own, content] = this.#spell(name, value);
    return element(name, [...attributes, ...own], content, value.location);
  }

  #spell(name: string, value: Value): Spelling {
    const typed = (type: string, [attributes, content]: Spelling): Spelling => [
      [['type', type], ...attributes],
      content,
    ];
    switch (value.kind) {
      case 'literal':
        return this.#literal(value);
      case 'checked':
        return this.#literal(literal(value.text, value.location));
      case 'bytes':
        return typed('binary', [[], value.base64]);
      case 'list':
        return typed('collection', [[], this.#members(name, value)]);
      case 'map':
        return looksLikeList(value)
          ? [[], [element('map', [], this.#members(name, value))]]
          : typed('collection', [[], this.#members(name, value)]);
      case 'constant':
        return typed('constant', [[], this.context.code(value.code)]);
      case 'reference':
      case 'inline':
        return typed('service', this.#target(value));
      case 'serviceClosure':
        return typed('service_closure', this.#target(value.service));
      case 'closure':
        return typed('closure', this.#closure(name, value.callable));
      case 'collection':
        checkLocatorKeys(value);
        checkIteratorKeys(value);
        return typed(value.shape === 'iterator' ? 'iterator' : 'service_locator', [
          [],
          this.#members(name, value.items),
        ]);
      case 'tagged': {
        const exclude = value.exclude.map((id) => element('exclude', [], this.context.id(id, value.location)));
        return typed(value.shape === 'locator' ? 'tagged_locator' : 'tagged_iterator', [
          dashed(taggedSettings(value)),
          exclude,
        ]);
      }
      case 'expression':
        return typed('expression', [[], this.context.expression(value.source, value.location)]);
      case 'consumer':
        return typed('consumer', [[], value.property]);
      case 'serviceFactory': {
        const [attributes, content] = this.#target(value.service);
        const parameters = settings({ parameters: writtenParameters(value)?.join(' ') });
        return typed('service_factory', [[...attributes, ...parameters], content]);
      }
      case 'callArgument':
        return refuseCompiled(value);
      case 'abstract':
        return typed('abstract', [[], value.reason]);
    }
  }

  #literal(value: LiteralValue): Spelling {
    const text = untypedText(value);
    if (text !== undefined) return [[], text];
    if (typeof value.value !== 'string') return [[], [this.data.typed(value)]];
    if (fitsInXml(value.value)) return [[['type', 'string']], value.value];
    if (/\p{Cs}/u.test(value.value)) cannotConvert('XML cannot hold half of a surrogate pair.', value.location);
    return [[['type', 'binary']], Buffer.from(value.value).toString('base64')];
  }

  #members(name: string, value: ListValue | MapValue): XmlNode[] {
    if (value.kind === 'list') return value.items.map((item) => this.holder(name, [], item));
    return value.entries.map((entry) => ({
      ...this.holder(name, [['key', entry.key]], entry.value),
      location: entry.location,
    }));
  }

  #arguments(all: readonly Argument[]): XmlNode[] {
    return all.map(({ key, value }) => {
      const place = typeof key === 'string' ? { key: this.context.id(key, value.location) } : { index: key };
      return this.holder('argument', settings(place), value);
    });
  }

  #target(service: ReferenceValue | InlineValue): Spelling {
    if (service.kind === 'inline') return [[], [this.service('service', [], service.spec)]];
    const onInvalid = service.onMissing === 'error' ? undefined : service.onMissing;
    return [settings({ id: this.context.id(service.id, service.location), 'on-invalid': onInvalid })];
  }

  #interceptor({ with: service, methods, options, location }: Interception): XmlNode {
    if (methods?.some((name) => /[\s,]/.test(name)))
      cannotConvert('XML cannot name a method that has a space or a comma in its name.', location);
    const [target, inline = []] = this.#target(service);
    const attributes = target.map(([name, value]): PlainSetting => [name === 'id' ? 'with' : name, value]);
    const given = options?.kind === 'map' ? this.#members('option', options) : [];
    const children = [...(inline as XmlNode[]), ...given];
    return element('intercept', [...attributes, ...settings({ methods: methods?.join(' ') })], children, location);
  }

  #named(name: string, service: ServiceValue, attributes: readonly PlainSetting[] = []): XmlNode {
    const [target, inline] = this.#target(service);
    const own = target.map(([key, value]): PlainSetting => [key === 'id' ? 'service' : key, value]);
    return element(name, [...attributes, ...own], inline, service.location);
  }

  #closure(name: string, callable: Callable): Spelling {
    const { location } = callable;
    switch (callable.kind) {
      case 'function':
        return [[], this.context.code(callable.code)];
      case 'static':
        return [[], `${callable.class ? this.context.code(callable.class) : ''}::${callable.method}`];
      case 'method':
        if (callable.method === undefined) return this.#target(callable.service);
        return [[], [callable.service, literal(callable.method, location)].map((part) => this.holder(name, [], part))];
      case 'expression':
        return cannotConvert('Only TypeScript can make a closure of an expression.', location);
    }
  }

  #callable(name: string, callable: Callable): XmlNode {
    const { context } = this;
    const { location } = callable;
    switch (callable.kind) {
      case 'function':
        return element(name, [['function', context.code(callable.code)]], [], location);
      case 'static':
        return element(
          name,
          settings({ class: callable.class && context.code(callable.class), method: callable.method }),
          [],
          location,
        );
      case 'method': {
        const { service, method } = callable;
        if (service.kind === 'inline') return element(name, settings({ method }), this.#target(service)[1], location);
        return element(name, settings({ service: context.id(service.id, service.location), method }), [], location);
      }
      case 'expression':
        return element(name, [['expression', context.expression(callable.source, location)]], [], location);
    }
  }
}

/** A collection whose keys count from 0, or that is empty, is read as a list. */
function looksLikeList({ entries }: MapValue): boolean {
  return entries.every(({ key }, index) => key === String(index));
}

/** The iterator of a list gives numbers as its keys, where that of a map gives text. */
function checkIteratorKeys({ shape, items, location }: CollectionValue): void {
  if (shape === 'iterator' && items.kind === 'map' && items.entries.length > 0 && looksLikeList(items))
    cannotConvert('XML cannot tell an iterator whose keys count from 0 from a list.', location, 'Write it as a list.');
}
