import { writtenParameters } from '../../model/consumer-and-factory.js';
import type { Definition } from '../../model/definition.js';
import { FLAGS, METHODS, recordOf, type Flag, type SettingWhere } from '../../model/service-settings.js';
import type { Argument, Deprecation, ServiceSpec } from '../../model/service-spec.js';
import type { SourceLocation } from '../../support/source-location.js';
import type { Callable, Entry, ListValue, LiteralValue, MapValue, TaggedValue, Value } from '../../model/value.js';
import { literal } from '../../model/value.js';
import type { WrittenId } from '../../model/id.js';
import { spellNumber } from '../printing/plain-settings.js';
import { cannotConvert, refuseCompiled, type PrintContext } from '../printing/print-context.js';
import { array, call, chain, object, spellString, text, type ScriptNode } from './script-layout.js';

export function string(value: string): ScriptNode {
  return text(spellString(value));
}

/** An object of the options that are set, as a list of one argument or none. */
export function options(
  record: Readonly<Record<string, string | number | boolean | ScriptNode | undefined>>,
): ScriptNode[] {
  const members = Object.entries(record).flatMap(([key, value]) => {
    if (value === undefined) return [];
    return [
      [
        key,
        typeof value === 'object' ? value : typeof value === 'string' ? string(value) : text(String(value)),
      ] as const,
    ];
  });
  return members.length > 0 ? [object(members)] : [];
}

/** The class is an argument of `register()` or `inline()`, and the cases are arguments of `switch()`. */
type CalledSetting = Exclude<SettingWhere<{ kind: 'custom' }>, 'class' | 'cases' | 'defaultCase'>;

/** A flag or a method is set by the method of `Definition` that has its name. */
function setter(name: keyof Definition, parts: readonly ScriptNode[]): ScriptNode {
  return call(`.${name}`, parts);
}

export function flagCalls(flags: Pick<ServiceSpec, Flag>): ScriptNode[] {
  return FLAGS.flatMap((flag) => {
    if (flags[flag] === undefined) return [];
    return flag === 'public' && !flags[flag] ? call('.private', []) : setter(flag, flags[flag] ? [] : [text('false')]);
  });
}

export function deprecationOf({ package: name, version, message }: Deprecation): ScriptNode {
  if (name === undefined && version === undefined) return message === undefined ? object([]) : string(message);
  return options({ package: name, version, message })[0]!;
}

/** Spells services and values with the helpers of the TypeScript format. */
export class ScriptValues {
  /** What the file has to import. */
  readonly helpers = new Set<string>();

  /** `isTyped` is whether the file is TypeScript rather than JavaScript. */
  constructor(
    readonly context: PrintContext,
    private readonly isTyped: boolean,
  ) {}

  id(id: WrittenId, location: SourceLocation): ScriptNode {
    return string(this.context.id(id, location));
  }

  /** The class, as a list of one argument or none. */
  classOf(spec: ServiceSpec): ScriptNode[] {
    return spec.class ? [string(this.context.code(spec.class))] : [];
  }

  /** The calls that say all of a service but its class and its stack. */
  specCalls(spec: ServiceSpec): ScriptNode[] {
    const { parent, decorates, factory, value, configurator, lifetime, dispose, deprecated, lazyInterface } = spec;
    const args = withOrderedLocator(spec);
    const positional = args.filter(({ key }) => key === undefined).map((argument) => this.value(argument.value));
    const calls = {
      parent: parent && call('.parent', [this.id(parent.id, parent.location)], parent.location),
      value:
        value &&
        call('.value', [value.kind === 'constant' ? string(this.context.code(value.code)) : this.value(value)]),
      factory: factory && call('.factory', [this.#callable(factory)], factory.location),
      typeArguments:
        spec.typeArguments &&
        call(
          '.typeArguments',
          spec.typeArguments.map((each) => ({ ...string(this.context.typeArgument(each)), location: each.location })),
        ),
      arguments: [
        positional.length > 0 && call('.args', positional),
        ...args.map(({ key, value }) => {
          const name = typeof key === 'string' ? this.id(key, value.location) : text(String(key));
          return key !== undefined && call('.arg', [name, this.value(value)], value.location);
        }),
      ],
      properties: spec.properties.map(({ key, value, location }) =>
        call('.property', [string(key), this.value(value)], location),
      ),
      calls: spec.calls.map(({ method, arguments: all, returnsClone, location }) =>
        call(returnsClone ? '.wither' : '.call', [string(method), ...this.#arguments(all)], location),
      ),
      interceptors: (spec.interceptors ?? []).map(({ with: service, methods, options: given, location }) => {
        const details = options({
          methods: methods && array(methods.map(string)),
          options: given && this.value(given),
        });
        return call('.intercept', [this.value(service), ...details], location);
      }),
      configurator: configurator && call('.configurator', [this.#callable(configurator)], configurator.location),
      bindings: spec.bindings.map(({ key, value, location }) =>
        call('.bind', [this.id(key, location), this.value(value)], location),
      ),
      tags: spec.tags.map(({ name, attributes, location }) =>
        call('.tag', attributes.length > 0 ? [string(name), this.#object(attributes)] : [string(name)], location),
      ),
      decorates: decorates && this.#decorates(decorates),
      lifetime: lifetime && call('.lifetime', [string(lifetime)]),
      ...recordOf(METHODS, (name) => spec[name] !== undefined && setter(name, [string(spec[name])])),
      dispose: dispose !== undefined && call('.dispose', [this.#disposer(dispose)]),
      start: spec.start !== undefined && call('.start', [literalCode(literal(spec.start, spec.location))]),
      dependsOn:
        spec.dependsOn &&
        call(
          '.dependsOn',
          spec.dependsOn.map((each) => this.value(each)),
        ),
      if: spec.if && call('.if', [this.value(spec.if)]),
      switch:
        spec.switch &&
        call('.switch', [
          this.value(spec.switch),
          this.#object(spec.cases ?? []),
          ...(spec.defaultCase ? [this.value(spec.defaultCase)] : []),
        ]),
      deprecated: deprecated && call('.deprecated', [deprecationOf(deprecated)]),
      lazyInterface: lazyInterface && call('.lazy', [string(this.context.code(lazyInterface))]),
    } satisfies Record<CalledSetting, unknown>;
    const flags = flagCalls(lazyInterface ? { ...spec, lazy: undefined } : spec);
    return [...Object.values(calls).flat(), ...flags].filter((part) => typeof part === 'object');
  }

  value(value: Value): ScriptNode {
    return { ...this.#spell(value), location: value.location };
  }

  #spell(value: Value): ScriptNode {
    switch (value.kind) {
      case 'literal':
        return literalCode(value);
      case 'checked':
        return string(value.text);
      case 'bytes':
        return call('Buffer.from', [string(value.base64), string('base64')]);
      case 'list':
        return array(value.items.map((item) => this.value(item)));
      case 'map':
        return this.#object(value.entries);
      case 'constant':
        return this.#helper('constant', string(this.context.code(value.code)));
      case 'reference': {
        const reference = this.#helper('ref', this.id(value.id, value.location));
        if (value.onMissing === 'error') return reference;
        return chain('', [reference, call(value.onMissing === 'null' ? '.orNull' : '.optional', [])]);
      }
      case 'inline':
        if (value.spec.stack)
          cannotConvert('TypeScript cannot write a stack that has no id.', value.location, 'Give it an id.');
        return chain('', [this.#helper('inline', ...this.classOf(value.spec)), ...this.specCalls(value.spec)]);
      case 'serviceClosure':
        return this.#helper('serviceClosure', this.value(value.service));
      case 'closure':
        return this.#helper('closure', this.#callable(value.callable));
      case 'collection':
        return this.#helper(value.shape, this.#inOrder(value.items));
      case 'tagged':
        return this.#tagged(value);
      case 'expression':
        return this.#helper('expr', string(this.context.expression(value.source, value.location)));
      case 'consumer':
        return this.#helper('consumer', string(value.property));
      case 'serviceFactory': {
        const { service } = value;
        const names = writtenParameters(value)?.map(string);
        const target = service.kind === 'reference' ? this.id(service.id, service.location) : this.value(service);
        return this.#helper('serviceFactory', target, ...(names ? [array(names)] : []));
      }
      case 'callArgument':
        return refuseCompiled(value);
      case 'abstract':
        return this.#helper('abstractArg', string(value.reason));
    }
  }

  #helper(name: string, ...parts: ScriptNode[]): ScriptNode {
    this.helpers.add(name);
    return call(name, parts);
  }

  #object(entries: readonly Entry[]): ScriptNode {
    return object(entries.map(({ key, value, location }) => [key, { ...this.value(value), location }]));
  }

  #inOrder(items: ListValue | MapValue): ScriptNode {
    if (items.kind === 'list' || keepsOrderAsObject(items)) return this.value(items);
    const pairs = items.entries.map(({ key, value, location }) => ({
      ...array([string(key), this.value(value)]),
      location,
    }));
    return call(this.isTyped ? 'new Map<string, unknown>' : 'new Map', [array(pairs)]);
  }

  #arguments(all: readonly Argument[]): ScriptNode[] {
    const positional = all.filter(({ key }) => key === undefined).map(({ value }) => this.value(value));
    const keyed = all.flatMap(({ key, value }) =>
      key === undefined ? [] : [{ key: this.context.id(String(key), value.location), value, location: value.location }],
    );
    return keyed.length > 0 ? [...positional, this.#helper('named', this.#object(keyed))] : positional;
  }

  #disposer(dispose: NonNullable<ServiceSpec['dispose']>): ScriptNode {
    if (typeof dispose === 'boolean') return text(String(dispose));
    return string(typeof dispose === 'string' ? dispose : this.context.code(dispose));
  }

  #decorates({ id, priority, innerName, onMissing, location }: NonNullable<ServiceSpec['decorates']>): ScriptNode {
    const onInvalid = onMissing === 'error' ? undefined : onMissing;
    return call('.decorates', [this.id(id, location), ...options({ priority, innerName, onInvalid })], location);
  }

  #tagged({ shape, tag, indexBy, defaultIndexMethod, defaultPriorityMethod, ...rest }: TaggedValue): ScriptNode {
    const exclude = rest.exclude.length > 0 ? array(rest.exclude.map((id) => this.id(id, rest.location))) : undefined;
    const details = options({
      indexBy,
      defaultIndexMethod,
      defaultPriorityMethod,
      exclude,
      excludeSelf: rest.excludeSelf ? undefined : false,
    });
    return this.#helper(shape === 'locator' ? 'taggedLocator' : 'tagged', string(tag), ...details);
  }

  #callable(callable: Callable): ScriptNode {
    switch (callable.kind) {
      case 'function':
        return string(this.context.code(callable.code));
      case 'static':
        return array([
          callable.class ? string(this.context.code(callable.class)) : text('null'),
          string(callable.method),
        ]);
      case 'method':
        return callable.method === undefined
          ? this.value(callable.service)
          : array([this.value(callable.service), string(callable.method)]);
      case 'expression':
        return this.value(callable);
    }
  }
}

/** An object puts its integer keys first, in rising order. */
function keepsOrderAsObject({ entries }: MapValue): boolean {
  const sorted = Object.keys(Object.fromEntries(entries.map(({ key }) => [key, key])));
  return sorted.every((key, position) => key === entries[position]!.key);
}

/** The tag makes a locator of the first argument. Written as a locator, that argument can keep the order of its keys. */
function withOrderedLocator({ tags, arguments: all }: ServiceSpec): readonly Argument[] {
  const [first, ...others] = all;
  if (first?.value.kind !== 'map' || !tags.some(({ name }) => name === 'container.service_locator')) return all;
  const items = first.value;
  if (keepsOrderAsObject(items)) return all;
  return [{ ...first, value: { kind: 'collection', shape: 'locator', items, location: items.location } }, ...others];
}

function literalCode({ value, text: written }: LiteralValue): ScriptNode {
  if (typeof value === 'string') return string(value);
  if (typeof value === 'bigint') return text(`${value}n`);
  return text(typeof value === 'number' && Number.isFinite(value) ? spellNumber(value, written) : String(value));
}
