// What a graph means in every environment, worked out without Kiln.

/** The lifetimes that share an instance, the longest first. */
export const LEVELS = ['singleton', 'tenant', 'connection', 'scoped'];

/** The kinds of reference that do without a service that is off. */
const OPTIONAL = ['optional', 'list', 'tagged', 'iterator', 'locator', 'scopedLocator', 'after'];

export const isRequired = ({ kind }) => !OPTIONAL.includes(kind);

/** The service that a consumer gets when it asks for this one, if its decorator is on. */
export const outermost = (service) => service.decorator ?? service;

export const withDecorators = (services) => services.flatMap((each) => [each, each.decorator ?? []].flat());

export const isMadeOnCall = (services, { index }) =>
  services.some(({ deps }) => deps.some(({ kind, to }) => kind === 'factory' && to === index));

const copies = new WeakMap();

/** What a service factory builds: a transient with the service's arguments. */
export function copyOf(service) {
  if (!copies.has(service)) copies.set(service, { __proto__: service, lifetime: 'transient', isCopy: true });
  return copies.get(service);
}

/** The members of a holder's tagged iterator. What a service factory builds is a copy, and so not left out itself. */
export function taggedFor(graph, holder, isCopy = false) {
  return graph.services
    .filter((each) => each.tag && (isCopy || (each !== holder && each.decorator !== holder)))
    .sort((a, b) => b.tag.priority - a.tag.priority || a.index - b.index);
}

/** Each is `{ kind, holder, dep, service, target }`. The holder names `service`, and gets `target`. */
export function edgesOf(graph, holder) {
  return [...holder.deps, ...holder.late, ...holder.after].flatMap((dep) => {
    const { kind, to } = dep;
    if (kind === 'variable') return [];
    return (kind === 'tagged' ? taggedFor(graph, holder, holder.isCopy) : [graph.services[to]]).map((service) => {
      const target = kind === 'inner' ? service : kind === 'factory' ? copyOf(service) : outermost(service);
      return { kind, holder, dep, service, target };
    });
  });
}

/** The roots, and all that `next` leads to from them. */
export function reach(roots, next) {
  const reached = new Set(roots);
  for (const holder of reached) for (const each of next(holder)) reached.add(each);
  return reached;
}

/** Whether one service is or leads to another, by any kind of reference. A copy counts as its original. */
export function leads(graph, from, to) {
  const next = (holder) => edgesOf(graph, holder).map(({ service, target }) => (target.isCopy ? service : target));
  return reach([from], next).has(to);
}

/**
 * What a container has though nothing refers to it. Each is `{ service, target }`, like an edge. With `only`, a
 * service is public or starts only if those ids lead to it.
 */
export function rootsOf(graph, only) {
  const rootOf = (service) => ({ service, target: outermost(service) });
  const all = graph.services.filter((each) => each.public || each.start).map(rootOf);
  const roots = only?.map((id) => rootOf(graph.byId.get(id))) ?? [...all];
  for (;;) {
    const kept = keptBy(graph, roots);
    // A switch that nothing uses still decides whether its cases are on.
    const unused = graph.services.filter(
      (each) =>
        each.making === 'switch' &&
        !kept.has(each) &&
        each.deps.some(({ to }) => kept.has(outermost(graph.services[to]))),
    );
    // Each consumer of a `!consumer` service gets a version of its own, which does not keep the public one.
    const isKept = ({ target }) => kept.has(target) && !target.consumer;
    if (unused.length === 0) return [...roots, ...all.filter(isKept)];
    roots.push(...unused.map((service) => ({ service, target: service })));
  }
}

/** The levels that it takes to use all that a public service leads to. The build decides them for every environment. */
export function levelsFor(graph, id) {
  const reached = [...keptBy(graph, [{ target: outermost(graph.byId.get(id)) }])];
  return LEVELS.filter((level) => reached.some(({ lifetime }) => lifetime === level));
}

export function keptBy(graph, roots) {
  const targetsOf = (edges) => edges.map(({ target }) => target);
  return reach(targetsOf(roots), (holder) => targetsOf(edgesOf(graph, holder)));
}
