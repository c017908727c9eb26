import type { Faults } from '../../support/fault.js';
import { LIMITS } from '../../support/limits.js';
import { quote } from '../../model/id.js';
import { INNERMOST } from '../../runtime/catalog.js';
import type { Edge, PlannedService } from '../plan.js';
import { mayBeSkipped, takesTransient } from './service-graph.js';
import type { Structure } from './structure.js';

/** Below this depth, plain recursion is harmless. */
const SHALLOW = 64;
/** What a link costs, in the frames of a transient, when it recurses through the runtime. */
const THROUGH_RUNTIME = 10;
/** Each so many arguments make a frame as large again. */
const ARGUMENTS_PER_FRAME = 8;

/** Has long chains of singletons built in a loop, and refuses a chain that would overflow the stack all the same. */
export function flattenDeepChains({ order, eagerCycles }: Structure, faults: Faults): void {
  const depths = new Int32Array(order.length);
  const frames = new Int32Array(order.length);
  let start = 0;
  while (start < order.length) {
    const group = order.slice(start, (start += eagerCycles.groups[eagerCycles.rankOf(order[start]!)]!.length));
    const isOutside = (edge: Edge): boolean => eagerCycles.rankOf(edge.to) !== eagerCycles.rankOf(group[0]!);
    let [depth, cost, costBelow] = [0, 0, 0];
    for (const service of group) {
      // Setting up the members of an eager cycle is a loop already.
      const edges = service.edges.filter(
        (edge) => edge.kind === 'construct' || (edge.kind === 'setUp' && isOutside(edge)),
      );
      for (const { to } of edges) depth = Math.max(depth, depths[to.index]! + 1);
      // In a cycle, setting up a dependency may build this very service, which must then not be under way.
      if (depth > SHALLOW || service.cycle !== undefined)
        service.needs = [
          ...new Set(edges.filter((edge) => !mayBeSkipped(edge) && isOutside(edge)).map(({ to }) => to)),
        ];
      for (const edge of edges) {
        frames[service.index] = Math.max(frames[service.index]!, frames[edge.to.index]! + framesFor(service, edge));
        if (isOutside(edge)) costBelow = Math.max(costBelow, frames[edge.to.index]!);
      }
      cost = Math.max(cost, frames[service.index]!);
    }
    // An eager cycle may be entered at any member.
    for (const { index } of group) [depths[index], frames[index]] = [depth, cost];
    // The cost is that of the links, and a chain has one service more than it has links.
    if (cost >= LIMITS.dependencyDepth && costBelow < LIMITS.dependencyDepth) faults.add(tooDeep(group[0]!));
  }
}

function framesFor(service: PlannedService, edge: Edge): number {
  const { making, lifetime } = service;
  const isPlainCall =
    lifetime === 'transient' || (service.depth === INNERMOST && !(mayBeSkipped(edge) && takesTransient(service)));
  if (isPlainCall && service.cycle === undefined)
    return 1 + Math.floor(('args' in making ? making.args.length : 0) / ARGUMENTS_PER_FRAME);
  if (mayBeSkipped(edge) || service.eagerCycle !== undefined || lifetime !== 'singleton') return THROUGH_RUNTIME;
  return edge.to.lifetime === 'singleton' ? 0 : 1;
}

function tooDeep({ name, spec }: PlannedService): Parameters<Faults['add']>[0] {
  const [most, mostThroughRuntime] = [1, THROUGH_RUNTIME].map((cost) =>
    (LIMITS.dependencyDepth / cost).toLocaleString('en'),
  );
  return {
    code: 'LIMIT_EXCEEDED',
    message: `Service ${quote(name)} starts a chain of dependencies too deep for the stack: the limit is ${most} transient or scoped services, or ${mostThroughRuntime} in a cycle or an expression.`,
    location: spec.location,
    hint: 'A chain of singletons that are plain arguments has no limit. Or break the chain with a service closure.',
  };
}
