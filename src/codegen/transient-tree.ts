import type { PlannedService, PlanValue } from '../compiler/plan.js';
import type { ModuleContext } from './module-context.js';
import { block, call, list } from '../support/js-syntax.js';
import type { ValueWriter } from './value-writer.js';

// A function and a `try` for each transient outgrow what V8 will inline, which costs half as much again as the work.
// So a small tree of plain transients is written out in one function, which keeps track of where it is.

const MOST_SERVICES = 16;

/** The statements of a getter that builds a whole tree, if the service is the root of a small one. */
export function writeTransientTree(
  module: ModuleContext,
  root: PlannedService,
  writer: ValueWriter,
): string[] | undefined {
  const size = isPlainTransient(root) ? sizeOf(root, MOST_SERVICES) : 0;
  if (size < 2 || size > MOST_SERVICES) return undefined;

  const statements: string[] = [];
  /** For each place in the tree, the services from there up to the root. */
  const chains: number[][] = [];
  let marked = 0;

  function construction(service: PlannedService, above: readonly number[]): string {
    const chain = [service.index, ...above];
    const place = chains.push(chain) - 1;
    const mark = (): unknown => marked !== place && statements.push(`building = ${(marked = place)};`);
    const making = service.making as Extract<PlannedService['making'], { kind: 'new' }>;
    const type = module.imports.value(making.class);
    const args = making.args.map((argument) => {
      if (argument.kind !== 'service') return writer.value(argument);
      const isInTree = isPlainTransient(argument.service);
      if (!isInTree) mark();
      const code = isInTree ? construction(argument.service, chain) : writer.value(argument);
      const name = module.functionName(isInTree ? 'new' : 'the', argument.service);
      const annotation = isInTree ? module.annotation(() => module.types.service(argument.service)) : '';
      statements.push(`const ${name}${annotation} = ${code};`);
      return name;
    });
    mark();
    return call(`new ${type}`, args);
  }

  const result = construction(root, []);
  const chain = `${list(chains.map((each) => `[${each.join(', ')}]`))}[building]${module.typed ? '!' : ''}`;
  const rethrow = [
    `const chain = ${chain};`,
    `throw chain.reduce((cause${module.annotation(() => 'unknown')}, index) => ${writer.c}.failed(index, cause), error);`,
  ];
  return ['let building = 0;', `try ${block([...statements, `return ${result};`])} catch (error) ${block(rethrow)}`];
}

function isPlainTransient({
  lifetime,
  lazy,
  async,
  cycle,
  dispose,
  making,
  finishing,
  setUp,
}: PlannedService): boolean {
  if (lifetime !== 'transient' || lazy || async || dispose || cycle !== undefined) return false;
  return finishing.length + setUp.length === 0 && making.kind === 'new' && making.args.every(isPlainArgument);
}

/** One that can be evaluated out of turn, or a service. */
function isPlainArgument(value: PlanValue): boolean {
  return value.kind === 'scalar' || value.kind === 'code' || (value.kind === 'service' && !value.orElse);
}

/** Stops counting once past `most`. */
function sizeOf(service: PlannedService, most: number): number {
  let size = 1;
  for (const { to } of service.edges) if (size <= most && isPlainTransient(to)) size += sizeOf(to, most - size);
  return size;
}
