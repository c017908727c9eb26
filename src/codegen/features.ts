import type { Plan } from '../compiler/plan.js';
import type { ModuleContext } from './module-context.js';

/** The optional parts of the runtime that a module needs, by export name. Comes after its code is written. */
export function featuresOf(module: ModuleContext, { services, parameters }: Plan, hasTable: boolean): string[] {
  const needs = {
    withEnv: [services, parameters].some((users) => users.some(({ env }) => env.length > 0)),
    withAsync: services.some((service) => service.async),
    withCycles: services.some((service) => service.cycle !== undefined),
    withProxies: services.some((service) => service.lazy),
    withLazyArguments: module.hasLazyArguments,
    withTable: hasTable,
  };
  return Object.entries(needs).flatMap(([name, isNeeded]) => (isNeeded ? name : []));
}
