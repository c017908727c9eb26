import type { Edge, PlannedService } from '../plan.js';

export type EdgeFilter = (edge: Edge, from: PlannedService) => boolean;

export const anyEdge: EdgeFilter = () => true;
export const isEager: EdgeFilter = (edge) => edge.kind !== 'lazy';
export const isForConstruction: EdgeFilter = (edge) => edge.kind === 'construct';

/** Whether the service keeps what it gets this way, as against finding it in the scope that is current. */
export function isHeld({ via }: Edge): boolean {
  return via !== 'ambient' && via !== 'scopedLocator';
}

/** Whether only run time tells if the dependency is needed. */
export function mayBeSkipped(edge: Edge): boolean {
  return edge.conditional || edge.isOptional === true || edge.case !== undefined;
}

export function mayBeOff({ conditions, isCase }: PlannedService): boolean {
  return conditions !== undefined || isCase === true;
}

/** Whether building a service makes transients, which have to be disposed of if it then fails. */
export function takesTransient({ edges }: PlannedService): boolean {
  return edges.some(({ kind, to }) => kind !== 'lazy' && to.lifetime === 'transient');
}

/** The strongly connected components of a graph, dependencies first. */
export interface Components {
  readonly groups: readonly (readonly PlannedService[])[];
  /** The position of a service's group. */
  rankOf(service: PlannedService): number;
  /** The groups in which a service can reach itself. */
  readonly cycles: readonly (readonly PlannedService[])[];
}

/** A set of services that is closed under their edges. Every walk is linear, and keeps its own stack. */
export class ServiceGraph {
  #dependents: Map<PlannedService, { from: PlannedService; edge: Edge }[]> | undefined;

  constructor(readonly services: readonly PlannedService[]) {
    for (const [index, service] of services.entries()) service.index = index;
  }

  /** What `roots` lead to, nearest first, each with the service that led to it. */
  static reach(
    roots: Iterable<PlannedService>,
    follows: EdgeFilter = anyEdge,
  ): Map<PlannedService, PlannedService | undefined> {
    const reached = new Map<PlannedService, PlannedService | undefined>();
    for (const root of roots) reached.set(root, undefined);
    for (const from of reached.keys()) {
      for (const edge of from.edges) if (!reached.has(edge.to) && follows(edge, from)) reached.set(edge.to, from);
    }
    return reached;
  }

  /** `seeds` and what leads to them, each with the next service on its way. */
  reachBack(
    seeds: readonly PlannedService[],
    follows: EdgeFilter = anyEdge,
  ): Map<PlannedService, PlannedService | undefined> {
    const reached = new Map<PlannedService, PlannedService | undefined>(seeds.map((seed) => [seed, undefined]));
    for (const to of reached.keys()) {
      for (const { from, edge } of this.#dependentsOf(to))
        if (!reached.has(from) && follows(edge, from)) reached.set(from, to);
    }
    return reached;
  }

  #dependentsOf(service: PlannedService): readonly { from: PlannedService; edge: Edge }[] {
    if (!this.#dependents) {
      this.#dependents = new Map(this.services.map((each) => [each, []]));
      for (const from of this.services)
        for (const edge of from.edges) this.#dependents.get(edge.to)!.push({ from, edge });
    }
    return this.#dependents.get(service)!;
  }

  /** Tarjan's algorithm. Groups that do not depend on one another come in the order of `starts`. */
  components(follows: EdgeFilter, starts: readonly PlannedService[] = this.services): Components {
    const size = this.services.length;
    const [visit, low, cursor] = [new Int32Array(size), new Int32Array(size), new Int32Array(size)];
    const rank = new Int32Array(size).fill(-1);
    const groups: PlannedService[][] = [];
    const cycles: PlannedService[][] = [];
    const open: PlannedService[] = [];
    const trail: PlannedService[] = [];
    let clock = 0;
    const enter = (service: PlannedService): void => {
      visit[service.index] = low[service.index] = ++clock;
      open.push(service);
      trail.push(service);
    };

    for (const start of starts) {
      if (visit[start.index] === 0) enter(start);
      for (let at = trail.at(-1); at; at = trail.at(-1)) {
        const { index } = at;
        const edge = at.edges[cursor[index]!++];
        if (edge) {
          if (!follows(edge, at)) continue;
          if (visit[edge.to.index] === 0) enter(edge.to);
          else if (rank[edge.to.index] === -1) low[index] = Math.min(low[index]!, visit[edge.to.index]!);
          continue;
        }
        trail.pop();
        const caller = trail.at(-1)?.index;
        if (caller !== undefined) low[caller] = Math.min(low[caller]!, low[index]!);
        if (low[index] !== visit[index]) continue;
        const group = open.splice(open.lastIndexOf(at));
        for (const member of group) rank[member.index] = groups.length;
        groups.push(group);
        if (group.length > 1 || at.edges.some((own) => own.to === at && follows(own, at))) cycles.push(group);
      }
    }
    return { groups, cycles, rankOf: (service) => rank[service.index]! };
  }
}

/** The services from `start` along the pointers that `reach` or `reachBack` gave. */
export function trailFrom(
  start: PlannedService,
  pointers: ReadonlyMap<PlannedService, PlannedService | undefined>,
): PlannedService[] {
  const trail = [];
  for (let at: PlannedService | undefined = start; at; at = pointers.get(at)) trail.push(at);
  return trail;
}

/** The shortest way round a cycle from its first member, and the edge that closes it. */
export function pathAround(cycle: readonly PlannedService[], follows: EdgeFilter): { names: string[]; edge: Edge } {
  const first = cycle[0]!;
  const members = new Set(cycle);
  const reached = ServiceGraph.reach([first], (edge, from) => members.has(edge.to) && follows(edge, from));
  const closing = (from: PlannedService): Edge | undefined =>
    from.edges.find((edge) => edge.to === first && follows(edge, from));
  const last = [...reached.keys()].find(closing)!;
  return { names: [...trailFrom(last, reached).reverse(), first].map((service) => service.name), edge: closing(last)! };
}
