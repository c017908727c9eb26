import { deprecationText, isConstructed, lifecycleMethodsOf, type ServiceSpec } from '../../model/service-spec.js';
import { quote, type Id } from '../../model/id.js';
import type { Compilation } from '../compilation.js';
import { consumerName } from '../passes/resolve-consumers.js';
import type { Making, PlannedInterception, PlannedService, Step } from '../plan.js';
import { NULL } from './data-linker.js';
import { functionIn } from './function-in.js';
import { linkCases } from './link-conditions.js';
import type { LinkContext } from './link-context.js';
import { WiringLinker } from './wiring-linker.js';

const PROVIDED: Making = { kind: 'provided' };
const NO_STEPS: readonly Step[] = [];

/** A node for each definition that can be built, so that references have something to point at. */
export function declareServices({ compilation, services }: LinkContext): void {
  for (const [id, spec] of compilation.registry.services) {
    if (!spec.abstract) services.set(id, declare(compilation, id, spec));
  }
}

function declare({ ids, registry, written }: Compilation, id: Id, spec: ServiceSpec): PlannedService {
  const name = ids.nameOf(id);
  return {
    id,
    typeId: registry.typeIdOf(id),
    name,
    spec,
    public: spec.public === true,
    lifetime: 'singleton',
    depth: 0,
    lazy: spec.lazy === true && !spec.synthetic,
    class: undefined,
    // A type that needs arguments cannot be written without them.
    interface: spec.declaredType?.needsArguments ? undefined : spec.declaredType?.site,
    types: written.get(spec),
    making: PROVIDED,
    finishing: NO_STEPS,
    setUp: NO_STEPS,
    awaited: false,
    dispose: undefined,
    deprecated: spec.deprecated && deprecationText(`Service ${quote(name)}`, name, spec.deprecated),
    usesContainer: false,
    edges: [],
    methodsCalled: [],
    env: [],
    options: [],
    faults: [],
    warnings: [],
    index: -1,
    async: false,
  };
}

export function linkServices(context: LinkContext): void {
  const { compilation } = context;
  for (const service of context.services.values()) {
    const { spec } = service;
    if (compilation.broken.has(spec)) continue;
    const linker = new WiringLinker(context, service);
    const user = `Service ${quote(service.name)}`;
    const use = isConstructed(spec) ? 'class' : 'type';
    service.class =
      spec.class && linker.attempt(() => functionIn(compilation.code.get(spec.class!), user, use), undefined);
    for (const fault of service.faults) if (fault.code === 'PARAMETER_NOT_FOUND') compilation.faults.add(fault);
    // Without its class, whatever else was found follows from that.
    if (service.faults.length === 0) service.faults.push(...(compilation.deferred.get(spec)?.all ?? []));
    if (spec.synthetic) continue;

    if (spec.start) markKept(context, service);
    service.dependsOn = spec.dependsOn?.flatMap((each) => linker.dependency(each) ?? []);
    service.making = linker.attempt(() => makingOf(service, linker), PROVIDED);
    linkSteps(service, linker);
    if (spec.interceptors) linkInterceptors(compilation, service, linker);
    const { dispose } = spec;
    if (typeof dispose !== 'object') service.dispose = dispose;
    else
      service.disposer = linker.attempt(() => functionIn(compilation.code.get(dispose), user, 'function'), undefined);
    for (const method of [spec.init, spec.dispose, ...lifecycleMethodsOf(spec)])
      if (typeof method === 'string') service.methodsCalled.push({ owner: service, method, location: spec.location });
    service.warnings.push(...(compilation.warnings.get(spec) ?? []));
  }
}

/** What is decorated starts only if the service that has taken its id is on. */
function markKept({ compilation, services, aliasTargets }: LinkContext, service: PlannedService): void {
  const shared = compilation.sharedIds.get(service.spec);
  const outermost = shared === undefined ? undefined : services.get(aliasTargets.get(shared) ?? shared);
  (outermost ?? service).isKept = true;
}

function makingOf(service: PlannedService, linker: WiringLinker): Making {
  const { spec, class: type } = service;
  const { factory, value } = spec;
  if (spec.switch) return linkCases(service, linker);
  if (value) return { kind: 'value', value: linker.link(value) ?? NULL };
  if (factory?.kind === 'expression') return { kind: 'value', value: linker.expression(factory, spec.arguments) };
  const callee = factory && linker.attempt(() => linker.callee(factory), undefined);
  const args = linker.arguments(spec.arguments, false)!;
  return callee ? { kind: 'call', callee, args } : type ? { kind: 'new', class: type, args } : PROVIDED;
}

function linkSteps(service: PlannedService, linker: WiringLinker): void {
  const { spec } = service;
  if (spec.properties.length === 0 && spec.calls.length === 0 && !spec.configurator) return;
  const steps: Step[] = [];
  const firstEdge = service.edges.length;
  let [finishingSteps, finishingEdges] = [0, firstEdge];
  linker.phase = 'setUp';
  for (const { key, value } of spec.properties) {
    const linked = linker.property(value);
    if (linked) steps.push({ kind: 'property', name: key, value: linked });
  }
  for (const { method, arguments: given, returnsClone, location } of spec.calls) {
    service.methodsCalled.push({ owner: service, method, location });
    const args = linker.arguments(given, true);
    if (args) steps.push({ kind: returnsClone ? 'wither' : 'call', method, args });
    if (args && returnsClone) [finishingSteps, finishingEdges] = [steps.length, service.edges.length];
  }
  service.finishing = steps.slice(0, finishingSteps);
  for (let position = firstEdge; position < finishingEdges; position++) {
    const edge = service.edges[position]!;
    if (edge.kind === 'setUp') service.edges[position] = { ...edge, kind: 'construct' };
  }

  const setUp = steps.slice(finishingSteps);
  const callee = spec.configurator && linker.attempt(() => linker.callee(spec.configurator!), undefined);
  service.setUp = callee ? [...setUp, { kind: 'configure', callee }] : setUp;
}

function linkInterceptors(compilation: Compilation, service: PlannedService, linker: WiringLinker): void {
  const { spec } = service;
  linker.phase = 'construct';
  const by = spec.interceptors!.flatMap(({ with: named, methods, options, location }): PlannedInterception[] => {
    const interceptor = linker.optional(linker.link(named), 'null');
    if (!interceptor || interceptor === NULL) return [];
    if ('service' in interceptor)
      service.methodsCalled.push({ owner: interceptor.service, method: 'intercept', location });
    for (const method of methods ?? [])
      service.methodsCalled.push({ owner: service, method, location, isIntercepted: true });
    const all = methods ?? compilation.interceptedMethods.get(spec)?.get(location) ?? [];
    return [{ with: interceptor, methods: all, options: options && linker.link(options), ifPresent: !methods }];
  });
  const name = consumerName(compilation, service.id, spec);
  const step = { kind: 'intercept', name, by, isShared: spec.value !== undefined } as const;
  if (by.length > 0) service.finishing = [...service.finishing, step];
}
