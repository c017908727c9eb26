import { isAbsoluteReference } from '../../model/code-reference.js';
import { byPosition } from '../../model/arguments.js';
import { BuildError, fail } from '../../support/fault.js';
import { LIMITS } from '../../support/limits.js';
import { deprecationText, type Argument, type ServiceValue } from '../../model/service-spec.js';
import {
  reference,
  type Callable,
  type CollectionValue,
  type ExpressionValue,
  type ReferenceValue,
  type ServiceClosureValue,
  type Value,
} from '../../model/value.js';
import { CONTAINER_ID } from '../../runtime/service-id.js';
import { nameOf, quote, type Id } from '../../model/id.js';
import type { Request } from '../expression.js';
import { mayBeOff } from '../graph/service-graph.js';
import { parseExpression } from '../parse-expression.js';
import type { Callee, Edge, EdgeKind, IfOnValue, PlannedService, PlanValue } from '../plan.js';
import { DataLinker, NULL } from './data-linker.js';
import { functionIn } from './function-in.js';
import type { LinkContext } from './link-context.js';

const UNDEFINED: PlanValue = { kind: 'scalar', value: undefined };

/** These are wrong in themselves, and so fail the build even in a service that nothing uses. */
const NEVER_FORGIVEN = new Set(['INVALID_EXPRESSION', 'INVALID_PARAMETER']);

/** Links the values of one service, and records its edges. */
export class WiringLinker extends DataLinker {
  /** When the values now being linked are needed. */
  phase: EdgeKind = 'construct';
  #conditional = false;
  /** The parameters that an expression has asked hasParameter() about. */
  #guarded: Set<string> | undefined;

  constructor(
    context: LinkContext,
    private readonly service: PlannedService,
  ) {
    super(context, `Service ${quote(service.name)}`, service);
  }

  /** Keeps a fault with the service, and carries on with `fallback`. */
  attempt<T>(work: () => T, fallback: T): T {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof BuildError)) throw error;
      for (const fault of error.found) {
        if (NEVER_FORGIVEN.has(fault.code)) this.context.compilation.faults.add(fault);
        this.service.faults.push(fault);
      }
      return fallback;
    }
  }

  override link(value: Value): PlanValue | undefined {
    return this.attempt(() => super.link(value), NULL);
  }

  /** `undefined` if a call is to be skipped for a missing optional service; a constructor cannot be. */
  arguments(args: readonly Argument[], canSkip: boolean): PlanValue[] | undefined {
    const { edges } = this.service;
    const edgesBefore = edges.length;
    if (args.length > LIMITS.arguments) {
      const message = `${this.user} has more than ${LIMITS.arguments.toLocaleString('en')} arguments in one call.`;
      const { location } = args[LIMITS.arguments]!.value;
      this.service.faults.push({ code: 'LIMIT_EXCEEDED', message, location, hint: 'Pass them as one list.' });
    }
    const linked: PlanValue[] = [];
    for (const { value, optional } of args) {
      const result = this.link(value);
      if (!result && canSkip) {
        edges.length = edgesBefore;
        return undefined;
      }
      const isMissing = !result || (result === NULL && value.kind === 'reference');
      if (result?.kind === 'service' && result.orElse && optional)
        linked.push({ ...result, orElse: 'undefined' as const });
      else if (result?.kind === 'ifOn' && !(value.kind === 'reference' && value.ifOff === 'nothing'))
        linked.push({ ...result, orElse: inPlaceOf(result, canSkip, optional) });
      else linked.push(isMissing ? (optional ? UNDEFINED : NULL) : result);
    }
    return linked;
  }

  /** As in Symfony, a missing optional service skips the property even as an item of its list or map. */
  property(value: Value): PlanValue | undefined {
    const edgesBefore = this.service.edges.length;
    const linked = this.link(value);
    if (linked?.kind === 'ifOn') return { ...linked, orElse: inPlaceOf(linked, true) };
    if (linked && (linked.kind !== value.kind || sizeOf(linked) === sizeOf(value))) return linked;
    this.service.edges.length = edgesBefore;
    return undefined;
  }

  /** One of `depends_on`. There is nothing to wait for while it is off. */
  dependency(value: ServiceValue): PlanValue | undefined {
    const linked = this.optional(this.link(value), 'null');
    if (!linked || !('service' in linked)) return undefined;
    this.markLastEdge({ via: 'dependsOn' });
    return linked;
  }

  /** Lets the value that was linked last give way while its service is off. */
  override optional(linked: PlanValue | undefined, orElse: IfOnValue['orElse'] = 'nothing'): PlanValue | undefined {
    if (linked?.kind === 'ifOn') return linked.orElse === 'nothing' ? { ...linked, orElse } : linked;
    const service = serviceBehind(linked);
    if (!service || !mayBeOff(service)) return linked;
    this.markLastEdge({ isOptional: true });
    return { kind: 'ifOn', service, value: linked!, orElse };
  }

  markLastEdge(marks: Partial<Edge>): void {
    const { edges } = this.service;
    edges.push({ ...edges.pop()!, ...marks });
  }

  protected override linkWiring(value: Value): PlanValue | undefined {
    return this.attempt(() => this.#linkWiring(value), NULL);
  }

  #linkWiring(value: Value): PlanValue | undefined {
    switch (value.kind) {
      case 'reference': {
        const found = this.#reference(value);
        const linked: PlanValue | undefined =
          found && value.autowired?.isOtherBuild ? { kind: 'otherBuild', value: found } : found;
        const given: PlanValue | undefined =
          linked && value.autowired?.asPromise ? { kind: 'promise', value: linked } : linked;
        const orElse = value.onMissing === 'error' ? value.ifOff : value.onMissing === 'null' ? 'null' : 'nothing';
        return orElse ? this.optional(given, orElse) : given;
      }
      case 'serviceClosure':
        return this.#functionOf(value.service, (supplied) => this.#closureOf(supplied, value));
      case 'closure':
        return { kind: 'closure', callee: this.#lazily(() => this.callee(value.callable)) };
      case 'collection':
        return value.builtAs ? this.#plainCollection(value) : this.#lazily(() => this.#lazyCollection(value));
      case 'serviceFactory':
        return this.#functionOf(value.service, (built) => this.#factoryOf(built, value.returnsPromise));
      case 'callArgument':
        (this.service.callArguments ??= new Set()).add(value.position);
        return { kind: 'callArgument', position: value.position };
      case 'expression':
        return this.expression(value);
      case 'abstract': {
        const message = `${this.user} has an abstract argument that nothing replaced${value.reason && `: ${value.reason}`}.`;
        return fail(
          'ABSTRACT_ARGUMENT',
          message,
          value.location,
          'Replace it in a child definition, a binding or a compiler pass.',
        );
      }
      default:
        return super.linkWiring(value);
    }
  }

  #lazily<T>(work: () => T): T {
    const { phase } = this;
    this.phase = 'lazy';
    try {
      return work();
    } finally {
      this.phase = phase;
    }
  }

  /** A function round a service that is off is left out as the service would be, unless it is to give null. */
  #functionOf(named: ServiceValue, wrap: (linked: PlanValue) => PlanValue): PlanValue | undefined {
    const linked = this.#lazily(() => this.link(named));
    return linked?.kind === 'ifOn' && !givesNull(named)
      ? { ...linked, value: wrap(linked.value) }
      : linked && wrap(linked);
  }

  #closureOf(supplied: PlanValue, { service: named, returnsPromise }: ServiceClosureValue): PlanValue {
    const direct = supplied.kind === 'otherBuild' ? supplied.value : supplied;
    const service = direct.kind === 'service' || direct.kind === 'ifOn' ? direct.service : undefined;
    const isAmbient = service?.spec.ambient === true;
    if (isAmbient) this.markLastEdge({ via: 'ambient' });
    if (returnsPromise && direct.kind === 'service' && !direct.orElse) {
      this.markLastEdge({ isAwaited: true });
      const closure = { kind: 'asyncClosure', service: direct.service, isAmbient } as const;
      return direct === supplied ? closure : { kind: 'otherBuild', value: closure };
    }
    const value: PlanValue = returnsPromise ? { kind: 'promise', value: supplied } : supplied;
    return isAmbient ? { kind: 'ambient', value, service, orNull: givesNull(named) } : { kind: 'supplier', value };
  }

  #factoryOf(built: PlanValue, returnsPromise?: boolean): PlanValue {
    if (built.kind !== 'service') return built;
    this.markLastEdge({ via: 'serviceFactory', cannotWait: returnsPromise === false });
    built.service.callArguments ??= new Set();
    return { kind: 'serviceFactory', service: built.service };
  }

  #reference({ id: written, location, onMissing, autowired }: ReferenceValue): PlanValue | undefined {
    const { compilation, services, aliasTargets } = this.context;
    const { registry, ids } = compilation;
    const named = ids.resolve(written, location);
    const isAlias = registry.aliases.has(named);
    const id = isAlias ? aliasTargets.get(named) : named;
    if (id === undefined) return NULL;
    const target = services.get(id);
    if (id === CONTAINER_ID && !target) {
      this.service.usesContainer = true;
      return { kind: 'container', isAutowired: autowired !== undefined };
    }
    if (!target && registry.services.get(id)?.abstract) {
      const message = `${this.user} needs ${quote(written)}, which is abstract.`;
      compilation.faults.add({
        code: 'ABSTRACT_SERVICE',
        message,
        location,
        hint: 'Define a service with it as "parent", and use that.',
      });
      return NULL;
    }
    if (!target) {
      if (onMissing !== 'error') return onMissing === 'null' ? NULL : undefined;
      const shown = quote(typeof written === 'string' && isAbsoluteReference(written) ? named : written);
      const what = isAlias ? `${shown}, an alias of ${quote(id)}` : shown;
      const hint = ids.suggest(id) ?? 'Define it, or make the reference optional.';
      return fail('SERVICE_NOT_FOUND', `${this.user} needs ${what}, which is not defined.`, location, hint);
    }

    const aliasDeprecation = isAlias ? registry.aliases.get(named)!.deprecated : undefined;
    const deprecated = aliasDeprecation
      ? deprecationText(`Alias ${quote(named)}`, nameOf(named), aliasDeprecation)
      : target.deprecated;
    if (deprecated && !this.service.deprecated)
      this.service.warnings.push({ code: 'DEPRECATED', message: deprecated, location });
    const mayBeAbsent = onMissing !== 'error' && target.spec.synthetic === true;
    this.service.edges.push({
      to: target,
      kind: this.service.lazy ? 'lazy' : this.phase,
      conditional: this.#conditional || mayBeAbsent,
      wantedAs: compilation.code.peek(autowired?.wantedAs),
      location,
    });
    return mayBeAbsent ? { kind: 'service', service: target, orElse: 'null' } : { kind: 'service', service: target };
  }

  #lazyCollection({ shape, items, isScoped }: CollectionValue): PlanValue {
    const marks = isScoped ? ({ via: 'scopedLocator', isAwaited: true } as const) : ({ via: 'locator' } as const);
    const linked = this.#items(items, shape === 'locator', shape === 'locator' ? marks : undefined);
    const [keys, values] = [[...linked.keys()], [...linked.values()]];
    if (shape === 'iterator')
      return { kind: 'iterator', items: values, keys: items.kind === 'map' ? (keys as string[]) : undefined };
    return {
      kind: 'locator',
      isScoped,
      items: values,
      keys: keys.map((key) => (typeof key === 'string' ? key : { code: key, location: items.location })),
    };
  }

  /** A class or a function is keyed by its name, as a locator's `keys()` gives it. */
  #plainCollection({ builtAs, items }: CollectionValue): PlanValue {
    const linked = this.#items(items, builtAs !== 'array');
    if (builtAs === 'array') return { kind: 'list', items: [...linked.values()] };
    const named = new Map<string, PlanValue>();
    for (const [id, value] of linked) {
      const name = this.context.compilation.ids.nameOf(id);
      if (named.has(name)) {
        const message = `${this.user} is given two services that would both have the key ${quote(name)}.`;
        fail('AMBIGUOUS_ID', message, items.location, 'Give each a key of its own, as with "index_by".');
      }
      named.set(name, value);
    }
    if (builtAs === 'map') return { kind: 'nativeMap', entries: [...named] };
    return { kind: 'map', entries: [...named].map(([name, value]) => [{ kind: 'scalar', value: name }, value]) };
  }

  /** As in a map, a repeated key keeps its first place and its last value. A list is keyed by id or by position. */
  #items(items: CollectionValue['items'], isKeyedById: boolean, marks?: Partial<Edge>): Map<Id, PlanValue> {
    const { parameters, ids } = this.context.compilation;
    const values = items.kind === 'list' ? items.items : items.entries.map((entry) => entry.value);
    const keyOf = (item: Value, position: number): Id => {
      if (items.kind === 'map') return parameters.text(items.entries[position]!.key, item.location, this.user);
      return isKeyedById && item.kind === 'reference' ? ids.resolve(item.id, item.location) : String(position);
    };
    const linked = new Map<Id, PlanValue>();
    for (const [position, item] of values.entries()) {
      const value = this.optional(this.link(item));
      const present = value?.kind === 'ifOn' ? value.value : value;
      if (marks && present?.kind === 'service' && (!present.orElse || marks.isAwaited)) this.markLastEdge(marks);
      if (value) linked.set(keyOf(item, position), value);
    }
    return linked;
  }

  callee(callable: Callable): Callee {
    const { code } = this.context.compilation;
    switch (callable.kind) {
      case 'function':
        return { target: { kind: 'code', code: functionIn(code.get(callable.code), this.user, 'function') } };
      case 'static': {
        const owner = callable.class ?? this.service.spec.class;
        if (!owner)
          fail(
            'INVALID_DEFINITION',
            `${this.user} has no class to find ${callable.method}() on.`,
            callable.location,
            'Name the class.',
          );
        this.service.methodsCalled.push({
          owner: code.get(owner),
          method: callable.method,
          location: callable.location,
        });
        return { target: { kind: 'code', code: code.get(owner) }, method: callable.method };
      }
      case 'method': {
        const target = this.link({ ...(callable.service as ReferenceValue), onMissing: 'error' })!;
        const { method, location } = callable;
        if (target.kind === 'service' && method !== undefined)
          this.service.methodsCalled.push({ owner: target.service, method, location });
        return { target, method };
      }
      case 'expression':
        return { target: this.expression(callable) };
    }
  }

  /** `args` are those of an expression that is a factory. */
  expression(value: ExpressionValue, args?: readonly Argument[]): PlanValue {
    const wasConditional = this.#conditional;
    this.#conditional = true;
    try {
      const answer = (request: Request): PlanValue => this.attempt(() => this.#answer(request, value, args), NULL);
      return { kind: 'expression', expression: parseExpression(value.source, value.location, answer) };
    } finally {
      this.#conditional = wasConditional;
    }
  }

  #answer(
    { function: asked, name }: Request,
    { location, services }: ExpressionValue,
    args: readonly Argument[] | undefined,
  ): PlanValue {
    const { parameters } = this.context.compilation;
    switch (asked) {
      case 'service':
        return this.link(services?.find(({ key }) => key === name)?.value ?? reference(name, location)) ?? NULL;
      case 'env':
        return this.env(name, location);
      case 'hasParameter':
        (this.#guarded ??= new Set()).add(name);
        return { kind: 'scalar', value: parameters.has(name) };
      case 'parameter':
        // Behind hasParameter(), a missing parameter is no mistake; so it fails only if it is reached.
        if (!parameters.has(name) && this.#guarded?.has(name)) return { kind: 'parameter', name };
        return this.linkExpanded(parameters.get(name, location, this.user))!;
      case 'arg': {
        const argument =
          typeof name === 'number'
            ? byPosition(args ?? [])[name]
            : args?.findLast(({ key }) => key === name || key === `$${name}`);
        if (argument) return this.link(argument.value) ?? NULL;
        const hint = 'arg() reads the "arguments" of a service whose factory is an expression, counting from 0.';
        return fail(
          'INVALID_EXPRESSION',
          `${this.user} has no argument ${JSON.stringify(name)} for arg() to read.`,
          location,
          hint,
        );
      }
    }
  }
}

function givesNull(named: ServiceValue): boolean {
  return named.kind === 'reference' && named.onMissing === 'null';
}

/** The service that a value is, or is a function of. */
function serviceBehind(value: PlanValue | undefined): PlannedService | undefined {
  if (value?.kind === 'otherBuild' || value?.kind === 'promise' || value?.kind === 'supplier')
    return serviceBehind(value.value);
  return value && value.kind !== 'ifOn' && 'service' in value ? value.service : undefined;
}

/** What an argument or a property gets while its service is off, which is what it would get were that missing. */
function inPlaceOf({ orElse }: IfOnValue, canSkip: boolean, isOptional?: boolean): IfOnValue['orElse'] {
  if (orElse === 'nothing' && canSkip) return 'skip';
  return isOptional || orElse === 'undefined' ? 'undefined' : 'null';
}

function sizeOf(value: Value | PlanValue): number {
  return value.kind === 'list' ? value.items.length : value.kind === 'map' ? value.entries.length : 0;
}
