import type { Parameter } from '../../analysis/signature.js';
import type { TypeArguments } from '../../analysis/type-fit.js';
import type { Id } from '../../model/id.js';
import type { ServiceSpec } from '../../model/service-spec.js';
import { Faults, type Fault } from '../../support/fault.js';
import type { Compilation } from '../compilation.js';

/** One attempt at one service's arguments. It changes nothing until it is applied, so that it can be rehearsed. */
export class Filling {
  readonly result: Partial<Pick<ServiceSpec, 'arguments' | 'calls' | 'properties'>> = {};
  /** What makes the definition wrong in itself. */
  readonly faults = new Faults();
  /** These two count only if the service is used. */
  readonly deferred: Fault[] = [];
  readonly warnings: Fault[] = [];
  /** What the service's own type parameters are taken for. */
  readonly taken: TypeArguments;
  readonly isRehearsal: boolean;
  /** It met a service whose type arguments the first of its consumers decides. */
  hasClaim = false;
  /** An earlier build found the result, so no type has been read for it. */
  isRecalled = false;

  constructor(
    readonly compilation: Compilation,
    readonly id: Id,
    readonly spec: ServiceSpec,
    taken?: TypeArguments,
  ) {
    this.isRehearsal = taken === undefined;
    this.taken = taken ?? (new Map() as TypeArguments);
  }

  get dependsOnOrder(): boolean {
    return this.hasClaim || this.taken.size > 0;
  }

  apply(): void {
    const { compilation, spec } = this;
    Object.assign(spec, this.result);
    if (!this.isRecalled) compilation.types.filled.add(spec);
    for (const fault of this.faults.all) compilation.faults.add(fault);
    if (this.faults.all.length > 0) compilation.broken.add(spec);
    for (const fault of this.deferred) compilation.deferredFaults(spec).add(fault);
    for (const warning of this.warnings) compilation.warnIfUsed(spec, warning);
  }
}

/** One parameter of one service, which autowiring has to fill. */
export interface Request extends Pick<Filling, 'compilation' | 'id' | 'spec'> {
  readonly filling: Filling;
  readonly parameter: Parameter;
  readonly position?: number;
}
