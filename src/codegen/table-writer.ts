import { mayBeOff } from '../compiler/graph/service-graph.js';
import type { Making, PlannedService, PlanValue } from '../compiler/plan.js';
import type { TableRow } from '../runtime/blueprint.js';
import { access, block, call, list, object, scalarLiteral, stringLiteral } from '../support/js-syntax.js';
import { pathOf, type ImportPlan } from './imports.js';
import type { ModuleContext } from './module-context.js';

/** Code that runs once costs more to compile than to run, which starts to show at about this many services. */
const FEWEST_ROWS = 200;

export interface Table {
  /** The `ServiceTable` literal. */
  readonly literal: string;
  /** In TypeScript, a function with the `new` of each row. */
  readonly checks: readonly string[];
}

type PlainService = PlannedService & { readonly making: Extract<Making, { kind: 'new' }> };

/** The plain singletons of a large dump, as data. Marks them in `module.rows`. */
export function writeTable(module: ModuleContext): Table | undefined {
  const { services } = module.plan;
  const { lazyImports } = module;
  const plain = services.filter(isPlain).filter((service) => lazyImports?.covers(service) ?? true);
  if (plain.length < FEWEST_ROWS) return undefined;

  const holders = new Map<string, number>();
  /** The object that has the class as a property: its number in the table, and an expression for it. */
  const holderOf = (plan: ImportPlan, path: readonly string[]): [number, string] => {
    if (lazyImports) return [lazyImports.numberOf(plan), `modules[${lazyImports.numberOf(plan)}]`];
    const holder = module.imports.namespace(plan) + path.map(access).join('');
    if (!holders.has(holder)) holders.set(holder, holders.size);
    return [holders.get(holder)!, holder];
  };

  const rows = new Array<string>(services.length).fill('0');
  const checks: string[] = [];
  for (const service of plain) {
    const { id, making } = service;
    const plan = module.imports.linkage.locate(making.class, true);
    // Looking a class up by name keeps a bundler from dropping the rest of its module, which is too much for a package.
    if (!plan?.specifier.startsWith('.')) continue;
    const path = pathOf(plan);
    const name = path.pop();
    if (name === undefined || (lazyImports && path.length > 0)) continue;
    if (typeof id !== 'string' && (id !== making.class.code || name !== service.name)) continue;
    const [number, holder] = holderOf(plan, path);
    const cells = making.args.map((argument) => cellOf(module, argument));
    const row: TableRow = [typeof id === 'string' ? id : 0, number, name, service.public ? 1 : 0, ...cells];
    rows[module.indexOf(service)] = JSON.stringify(row);
    module.rows.add(service);
    if (module.typed)
      checks.push(
        `${call(
          `new ${holder}${access(name)}`,
          making.args.map((argument) => standIn(module, argument)),
        )};`,
      );
  }
  if (module.rows.size === 0) return undefined;
  const modules = lazyImports ? 'modules' : `modules: ${list([...holders.keys()])}`;
  return {
    literal: object([modules, `rows: ${stringLiteral(`[${rows.join(',')}]`)}`]),
    checks: checks.length > 0 ? [checkFunction(checks)] : [],
  };
}

function checkFunction(statements: readonly string[]): string {
  const comment = '/** Never called. It lets tsc check the arguments of the services that are in the table. */';
  return `${comment}\nfunction checkTable(_: any): void ${block(statements)}\nvoid checkTable;`;
}

/** Has the type of an argument, and compiles to next to nothing. */
function standIn(module: ModuleContext, value: PlanValue): string {
  return value.kind === 'scalar'
    ? scalarLiteral(value.value)
    : `_ as ${module.types.service((value as Cell<'service'>).service)}`;
}

type Cell<Kind> = Extract<PlanValue, { kind: Kind }>;

function cellOf(module: ModuleContext, value: PlanValue): number | [unknown] {
  return value.kind === 'scalar' ? [value.value] : module.indexOf((value as Cell<'service'>).service);
}

function isPlain(service: PlannedService): service is PlainService {
  const { making, lifetime, lazy, async, waits, inCycle, deprecated, dispose, disposer } = service;
  if (lifetime !== 'singleton' || lazy || async || waits || inCycle || deprecated) return false;
  if (mayBeOff(service) || service.dependsOn || service.spec.start || service.spec.stop) return false;
  if (dispose !== undefined || disposer || service.finishing.length + service.setUp.length > 0) return false;
  return (
    making.kind === 'new' && !service.types?.parameters && !service.types?.arguments && making.args.every(fitsInCell)
  );
}

function fitsInCell(value: PlanValue): boolean {
  if (value.kind === 'service') return value.service.lifetime === 'singleton' && !value.orElse;
  if (value.kind !== 'scalar' || value.value === undefined || typeof value.value === 'bigint') return false;
  // What JSON would change.
  return typeof value.value !== 'number' || (Number.isFinite(value.value) && !Object.is(value.value, -0));
}
