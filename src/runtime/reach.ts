import type { Service } from './catalog.js';
import type { ContainerState } from './state.js';

/** Services, each with the one that led to it. */
export type Reached = Map<Service, Service | undefined>;

/** The `starts` and all that they lead to, by way of services that are wanted. */
export function reach(
  starts: readonly Service[],
  next: (service: Service) => readonly Service[],
  isWanted: (service: Service) => boolean,
): Reached {
  const reached: Reached = new Map(starts.filter(isWanted).map((start) => [start, undefined]));
  for (const service of reached.keys()) {
    for (const target of next(service)) if (!reached.has(target) && isWanted(target)) reached.set(target, service);
  }
  return reached;
}

/** Those of a service's dependencies that it gets in this container. */
export function dependenciesOf(
  { catalog, conditions }: ContainerState,
  service: Service,
  indexes: readonly number[],
): Service[] {
  return (conditions?.dependenciesOf(service, indexes) ?? indexes).map((index) => catalog.services[index]!);
}

/** From the start, up to the service that needs this one. */
export function namesLeadingTo(service: Service, reached: Reached): string[] {
  const names = [];
  for (let by = reached.get(service); by; by = reached.get(by)) names.push(by.name);
  return names.reverse();
}
