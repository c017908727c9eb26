import { writtenParameters } from '../../model/consumer-and-factory.js';
import type { NestedKey } from '../../model/service-settings.js';
import type { Argument, Deprecation, Interception, MethodCall, ServiceSpec, Tag } from '../../model/service-spec.js';
import type { Callable, Entry, ReferenceValue, ServiceFactoryValue, TaggedValue, Value } from '../../model/value.js';
import {
  checkLocatorKeys,
  scalarOf,
  deprecationSettings,
  saidEntries,
  separateFactory,
  serviceSettings,
  settings,
  taggedSettings,
  type PlainSetting,
} from '../printing/plain-settings.js';
import { refuseCompiled, type PrintContext } from '../printing/print-context.js';
import { keyed, list, map, scalar, type YamlNode } from './yaml-layout.js';

/** Ids that `@id` cannot spell: the first character would be a marker, or the whole a scoped package. */
const AWKWARD_ID = /^(?:[@=?>!]|\w[\w.-]*\/[^#]+#)/;

export function settingNodes(all: readonly PlainSetting[]): YamlNode[] {
  return all.map(([name, value]) => keyed(name, scalar(value)));
}

/** Spells services and values in YAML. */
export class YamlValues {
  constructor(readonly context: PrintContext) {}

  specMembers(spec: ServiceSpec): YamlNode[] {
    const factory = separateFactory(spec);
    const bindings = spec.bindings.map((entry) => ({ ...entry, key: this.context.id(entry.key, entry.location) }));
    const parts = {
      deprecated: this.deprecation(spec.deprecated)[0],
      factory: factory && this.#callable(factory),
      type_arguments:
        spec.typeArguments &&
        list(
          spec.typeArguments.map((each) => ({ ...scalar(this.context.typeArgument(each)), location: each.location })),
        ),
      arguments: this.#arguments(spec.arguments),
      properties: map(this.#entries(spec.properties), 'block'),
      calls: list(
        spec.calls.map((call) => this.#call(call)),
        'block',
      ),
      intercept:
        spec.interceptors &&
        list(
          spec.interceptors.map((each) => this.#interceptor(each)),
          'block',
        ),
      cases: spec.cases && map(this.#entries(spec.cases)),
      default: spec.defaultCase && this.value(spec.defaultCase),
      depends_on: spec.dependsOn && list(spec.dependsOn.map((each) => this.value(each))),
      configurator: spec.configurator && this.#callable(spec.configurator),
      bind: map(this.#entries(bindings), 'block'),
      tags: list(
        spec.tags.map((tag) => this.#tag(tag)),
        spec.tags.some((tag) => tag.attributes.length > 0) ? 'block' : undefined,
      ),
    } satisfies Record<NestedKey, YamlNode | undefined>;
    const said = Object.entries(parts).flatMap(([key, node]) =>
      node && node.members?.length !== 0 ? [keyed(key, node)] : [],
    );
    const layers = spec.stack?.map((layer) => ({ ...map(this.specMembers(layer)), location: layer.location }));
    return [
      ...settingNodes(serviceSettings(spec, this.context)),
      ...said,
      ...(layers ? [keyed('stack', list(layers, 'block'))] : []),
    ];
  }

  deprecation(deprecation: Deprecation | undefined): YamlNode[] {
    if (!deprecation) return [];
    const details = deprecationSettings(deprecation);
    return [keyed('deprecated', details.length > 0 ? map(settingNodes(details)) : scalar(true))];
  }

  /** Where a value is `inert`, `@` means nothing. */
  value(value: Value, inert = false): YamlNode {
    return { ...this.#spell(value, inert), location: value.location };
  }

  #spell(value: Value, inert: boolean): YamlNode {
    switch (value.kind) {
      case 'literal': {
        const data = scalarOf(value);
        return typeof data === 'string' && !inert ? text(data) : scalar(data, value.text);
      }
      case 'checked':
        return inert ? scalar(value.text) : text(value.text);
      case 'bytes':
        return { ...scalar(value.base64), tag: '!!binary' };
      case 'list':
        return list(value.items.map((item) => this.value(item, inert)));
      case 'map':
        return map(this.#entries(inert ? saidEntries(value) : value.entries, inert));
      case 'constant':
        return { ...scalar(this.context.code(value.code)), tag: '!const' };
      case 'reference':
        return this.#reference(value, inert);
      case 'inline':
        return { ...map(this.specMembers(value.spec)), tag: '!service' };
      case 'serviceClosure':
        return tagged('!service_closure', this.value(value.service));
      case 'closure':
        return tagged('!closure', this.#callable(value.callable));
      case 'collection':
        checkLocatorKeys(value);
        return tagged(value.shape === 'iterator' ? '!iterator' : '!service_locator', this.value(value.items));
      case 'tagged':
        return this.#tagged(value);
      case 'expression':
        return scalar(`@=${this.context.expression(value.source, value.location)}`);
      case 'consumer':
        return { ...scalar(value.property), tag: '!consumer' };
      case 'serviceFactory':
        return this.#serviceFactory(value);
      case 'callArgument':
        return refuseCompiled(value);
      case 'abstract':
        return { ...scalar(value.reason), tag: '!abstract' };
    }
  }

  #entries(entries: readonly Entry[], inert = false): YamlNode[] {
    return entries.map(({ key, value, location }) => keyed(key, this.value(value, inert), location));
  }

  #arguments(all: readonly Argument[]): YamlNode {
    if (all.every(({ key }) => key === undefined)) return list(all.map(({ value }) => this.value(value)));
    let position = 0;
    const members = all.map(({ key, value }) => {
      if (key === undefined) return { ...this.value(value), key: String(position++) };
      return keyed(typeof key === 'number' ? `index_${key}` : this.context.id(key, value.location), this.value(value));
    });
    return map(members, 'block');
  }

  #call({ method, arguments: all, returnsClone, location }: MethodCall): YamlNode {
    const node = { ...this.#arguments(all), tag: returnsClone ? '!returns_clone' : undefined };
    return { ...map([keyed(method, node)], 'block'), location };
  }

  #interceptor({ with: service, methods, options, location }: Interception): YamlNode {
    const members = [
      ...(methods ? [keyed('methods', list(methods.map((name) => scalar(name))))] : []),
      ...(options ? [keyed('options', this.value(options))] : []),
    ];
    const named = this.value(service);
    return { ...(members.length > 0 || named.tag ? map([keyed('with', named), ...members]) : named), location };
  }

  #tag({ name, attributes, location }: Tag): YamlNode {
    const members = this.#entries(saidEntries({ kind: 'map', entries: attributes, location }), true);
    if (members.length === 0) return { ...scalar(name), location };
    const hasName = attributes.some(({ key }) => key === 'name');
    return { ...map(hasName ? [keyed(name, map(members))] : [keyed('name', scalar(name)), ...members]), location };
  }

  #reference({ id, onMissing, location }: ReferenceValue, inert: boolean): YamlNode {
    const name = this.context.id(id, location);
    if (!inert && onMissing !== 'null' && !AWKWARD_ID.test(name))
      return scalar(`@${onMissing === 'ignore' ? '?' : ''}${name}`);
    const onInvalid = { error: undefined, null: null, ignore: 'ignore' }[onMissing];
    return { ...map(settingNodes(settings({ id: name, on_invalid: onInvalid }))), tag: '!reference' };
  }

  #serviceFactory(value: ServiceFactoryValue): YamlNode {
    const service = this.value(value.service);
    const names = writtenParameters(value)?.map((name) => scalar(name));
    const members = [keyed('service', service), ...(names ? [keyed('parameters', list(names))] : [])];
    return { ...(names || service.tag ? map(members) : service), tag: '!service_factory' };
  }

  #tagged(value: TaggedValue): YamlNode {
    const members = settingNodes(taggedSettings(value));
    const exclude = value.exclude.map((id) => scalar(this.context.id(id, value.location)));
    if (exclude.length > 0) members.push(keyed('exclude', list(exclude)));
    const tag = value.shape === 'locator' ? '!tagged_locator' : '!tagged_iterator';
    return { ...(members.length === 1 ? scalar(value.tag) : map(members)), tag };
  }

  #callable(callable: Callable): YamlNode {
    switch (callable.kind) {
      case 'function':
        return text(this.context.code(callable.code));
      case 'static':
        return list([callable.class ? text(this.context.code(callable.class)) : scalar(null), text(callable.method)]);
      case 'method': {
        const service = this.value(callable.service);
        return callable.method === undefined ? service : list([service, text(callable.method)]);
      }
      case 'expression':
        return this.value(callable);
    }
  }
}

function text(value: string): YamlNode {
  return scalar(value.startsWith('@') ? `@${value}` : value);
}

/** A node can have only one tag, so one that has its own goes in a list. */
function tagged(tag: string, node: YamlNode): YamlNode {
  return { ...(node.tag ? list([node]) : node), tag };
}
