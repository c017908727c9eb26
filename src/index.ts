export type { BuilderOptions } from './builder/builder-options.js';
export { ConfigCache } from './cache/index.js';
export type {
  CacheResource,
  CacheWriteOptions,
  ConfigCacheOptions,
  CustomResource,
  ResourceChecker,
} from './cache/index.js';
export type { CompilerPass, PassOptions, PassStage } from './compiler/user-passes.js';
export { option } from './config/index.js';
export type { FluentConfig, Option, OptionInput, OptionValue } from './config/index.js';
export { ContainerBuilder } from './container-builder.js';
export type { Alias } from './definition/alias.js';
export type { Definition } from './definition/definition.js';
export { env, type EnvPlaceholder } from './definition/env-placeholder.js';
export { BuildError, type Fault } from './definition/fault.js';
export type { SourceLocation } from './definition/source-location.js';
export type { ExtensionConfigs } from './definition/vocabulary.js';
export {
  abstractArg,
  closure,
  constant,
  expr,
  inline,
  iterator,
  locator,
  named,
  param,
  ref,
  serviceClosure,
  tagged,
  taggedLocator,
} from './definition/wire-helpers.js';
export { Placeholder, Reference, type Wire } from './definition/wire.js';
export { Extension } from './extension/extension.js';
export { loadContainer, type LoadContainerOptions } from './load-container.js';
export type { Loader } from './loader/loader.js';
export type { Configurator } from './loader/script/configurator.js';
export { defineConfig } from './loader/script/define-config.js';
export { readEnvFiles } from './read-env-files.js';
export { KilnError, MultipleErrors, ServiceError, token } from './runtime/index.js';
export type {
  Class,
  Container,
  ContainerOptions,
  Lifetime,
  Scope,
  ScopeOptions,
  ServiceId,
  ServiceIterator,
  ServiceLocator,
  Token,
} from './runtime/index.js';
