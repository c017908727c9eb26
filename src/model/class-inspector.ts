import type { Class } from '../runtime/service-id.js';
import type { Id } from './id.js';
import type { ServiceSpec } from './service-spec.js';
import type { MethodInfo, TypeRef } from './type-ref.js';
import type { CodeRef } from './value.js';

/** Answers a pass's questions about classes and types, alike whether they were imported or only read. */
export interface ClassInspector {
  nameOf(code: CodeRef): string | undefined;
  /** The absolute path of the file that declares the class. */
  fileOf(code: CodeRef): string | undefined;
  importClass(code: CodeRef): Promise<Class | undefined>;
  /** Using it starts the compiler. */
  readonly types: TypeInspector;
}

export interface TypeInspector {
  /** The keys of a service's type and of all that it extends and implements, its own first. */
  keysOf(spec: ServiceSpec): string[];
  typeOf(spec: ServiceSpec): TypeRef | undefined;
  argumentsOf(spec: ServiceSpec, type: CodeRef | TypeRef): TypeRef[];
  methodsOf(spec: ServiceSpec): MethodInfo[];
  idsOf(type: CodeRef | TypeRef): Id[];
}
