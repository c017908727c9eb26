export type { BuilderOptions } from './builder/builder-options.js';
export { ConfigCache } from './cache/index.js';
export type {
  CacheResource,
  CacheWriteOptions,
  ConfigCacheOptions,
  CustomResource,
  ResourceChecker,
} from './cache/index.js';
export type { DumpOptions } from './codegen/dump-options.js';
export type { CompilerPass } from './builder/compiler-pass.js';
export type { PassOptions, PassStage } from './compiler/user-passes.js';
export { option } from './options/index.js';
export type { FluentConfig, Option, OptionInput, OptionValue } from './options/index.js';
export { ContainerBuilder } from './builder/container-builder.js';
export type { Alias } from './model/alias.js';
export type { Definition } from './model/definition.js';
export { env, type EnvPlaceholder } from './model/env-placeholder.js';
export { BuildError, type Fault } from './support/fault.js';
export type { SourceLocation } from './support/source-location.js';
export type { MethodInfo, TypeRef } from './model/type-ref.js';
export type { ExtensionConfigs } from './model/vocabulary.js';
export {
  abstractArg,
  closure,
  constant,
  consumer,
  expr,
  inline,
  iterator,
  locator,
  named,
  param,
  ref,
  serviceClosure,
  serviceFactory,
  tagged,
  taggedLocator,
} from './model/wire-helpers.js';
export { escapePercent } from './model/placeholder-text.js';
export { Placeholder, Reference, type CodeReference, type Wire } from './model/wire.js';
export { Extension } from './builder/extension.js';
export { loadContainer, type LoadContainerOptions } from './builder/load-container.js';
export type { Loader } from './builder/loader.js';
export { defineConfig, type Configurator } from './builder/configurator.js';
export { readEnvFiles } from './builder/read-env-files.js';
export { typeId } from './builder/type-id.js';
export { KilnError, MultipleErrors, ServiceError, token } from './runtime/index.js';
export type {
  Class,
  Container,
  ContainerOptions,
  DisposeOptions,
  InterceptedCall,
  Interceptor,
  Lifetime,
  Scope,
  ScopedLocator,
  ScopeOptions,
  ServiceId,
  ServiceIterator,
  ServiceLocator,
  Token,
} from './runtime/index.js';
