import type { Parameter } from '../../analysis/signature.js';
import type { ServiceSpec } from '../../model/service-spec.js';
import type { ServiceId } from '../../runtime/service-id.js';
import type { Compilation } from '../compilation.js';
import type { TypeIndex } from './type-index.js';

/** One parameter of one service, which autowiring has to fill. */
export interface Request {
  readonly compilation: Compilation;
  readonly types: TypeIndex;
  readonly id: ServiceId;
  readonly spec: ServiceSpec;
  readonly parameter: Parameter;
  readonly position?: number;
}
