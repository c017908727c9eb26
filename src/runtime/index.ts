/// <reference lib="esnext.disposable" preserve="true" />

export type { Blueprint, Context, Lifetime, ServiceIterator, ServiceLocator } from './blueprint.js';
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
  withCycles,
  withEnv,
  withLazyArguments,
  withLazyImports,
  withProxies,
  withTable,
} from './features.js';
export { KilnError } from './kiln-error.js';
export { token, type Class, type ServiceId, type Token } from './service-id.js';
