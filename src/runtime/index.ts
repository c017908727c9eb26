/// <reference lib="esnext.disposable" preserve="true" />

// TypeScript 4.3 has to read the declarations that this file reaches: no inline `type`, `const` type parameter or `Awaited`.

export type { Blueprint, Context, Lifetime, ScopedLocator, ServiceIterator, ServiceLocator } from './blueprint.js';
export type {
  CheckedOptions,
  Container,
  ContainerOptions,
  DisposeOptions,
  Scope,
  ScopeOptions,
} from './container-types.js';
export { instantiate } from './container.js';
export { MultipleErrors, ServiceError } from './errors.js';
export {
  withAmbient,
  withAsync,
  withConditions,
  withCycles,
  withEnv,
  withLazyArguments,
  withLazyImports,
  withLevels,
  withOutcomes,
  withProxies,
  withSchemas,
  withScopedLocators,
  withStarting,
  withTable,
} from './features.js';
export type { AsWritten } from './given-types.js';
export { intercept } from './intercept.js';
export type { InterceptedCall, Interceptor } from './intercept.js';
export { KilnError } from './kiln-error.js';
export { token } from './service-id.js';
export type { Class, Resolved, ServiceId, Token } from './service-id.js';
