import { hasOutcome } from '../model/service-spec.js';
import type { Plan } from '../compiler/plan.js';
import { ALL_VARIABLES } from '../runtime/env-expression.js';
import type { ModuleContext } from './module-context.js';

const SINCE_FORMAT_4 = new Set(['withScopedLocators', 'withLevels', 'withOutcomes', 'withConditions', 'withStarting']);

/** The optional parts of the runtime that a module needs, by export name. Comes after its code is written. */
export function featuresOf(module: ModuleContext): string[] {
  const { services, parameters } = module.plan;
  const needs = {
    withEnv: [services, parameters].some((users) => users.some(({ env }) => env.length > 0)),
    withSchemas: hasSchemas(module.plan),
    withAsync: services.some((service) => service.async),
    withCycles: services.some((service) => service.cycle !== undefined),
    withProxies: services.some((service) => service.lazy),
    withLazyArguments: module.features.has('withLazyArguments'),
    withAmbient: module.features.has('withAmbient'),
    withScopedLocators: module.features.has('withScopedLocators'),
    withLevels: module.plan.levels.length > 0,
    withOutcomes: services.some(({ spec }) => hasOutcome(spec)),
    withConditions: hasConditions(module.plan),
    withStarting: services.some(({ spec }) => spec.start || spec.stop),
    withTable: module.rows.size > 0,
    withLazyImports: module.lazyImports !== undefined,
  };
  return Object.entries(needs).flatMap(([name, isNeeded]) => (isNeeded ? name : []));
}

/** The oldest format that can express the module, so that the oldest possible runtime can run it. */
export function formatOf(module: ModuleContext): number {
  const { plan, features, lazyImports, intercepts } = module;
  const readsAll = [plan.services, plan.parameters].some((users) =>
    users.some(({ env }) => env.some(({ expression }) => expression.endsWith(ALL_VARIABLES))),
  );
  if (readsAll || module.hasFormat4Closures || featuresOf(module).some((name) => SINCE_FORMAT_4.has(name))) return 4;
  if (intercepts || hasSchemas(plan)) return 3;
  const hasNewServices = plan.services.some(
    ({ disposer, callArguments, async }) => disposer ?? (callArguments && async),
  );
  return hasNewServices || lazyImports || features.has('withAmbient') ? 2 : 1;
}

export function hasConditions({ services }: Plan): boolean {
  return services.some((service) => service.conditions ?? service.switch);
}

function hasSchemas({ services, parameters }: Plan): boolean {
  return [services, parameters].some((users) => users.some(({ options }) => options.some(({ parsed }) => parsed)));
}
