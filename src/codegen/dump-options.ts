import type { ServiceId } from '../runtime/service-id.js';

export interface DumpOptions {
  /** How a TypeScript dump ends the paths that it imports. By default, as the project's own imports do. */
  readonly importExtension?: 'js' | 'ts' | 'none';
  /** Keeps only these public services, and what they need. */
  readonly only?: readonly ServiceId[];
  /** Imports a service's module only when `getAsync()` needs it. */
  readonly lazyImports?: boolean;
  /** Writes the runtime beside the dump, so that production needs no `kiln-di`. */
  readonly standalone?: boolean;
}
