import type { Plan } from '../compiler/plan.js';
import type { ModuleContext } from './module-context.js';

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
    withTable: module.rows.size > 0,
    withLazyImports: module.lazyImports !== undefined,
  };
  return Object.entries(needs).flatMap(([name, isNeeded]) => (isNeeded ? name : []));
}

/** The oldest format that can express the module, so that the oldest possible runtime can run it. */
export function formatOf({ plan, features, lazyImports, intercepts }: ModuleContext): number {
  if (intercepts || hasSchemas(plan)) return 3;
  const hasNewServices = plan.services.some(
    ({ disposer, callArguments, async }) => disposer ?? (callArguments && async),
  );
  return hasNewServices || lazyImports || features.has('withAmbient') ? 2 : 1;
}

function hasSchemas({ services, parameters }: Plan): boolean {
  return [services, parameters].some((users) => users.some(({ options }) => options.some(({ parsed }) => parsed)));
}
