import type { Class, MadeBy, ServiceId, Token } from '../runtime/service-id.js';
import type { Alias } from './alias.js';
import { callSite } from '../support/call-site.js';
import type { AnyFunction } from './callable.js';
import type { ClassFor, IdFor, Known } from './checks.js';
import type { ExtensionBlock, ParameterDeclaration } from './declarations.js';
import type { ArgumentsOf, Definition } from './definition.js';
import { CONSTANT_TAG, ENV_PROCESSOR_TAG } from './env-types.js';
import { fail } from '../support/fault.js';
import { toScopeLevels, type ScopeLevels } from './lifetime.js';
import type { EnvType } from './placeholder-text.js';
import { toValue } from './plain-value.js';
import { toServiceId } from './registry.js';
import { newSpec, toDeprecation, type AliasSpec, type Deprecation, type ServiceSpec } from './service-spec.js';
import { codeRef } from './value.js';
import type { TypeRef } from './type-ref.js';
import { Reference, type CodeReference } from './wire.js';

/** The config of each extension, by alias. `kiln schema --out kiln.d.ts` writes a file that fills it in. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface ExtensionConfigs {}

type ConfigFor<Name> = Name extends keyof ExtensionConfigs ? ExtensionConfigs[Name] : unknown;

/** The words that the builder and a TypeScript config file share. */
export abstract class Vocabulary {
  /** @internal */
  protected abstract addService(id: ServiceId, spec: ServiceSpec): Definition;
  /** @internal */
  protected abstract addAlias(id: ServiceId, alias: AliasSpec): Alias;
  /** @internal */
  protected abstract addParameter(parameter: ParameterDeclaration): void;
  /** @internal */
  protected abstract addExtensionBlock(block: ExtensionBlock): void;
  /** @internal */
  protected abstract addScopes(levels: ScopeLevels): void;

  /** Defines a service, in place of any that has this id. A class or a factory function alone is its own id. */
  register<F extends AnyFunction>(factory: F): Definition<MadeBy<F>, Parameters<F>>;
  register<C extends Class>(type: C): Definition<C['prototype'], ArgumentsOf<C>, C>;
  register<C extends Class, P extends Known = object>(
    id: Token<P> | ServiceId | TypeRef,
    type: ClassFor<P, C>,
  ): Definition<C['prototype'], ArgumentsOf<C>, C, P>;
  // tsc explains a mistake by the last overload, so that one takes a class too.
  register<C extends Class, P extends Known = object>(
    id: Token<P> | ServiceId | TypeRef,
    type?: ClassFor<P, C> | string | CodeReference | TypeRef,
  ): Definition<never, unknown[], unknown, P>;
  register(given: ServiceId | TypeRef, ...type: [(Class | string | CodeReference | TypeRef)?]): unknown {
    const spec = newSpec(callSite());
    const id = toServiceId(given, spec.location);
    if (type.length > 0) spec.class = codeRef(type[0], spec.location);
    return this.addService(id, spec);
  }

  setAlias<Target extends Reference<unknown>, P extends Known = object>(
    id: Token<P> | ServiceId | TypeRef,
    target: IdFor<P, Target>,
  ): Alias;
  setAlias<Target extends ServiceId | Reference<unknown> | TypeRef, P extends Known = object>(
    id: Token<P> | ServiceId | TypeRef,
    target: IdFor<P, Target>,
  ): Alias;
  setAlias(id: ServiceId | TypeRef, target: ServiceId | Reference<unknown> | TypeRef): Alias {
    const location = callSite();
    const own = toServiceId(id, location);
    return this.addAlias(own, {
      target: target instanceof Reference ? target.node : { id: toServiceId(target, location), location },
      location,
    });
  }

  /** In strings, `%name%` is another parameter and `%%` is a percent sign. */
  setParameter(name: string, value: unknown, options: { readonly deprecated?: string | Deprecation } = {}): this {
    const location = callSite();
    if (typeof name !== 'string') fail('INVALID_PARAMETER', "A parameter's name is a string.", location);
    const deprecated = options.deprecated === undefined ? undefined : toDeprecation(options.deprecated);
    this.addParameter({ name, value: toValue(value, location), deprecated, location });
    return this;
  }

  /** Names the levels of scope between singleton and `scoped`, the outermost first. Each is then a lifetime. */
  scopes(levels: readonly string[]): this {
    this.addScopes(toScopeLevels([levels].flat(), callSite()));
    return this;
  }

  /** Stores a block of config, which the extension gets when compiling. */
  loadFromExtension<Name extends string>(alias: Name, config?: ConfigFor<Name>): this {
    const location = callSite();
    this.addExtensionBlock({ target: { alias }, config: toValue(config ?? {}, location), location });
    return this;
  }

  /** Adds `%env(prefix:NAME)%`. A dump imports the function, so a module must export it. */
  registerEnvProcessor(
    prefix: string,
    processor: AnyFunction | string,
    options: { readonly type?: EnvType } = {},
  ): this {
    const attributes = { prefix, type: options.type ?? 'unknown' };
    this.register(`${ENV_PROCESSOR_TAG}.${prefix}`).value(processor).private().tag(ENV_PROCESSOR_TAG, attributes);
    return this;
  }

  /** Lets `%env(const:...)%` and `%env(enum:name:...)%` find a value. A string names an export. */
  registerConstant(name: string, value: unknown): this {
    this.register(`${CONSTANT_TAG}.${name}`).value(value).private().tag(CONSTANT_TAG, { as: name });
    return this;
  }
}
