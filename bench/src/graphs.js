// A graph is a list of services, each with a class of its own. `needs` holds positions in that list.

export const FIELDS = ['a', 'b', 'c'];

const service = (prefix, number, needs, lifetime) => ({
  id: `${prefix}${number}`,
  className: `${prefix.toUpperCase()}${number}`,
  needs,
  lifetime,
});

export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const children = (index, limit) => [2 * index + 1, 2 * index + 2].filter((child) => child < limit);

export const GRAPHS = {
  /** Service i takes 2i+1 and 2i+2, and one of three shared leaves. */
  singletons(size) {
    const leaves = size - 3;
    return times(size, (i) =>
      service('s', i, i < leaves ? [...children(i, leaves), leaves + (i % 3)] : [], 'singleton'),
    );
  },
  transients: (size) => times(size, (i) => service('t', i, children(i, size), 'transient')),
  /** Five singletons, then scoped services that each take one of those and the scoped service before. */
  request: (size) => [
    ...times(5, (i) => service('s', i, [], 'singleton')),
    ...times(size, (i) => service('r', i, i === 0 ? [0] : [i % 5, 4 + i], 'scoped')),
  ],
  /** The same, with five services of a tenant between the singletons and the scoped services. */
  tenantRequest: (size) => [
    ...times(5, (i) => service('s', i, [], 'singleton')),
    ...times(5, (i) => service('t', i, [i], 'tenant')),
    ...times(size, (i) => service('r', i, i === 0 ? [5] : [5 + (i % 5), 9 + i], 'scoped')),
  ],
};

export const needsOf = (graph, { needs }) => needs.map((index) => graph[index]);

/** A class whose constructor stores its arguments. */
export function classSource(graph, one) {
  const ids = needsOf(graph, one).map(({ id }) => id);
  const stores = ids.map((id, i) => `this.${FIELDS[i]} = ${id};`);
  return `class ${one.className} { constructor(${ids.join(', ')}) { ${stores.join(' ')} } }`;
}

/**
 * Throws unless the objects are wired as the graph says. `sessions` holds, for each scope, the pairs of a position
 * and what the container gave for it. `tenantOf` gives the number of a session's tenant.
 */
export function verifyGraph(graph, classOf, sessions, tenantOf = () => 0) {
  const seen = new Set();
  const reached = new Set();
  const singletons = new Map();
  const tenants = [];
  for (const [position, session] of sessions.entries()) {
    const tenant = (tenants[tenantOf(position)] ??= new Map());
    const kept = { singleton: singletons, tenant, scoped: new Map(), transient: undefined };
    const pending = [...session];
    for (const [index, object] of pending) {
      const one = graph[index];
      const instances = kept[one.lifetime];
      if (object?.constructor !== classOf(one)) throw new Error(`${one.id} is not a ${one.className}`);
      if (instances?.has(index)) {
        if (instances.get(index) !== object) throw new Error(`${one.id} was built twice`);
        continue;
      }
      if (seen.has(object)) throw new Error(`${one.id} is ${one.lifetime}, but was shared`);
      seen.add(object);
      reached.add(index);
      instances?.set(index, object);
      one.needs.forEach((need, i) => pending.push([need, object[FIELDS[i]]]));
    }
  }
  if (reached.size !== graph.length) throw new Error(`only ${reached.size} of ${graph.length} services were built`);
}
