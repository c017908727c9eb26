// The model of what the build has to refuse.
import { isCaptor } from './lifetimes.mjs';
import { edgesOf, isRequired, keptBy, reach, rootsOf } from './model.mjs';

export const CONDITIONS = ['A', 'B'];

/** Refusals that `graph-model.ts` predicts, and this model does not. */
const UNMODELLED = ['CIRCULAR_REFERENCE', 'ASYNC_CONFLICT'];

/** The required references that some environment would follow to a service whose `if` is false. */
export function edgesToOff(graph) {
  return CONDITIONS.flatMap((condition) => {
    const isOff = (service) => service.condition === condition;
    const targetsOf = (edges) =>
      edges.filter(({ service }) => !isOff(service)).map(({ service, target }) => (isOff(target) ? service : target));
    const reached = reach(targetsOf(rootsOf(graph)), (holder) => targetsOf(edgesOf(graph, holder)));
    return [...reached]
      .flatMap((holder) => edgesOf(graph, holder))
      .filter((edge) => isRequired(edge) && isOff(edge.service));
  });
}

export function reasonsToRefuse(graph) {
  const kept = [...keptBy(graph, rootsOf(graph))];
  return [
    ...(kept.some((service) => isCaptor(graph, service)) ? ['CAPTIVE_DEPENDENCY'] : []),
    ...(edgesToOff(graph).length > 0 ? ['SERVICE_OFF'] : []),
  ];
}

/** Whether the model agrees with the codes of a build's faults. One fault may keep the build from finding another. */
export function agreesWith(codes, reasons) {
  if (codes.length === 0) return reasons.length === 0;
  return codes.every((code) => reasons.includes(code) || UNMODELLED.includes(code));
}
