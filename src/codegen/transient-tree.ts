import type { Making, Plan, PlannedService, PlanValue } from '../compiler/plan.js';
import { block, call, list } from '../support/js-syntax.js';
import { disposerCheck } from './disposer-check.js';
import type { ModuleContext } from './module-context.js';
import { ValueWriter } from './value-writer.js';

// A function and a `try` for each transient outgrow what V8 will inline, which costs half as much again as the work.
// So a small tree of plain transients is written out in one function, which keeps track of where it is.

const MOST_SERVICES = 32;

/** The roots of small trees, but for those that are only ever built as part of a larger one. */
export function treeRootsOf({ services, aliases }: Plan): Set<PlannedService> {
  const askedFor = new Set(aliases.filter((alias) => alias.public).map(({ service }) => service));
  for (const service of services) {
    if (service.public) askedFor.add(service);
    if (!isSmallTree(service)) for (const { to } of service.edges) askedFor.add(to);
  }
  return new Set([...askedFor].filter(isSmallTree));
}

/** The statements of a getter that builds a whole tree, if the service is the root of one. */
export function writeTransientTree(module: ModuleContext, root: PlannedService): string[] | undefined {
  if (!module.treeRoots.has(root)) return undefined;

  const statements: string[] = [];
  /** For each place in the tree, the services from there up to the root. */
  const chains: number[][] = [];
  let marked = 0;

  /** Gives the name of the variable that holds the instance. */
  function construct(service: PlannedService, above: readonly number[]): string {
    const writer = new ValueWriter(module, service);
    const chain = [module.indexOf(service), ...above];
    const place = chains.push(chain) - 1;
    const markPlace = (): void => {
      if (marked !== place) statements.push(`building = ${(marked = place)};`);
    };
    const making = service.making as Extract<Making, { kind: 'new' }>;
    const args = making.args.map((argument) => {
      if (argument.kind !== 'service') return writer.value(argument);
      if (isPlainTransient(argument.service)) return construct(argument.service, chain);
      markPlace();
      const name = module.functionName('the', argument.service);
      statements.push(`const ${name} = ${writer.value(argument)};`);
      return name;
    });
    markPlace();
    const name = module.functionName('new', service);
    const annotation = module.annotation(() => module.types.service(service));
    statements.push(`const ${name}${annotation} = ${call(`new ${writer.constructorOf(making.class)}`, args)};`);
    if (service.dispose) statements.push(disposerCheck(module, service, name));
    return name;
  }

  const result = construct(root, []);
  const chain = `${list(chains.map((each) => `[${each.join(', ')}]`))}[building]${module.typed ? '!' : ''}`;
  const rethrow = [
    `const chain = ${chain};`,
    `throw chain.reduce((cause${module.annotation(() => 'unknown')}, index) => c.failed(index, cause), error);`,
  ];
  return ['let building = 0;', `try ${block([...statements, `return ${result};`])} catch (error) ${block(rethrow)}`];
}

function isSmallTree(service: PlannedService): boolean {
  const size = isPlainTransient(service) ? sizeOf(service, MOST_SERVICES) : 0;
  return size > 1 && size <= MOST_SERVICES;
}

function isPlainTransient(service: PlannedService): boolean {
  const { lifetime, lazy, async, cycle, dispose, making, finishing, setUp, callArguments } = service;
  if (lifetime !== 'transient' || lazy || async || cycle !== undefined || callArguments || service.dependsOn)
    return false;
  if (typeof dispose !== 'boolean' || finishing.length + setUp.length > 0) return false;
  return making.kind === 'new' && making.args.every(isPlainArgument);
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
