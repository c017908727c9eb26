import type { PlannedService, PlanValue } from '../compiler/plan.js';
import type { TableRow } from '../runtime/blueprint.js';
import type { ModuleContext } from './module-context.js';
import { access, list, object, stringLiteral } from '../support/js-syntax.js';

/** Code that runs once costs more to compile than to run, which starts to show at about this many services. */
const FEWEST_ROWS = 200;

/**
 * The plain singletons of a large JavaScript dump, as data. Marks them in `module.rows`. A TypeScript dump keeps every
 * `new`, for `tsc` to check.
 */
export function writeTable(module: ModuleContext, services: readonly PlannedService[]): string | undefined {
  const plain = module.typed ? [] : services.filter(isPlain);
  if (plain.length < FEWEST_ROWS) return undefined;

  const holders = new Map<string, number>();
  const rows = new Array<string>(services.length).fill('0');
  for (const service of plain) {
    const { id, making } = service;
    if (making.kind !== 'new') continue;
    const plan = module.imports.linkage.locate(making.class, true);
    // Looking a class up by name keeps a bundler from dropping the rest of its module, which is too much for a package.
    if (!plan?.specifier.startsWith('.')) continue;
    const path = plan.name === '*' ? [...plan.members] : [plan.name, ...plan.members];
    const name = path.pop();
    if (name === undefined || (typeof id !== 'string' && (id !== making.class.value || name !== service.name)))
      continue;
    const holder = module.imports.namespace(plan) + path.map(access).join('');
    if (!holders.has(holder)) holders.set(holder, holders.size);
    const row: TableRow = [
      typeof id === 'string' ? id : 0,
      holders.get(holder)!,
      name,
      service.public ? 1 : 0,
      ...making.args.map((argument) => cell(argument)!),
    ];
    rows[service.index] = JSON.stringify(row);
    module.rows.add(service);
  }
  return object([`modules: ${list([...holders.keys()])}`, `rows: ${stringLiteral(`[${rows.join(',')}]`)}`]);
}

function isPlain(service: PlannedService): boolean {
  const { making, lifetime, lazy, async, inCycle, dispose, deprecated, finishing, setUp, waits } = service;
  if (lifetime !== 'singleton' || lazy || async || waits || deprecated || inCycle || dispose !== undefined)
    return false;
  return (
    finishing.length === 0 &&
    setUp.length === 0 &&
    making.kind === 'new' &&
    making.args.every((argument) => cell(argument) !== undefined)
  );
}

function cell(value: PlanValue): number | [unknown] | undefined {
  if (value.kind === 'service')
    return value.service.lifetime === 'singleton' && !value.orElse ? value.service.index : undefined;
  if (value.kind !== 'scalar' || value.value === undefined || typeof value.value === 'bigint') return undefined;
  const survivesJson = typeof value.value !== 'number' || (Number.isFinite(value.value) && !Object.is(value.value, -0));
  return survivesJson ? [value.value] : undefined;
}
