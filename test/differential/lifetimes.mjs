// The model of lifetimes: what `auto` comes to, and who would hold a service that it outlives.
import { edgesOf, LEVELS, reach, withDecorators } from './model.mjs';

const depthOf = ({ lifetime }) => LEVELS.indexOf(lifetime);

/** The longest lifetime that a service's dependencies allow. Transients and switches pass on those of their own. */
export function longestAllowed(graph, service) {
  const held = (holder) =>
    edgesOf(graph, holder)
      .filter(({ kind }) => kind !== 'scopedLocator')
      .filter(({ kind, target }) => !(target.ambient && (kind === 'ambient' || kind === 'closure')))
      .map(({ target }) => target);
  const reached = reach(held(service), (each) => (each.lifetime === 'transient' ? held(each) : []));
  return LEVELS[Math.max(0, ...[...reached].map(depthOf))];
}

export const isCaptor = (graph, service) =>
  service.lifetime !== 'transient' && LEVELS.indexOf(longestAllowed(graph, service)) > depthOf(service);

/** Shortens the lifetimes of these services until none of them is a captor. */
export function shorten(graph, services) {
  for (let captor; (captor = services.find((each) => isCaptor(graph, each)));) {
    captor.lifetime = longestAllowed(graph, captor);
  }
}

export function inferLifetimes(graph) {
  const inferred = withDecorators(graph.services).filter(({ isAuto }) => isAuto);
  for (const service of inferred) service.lifetime = service.outcome ? 'scoped' : 'singleton';
  shorten(graph, inferred);
}
