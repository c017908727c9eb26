import { inBatches } from '../../analysis/batches.js';
import { guarded } from '../../analysis/doubt.js';
import type { ForeignClass } from '../../analysis/foreign/foreign-class.js';
import { membersReached } from '../../analysis/read-class.js';
import { lifecycleMethodsOf } from '../../model/service-spec.js';
import { Faults } from '../../support/fault.js';
import type { Compilation } from '../compilation.js';
import type { PlannedService } from '../plan.js';

/** A service whose class has another container's decorators. */
export interface ForeignService {
  readonly service: PlannedService;
  readonly said: ForeignClass;
}

/** These checks only warn, so what they cannot read must not fail the build. */
export function quietly<Result>({ spec }: PlannedService, work: () => Result): Result | undefined {
  return new Faults().attempt(() => guarded(spec.location, work));
}

/** For each service, the members that its definition sets or calls, and those that they or its constructor go on to. */
export function coveredMembers(
  { reflection }: Compilation,
  services: readonly ForeignService[],
): Map<PlannedService, ReadonlySet<string>> {
  const covered = inBatches(services, ({ service, said }) => {
    const { calls, init, dispose, properties } = service.spec;
    const own = [init, dispose === undefined || dispose === true ? said.disposer : dispose];
    const called = [...calls.map(({ method }) => method), ...own, ...lifecycleMethodsOf(service.spec)].filter(
      (method) => typeof method === 'string',
    );
    const reached = quietly(service, () => {
      const instance = reflection.analysis.instanceOf(service.class!.code);
      return instance && membersReached(instance.type, called);
    });
    return [service, new Set([...properties.map(({ key }) => key), ...called, ...(reached ?? [])])] as const;
  });
  return new Map(covered);
}
