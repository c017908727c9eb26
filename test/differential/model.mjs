// What a graph means, worked out without Kiln.

/** The service that a consumer gets when it asks for this one. */
export const outermost = (service) => service.decorator ?? service;

/** The members of a holder's tagged iterator. What a service factory builds is a copy, and so not left out itself. */
export function taggedFor(graph, holder, isCopy = false) {
  return graph.services
    .filter((each) => each.tag && (isCopy || (each !== holder && each.decorator !== holder)))
    .sort((a, b) => b.tag.priority - a.tag.priority || a.index - b.index);
}

function targetsOf(graph, holder, { kind, to }) {
  if (kind === 'inner') return [graph.services[to]];
  return (kind === 'tagged' ? taggedFor(graph, holder) : [graph.services[to]]).map(outermost);
}

/** Whether one service is or leads to another, by any kind of argument. */
export function leads(graph, from, to) {
  const reached = new Set([from]);
  for (const holder of reached) {
    for (const dep of [...holder.deps, ...holder.late])
      targetsOf(graph, holder, dep).forEach((each) => reached.add(each));
  }
  return reached.has(to);
}

export const overridesOf = (graph) => Object.fromEntries(graph.overridden.map((id) => [id, { double: id }]));
