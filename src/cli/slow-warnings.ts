import type { ContainerBuilder } from '../builder/container-builder.js';
import { faultsOf } from '../builder/faults-of.js';
import { checkTypes } from '../compiler/lint/check-types.js';
import type { Compiled } from '../compiler/pipeline.js';
import type { Fault } from '../support/fault.js';

/** What lint finds beyond a build. The faults of a dump are only warnings here, since such a container works in memory. */
export async function slowWarningsOf(builder: ContainerBuilder, compiled: Compiled): Promise<Fault[]> {
  const dumpFaults = await builder.render('container.gen.ts').then(() => [], faultsOf);
  return [...dumpFaults, ...(await checkTypes(compiled))];
}
