import { rootsOf } from '../compiler/graph/roots.js';
import type { PlannedService } from '../compiler/plan.js';
import type { Usage } from '../runtime/blueprint.js';
import { stringLiteral } from '../support/js-syntax.js';
import type { EnvReader } from './env-uses.js';
import { hasConditions } from './features.js';
import type { ModuleContext } from './module-context.js';

type Readers = readonly ReadonlySet<EnvReader>[];

/** `Blueprint.usage`, unless no override could make anything else unneeded. */
export function writeUsage(module: ModuleContext, env: Readers, options: Readers): string | undefined {
  const { plan } = module;
  const roots = rootsOf(plan);
  if (roots.length === plan.services.length && env.length === 0 && !hasConditions(plan)) return undefined;
  const indexesOf = (services: Iterable<PlannedService>): number[] =>
    Array.from(new Set(services), (each) => module.indexOf(each));
  const readersOf = (all: Readers): number[][] =>
    all.map((readers) => indexesOf([...readers].filter((each) => 'id' in each)));
  const withCode = plan.services.filter((service) => service.edges.length > 0 && !module.rows.has(service));
  const usage: Usage = {
    roots: indexesOf(roots),
    uses: Object.fromEntries(
      withCode.map((service) => [module.indexOf(service), indexesOf(service.edges.map(({ to }) => to))]),
    ),
    env: readersOf(env),
    options: readersOf(options),
  };
  return stringLiteral(JSON.stringify(usage));
}
