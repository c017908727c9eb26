import { AsyncLocalStorage } from 'node:async_hooks';
import { explainCompilerError } from '../analysis/compiler-failure.js';
import type { CacheResource } from '../cache/cache-resource.js';
import type { CompilerInput, DecoratorHandler } from '../compiler/compilation.js';
import type { Compiled } from '../compiler/pipeline.js';
import type { PassStage, UserPass } from '../compiler/user-passes.js';
import type { ContainerBuilder } from './container-builder.js';
import { BuildError, Faults, type Fault } from '../support/fault.js';
import { Files } from '../support/files.js';
import { projectDirOf } from '../support/given-path.js';
import { Codes } from '../model/codes.js';
import { escapePercent } from '../model/placeholder-text.js';
import { Registry } from '../model/registry.js';
import type { TypeRule } from '../model/service-spec.js';
import { NOWHERE, type SourceLocation } from '../support/source-location.js';
import { literal } from '../model/value.js';
import { ExtensionRegistry } from '../extension/extension-registry.js';
import type { ExtensionHost, LoadedConfig } from '../extension/load-extensions.js';
import type { Formats } from '../loader/formats.js';
import type { Reflection } from '../execution/reflection.js';
import type { BuilderOptions } from './builder-options.js';
import { classInspectorOf } from './class-inspector.js';
import { importsServices } from './import-services.js';
import { lasting } from './lasting-files.js';
import { leadToUser } from './lead-to-user.js';
import { lazy } from './lazy-modules.js';
import { Resources } from './resources.js';
import { scriptHost } from './script-host.js';
import type { ClassInspector } from '../model/class-inspector.js';

/** All that one build found, whether or not it can go on. */
export interface Outcome {
  readonly faults: readonly Fault[];
  /** Missing when a fault came before the passes. */
  readonly compiled?: Compiled;
}

/** What the application's builder shares with those of its extensions. */
export class Build {
  readonly projectDir: string;
  readonly environment: string | undefined;
  readonly debug: boolean;
  readonly importServices: boolean;
  exposePrivate: boolean;
  readonly files: Files;
  readonly codes = new Codes();
  readonly registry = new Registry(this.codes);
  /** The files that the container is to be dumped to, as far as they are known. */
  readonly outputs = new Set<string>();
  readonly extensions = new ExtensionRegistry();
  readonly extensionConfigs = new Map<string, LoadedConfig>();
  readonly autoconfiguration: TypeRule[] = [];
  readonly decorators = new Map<object, DecoratorHandler[]>();
  readonly warnings = new Faults();
  readonly resources = new Resources();
  phase: 'collecting' | 'extensions' | 'passes' | 'done' = 'collecting';
  /** As against those that a file lists under `extensions`, with which a build still reads. */
  hasScriptedExtension = false;
  #passes: UserPass[] = [];
  readonly #inPass = new AsyncLocalStorage<true>();
  #reflection: Reflection | undefined;
  #formats: Formats | undefined;

  constructor(
    private readonly options: BuilderOptions,
    private readonly createdAt: SourceLocation,
  ) {
    this.projectDir = projectDirOf(options);
    this.files = (options.unsaved ? undefined : lasting.files) ?? new Files(options.unsaved);
    this.environment = options.environment;
    this.exposePrivate = options.exposePrivate ?? false;
    this.debug = options.debug ?? false;
    this.importServices = importsServices(options);
    this.resources.addCaller(createdAt);
    const environment = this.environment === undefined ? null : escapePercent(this.environment);
    this.registry.parameters.set('kernel.environment', { value: literal(environment, NOWHERE), location: NOWHERE });
    this.registry.parameters.set('kernel.debug', { value: literal(this.debug, NOWHERE), location: NOWHERE });
  }

  readonly reflection = (): Reflection => {
    const { projectDir, options } = this;
    return (this.#reflection ??= new (lazy.reflection().Reflection)({
      projectDir,
      files: this.files,
      codes: this.codes,
      importModule: options.importModule,
      importServices: this.importServices,
      hasCaller: this.createdAt.file !== '',
    }));
  };

  readonly classInspector: ClassInspector = classInspectorOf(this, this.registry);

  readonly warn = (warning: Fault): void => this.warnings.add(warning);

  get formats(): Formats {
    return (this.#formats ??= new (lazy.formats().Formats)(
      (file, from) => this.reflection().importConfig(file, from),
      scriptHost(this),
      this.files,
    ));
  }

  get compilerInput(): CompilerInput {
    const { registry, projectDir, autoconfiguration, decorators, outputs, classInspector, reflection, warn } = this;
    return { registry, projectDir, autoconfiguration, decorators, outputs, classInspector, reflection, warn };
  }

  addPass(pass: UserPass): void {
    this.#passes.push(pass);
    // eslint-disable-next-line @typescript-eslint/unbound-method -- It is only traced to its file.
    this.resources.addCode(pass.pass.process, pass.location);
  }

  /** Whether code of the user's will look at the definitions, and may expect their classes to be the real ones. */
  get isExtended(): boolean {
    return this.#passes.length > 0 || this.hasScriptedExtension || this.decorators.size > 0;
  }

  /** Whether the caller is one of the user's passes, which the build is waiting for. */
  isInPass(): boolean {
    return this.#inPass.getStore() === true;
  }

  #takePass(stage: PassStage): UserPass | undefined {
    const [first] = this.#passes.filter((pass) => pass.stage === stage).sort((a, b) => b.priority - a.priority);
    this.#passes = this.#passes.filter((pass) => pass !== first);
    return first;
  }

  /** Loads the extensions and runs the passes. */
  async run(
    builder: ContainerBuilder,
    settle: () => Promise<void>,
    isolated: ExtensionHost['isolated'],
  ): Promise<Outcome> {
    const { registry, extensions, projectDir, reflection, warn } = this;
    const faults = new Faults();
    const resolveIds = (own: Registry): Promise<unknown> => lazy.ids().resolveOwnIds(own, reflection());
    try {
      await settle();
      this.phase = 'extensions';
      await lazy
        .extensions()
        .loadExtensions({ registry, extensions, projectDir, warn, isolated, resolveIds }, this.extensionConfigs);
      this.phase = 'passes';
      const takePass = (stage: PassStage): UserPass | undefined => this.#takePass(stage);
      const runPass = async ({ pass }: UserPass): Promise<void> => {
        try {
          await this.#inPass.run(true, () => pass.process(builder));
        } finally {
          // While it is on, every promise in the process is slower.
          this.#inPass.disable();
        }
        await settle();
      };
      const compiled = await lazy
        .pipeline()
        .compile({ ...this.compilerInput, takePass, runPass, exposePrivate: this.exposePrivate });
      for (const { stage, location } of this.#passes) {
        const message = `This pass was added after its stage, "${stage}", had run.`;
        compiled.compilation.faults.add({
          code: 'INVALID_PASS',
          message,
          location,
          hint: 'Add it before compiling, or from an extension.',
        });
      }
      return { faults: leadToUser(compiled.compilation.faults.all, this), compiled };
    } catch (error) {
      faults.absorb(explainCompilerError(error));
      return { faults: leadToUser(faults.all, this) };
    } finally {
      this.phase = 'done';
    }
  }

  /** Makes the paths in a build error relative to the project. */
  rebased(thrown: unknown): unknown {
    const error = explainCompilerError(thrown);
    return error instanceof BuildError ? new BuildError(error.found, this.projectDir) : error;
  }

  listResources(): Promise<CacheResource[]> {
    return this.resources.list(this.reflection(), this.registry, this.extensions);
  }
}
