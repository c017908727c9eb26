import type { PlannedService } from '../compiler/plan.js';
import type { ModuleContext } from './module-context.js';

// Each `new` of a scoped or transient service has a check of its own for the dispose symbols. There the engine sees
// only one class, and the check costs next to nothing; one function that checked every class would be slow.

/** A strict proxy throws when asked for what it lacks. The runtime then takes a closer look. */
export function disposerCheck(module: ModuleContext, service: PlannedService, variable: string): string {
  module.checksDisposers = true;
  const instance = module.typed ? `(${variable} as any)` : variable;
  const own = `c.own(${module.indexOf(service)}, ${variable});`;
  return `try { if (${instance}[asyncDispose] ?? ${instance}[dispose]) ${own} } catch { ${own} }`;
}

/** The same symbols as the runtime's, also where the platform has none. */
export function disposeSymbols({ checksDisposers }: ModuleContext): string[] {
  const declare = (name: string): string => `const ${name} = Symbol.${name} ?? Symbol.for('Symbol.${name}');`;
  return checksDisposers ? [`${declare('asyncDispose')}\n${declare('dispose')}`] : [];
}
