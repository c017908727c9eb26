import type { FluentConfig } from '../../options/fluent-types.js';
import type { Configuration } from '../../options/option-types.js';
import { Alias } from '../../model/alias.js';
import { callSite } from '../../support/call-site.js';
import {
  newBlock,
  type Block,
  type BuilderCall,
  type ExtensionBlock,
  type ParameterDeclaration,
  type Registration,
} from '../../model/declarations.js';
import { Definition } from '../../model/definition.js';
import { fail } from '../../support/fault.js';
import type { ScopeLevels } from '../../model/lifetime.js';
import { newSpec, type AliasSpec, type ServiceSpec } from '../../model/service-spec.js';
import type { SourceLocation } from '../../support/source-location.js';
import { codeRef, type Value } from '../../model/value.js';
import { Vocabulary } from '../../model/vocabulary.js';
import type { Reference } from '../../model/wire.js';
import type { Class, ServiceId } from '../../runtime/service-id.js';
import { FileDefaults } from './file-defaults.js';
import type { ScriptRun } from './script-run.js';
import type { TypeRef } from '../../model/type-ref.js';

/** What running a config function needs from outside the loader. */
export interface ScriptHost<Config extends BaseConfigurator = BaseConfigurator> {
  readonly environment: string | undefined;
  readonly debug: boolean;
  /** The `config` that writes to a block. */
  configuratorFor(block: Block, run: ScriptRun): Config;
  /** The alias and a fluent builder for an extension, given as a class or an instance. */
  fluentFor(extension: object, location: SourceLocation): { alias: string; fluent: unknown; read(): Value };
}

export interface ImportOptions {
  /** The format, when the file's extension does not tell. */
  readonly type?: string;
  readonly ignoreErrors?: boolean | 'not_found';
}

export interface ResourceOptions {
  /** Files or globs to leave out. */
  readonly exclude?: string | readonly string[];
  /** Patterns such as `make*`. The exported functions whose names match one are registered too, as factories. */
  readonly factories?: string | readonly string[];
}

type Configured = { readonly configuration: Configuration };

/** All of the public `Configurator` but the methods that register extensions and passes with the builder. */
export abstract class BaseConfigurator extends Vocabulary {
  readonly #own: Block;
  readonly #run: ScriptRun;

  /** @internal */
  constructor(block: Block, run: ScriptRun) {
    super();
    this.#own = block;
    this.#run = run;
  }

  /** Inside a `when` block, the outer `config` writes to that block too. */
  get #block(): Block {
    return this.#run.open ?? this.#own;
  }

  get #guard(): () => void {
    return this.#run.guard(this.#block);
  }

  get environment(): string | undefined {
    return this.#run.host.environment;
  }

  get debug(): boolean {
    return this.#run.host.debug;
  }

  /** A file, folder or glob, relative to this file. Imports load first, so this file wins over them. */
  import(resource: string, options: ImportOptions = {}): this {
    this.#block.imports.push({ ...options, resource, location: callSite() });
    return this;
  }

  /** A block that applies, after the rest of the file, in one environment only. */
  when(environment: string, configure: (config: this) => void): this {
    const block = { ...newBlock(), environment, location: callSite() };
    if (typeof environment !== 'string' || typeof configure !== 'function') {
      const hint = 'For several environments, call it for each with the same function.';
      fail('INVALID_FILE', 'when() takes the name of one environment, and a function.', block.location, hint);
    }
    if ('environment' in this.#block)
      fail('INVALID_FILE', 'A "when" block cannot hold another.', block.location, 'Put them side by side.');
    const result = this.#run.inBlock(block, () => configure(this.#run.host.configuratorFor(block, this.#run) as this));
    if (typeof (result as PromiseLike<unknown> | undefined)?.then === 'function') {
      fail(
        'INVALID_FILE',
        'The function of a "when" block cannot be async.',
        block.location,
        'Await what it needs before the block.',
      );
    }
    return this;
  }

  /** Settings for all the services of this file, or of this `when` block. */
  defaults(): FileDefaults {
    return new FileDefaults((this.#block.defaults ??= { tags: [], bindings: [], location: callSite() }), this.#guard);
  }

  /** Settings for the services of this file that are of a class or an interface. */
  instanceof(type: Class | string | TypeRef): Definition {
    const spec = newSpec(callSite());
    this.#block.instanceof.push({ type: codeRef(type, spec.location), spec });
    return new Definition(spec, undefined, this.#guard);
  }

  /** Registers every exported, non-abstract class under a folder or glob, with the settings given to the result. */
  resource(resource: string, options: ResourceOptions = {}): Definition {
    const spec = newSpec(callSite());
    const factories = options.factories === undefined ? undefined : [options.factories].flat();
    if (factories?.some((pattern) => typeof pattern !== 'string' || pattern === ''))
      fail(
        'INVALID_VALUE',
        '"factories" must be a pattern or a list of patterns.',
        spec.location,
        "Write 'make*', for example.",
      );
    this.#block.services.push({
      kind: 'resource',
      id: resource,
      resource,
      exclude: [options.exclude ?? []].flat(),
      factories,
      spec,
    });
    return new Definition(spec, undefined, this.#guard);
  }

  /** A service made of `inline()` layers, outermost first, each given the next as `ref('.inner')`. */
  stack(id: ServiceId, layers: readonly (Pick<Definition, 'location'> | Reference<unknown>)[]): Definition {
    const spec = newSpec(callSite());
    spec.stack = layers.map((layer) => {
      const { node } = layer as Reference<unknown> | Definition;
      if (node?.kind === 'inline') return node.spec;
      if (node?.kind === 'reference') return { ...newSpec(node.location), parent: node };
      return fail('INVALID_DEFINITION', 'A layer of a stack is an inline() or a ref().', spec.location);
    });
    return this.addService(id, spec);
  }

  /** A typed, fluent way to write one block of an extension's config. */
  extension<E extends Configured>(
    extension: E | (abstract new (...args: never[]) => E),
  ): FluentConfig<E['configuration']> {
    const location = callSite();
    const builder = this.#run.host.fluentFor(extension, location);
    this.#run.addPending(this.#block, () => ({ target: { alias: builder.alias }, config: builder.read(), location }));
    return builder.fluent as FluentConfig<E['configuration']>;
  }

  /** @internal */
  protected addBuilderCall(call: BuilderCall): this {
    (this.#block.builderCalls ??= []).push(call);
    return this;
  }

  /** @internal */
  protected addRegistration(registration: Registration): this {
    this.#block.registrations.push(registration);
    return this;
  }

  /** @internal */
  protected addService(id: ServiceId, spec: ServiceSpec): Definition {
    this.#block.services.push({ kind: 'service', id, spec });
    return new Definition(spec, id, this.#guard);
  }

  /** @internal */
  protected addAlias(id: ServiceId, alias: AliasSpec): Alias {
    this.#block.services.push({ kind: 'alias', id, alias });
    return new Alias(alias, this.#guard);
  }

  /** @internal */
  protected addScopes(levels: ScopeLevels): void {
    this.#block.scopes.push(levels);
  }

  /** @internal */
  protected addParameter(parameter: ParameterDeclaration): void {
    this.#block.parameters.push(parameter);
  }

  /** @internal */
  protected addExtensionBlock(block: ExtensionBlock): void {
    this.#block.extensions.push(block);
  }
}
