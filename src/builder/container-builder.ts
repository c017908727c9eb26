import { assertDumpName } from '../codegen/dump-name.js';
import path from 'node:path';
import { Build, type Outcome } from './build.js';
import type { BuilderOptions } from './builder-options.js';
import type { CompilerPass } from './compiler-pass.js';
import type { ConfigFunction } from './configurator.js';
import type { Extension } from './extension.js';
import { lasting } from './lasting-files.js';
import { lazy } from './lazy-modules.js';
import type { Loader } from './loader.js';
import { loadFailed } from './load-faults.js';
import { RegistryEditor } from './registry-editor.js';
import { scriptHost } from './script-host.js';
import type { CacheResource } from '../cache/cache-resource.js';
import { writeAtomically } from '../cache/write-atomically.js';
import type { Plan } from '../compiler/plan.js';
import { userPass, type PassOptions } from '../compiler/user-passes.js';
import { isPlainObject } from '../runtime/plain-data.js';
import { callSite } from '../support/call-site.js';
import type { ExtensionBlock } from '../model/declarations.js';
import type { ClassInspector } from '../model/class-inspector.js';
import { namesCode, type Id, type WrittenId } from '../model/id.js';
import { Definition } from '../model/definition.js';
import { BuildError, fail, plainFault, type Fault } from '../support/fault.js';
import type { SourceLocation } from '../support/source-location.js';
import { givenPath } from '../support/given-path.js';
import { toPlain, toValue } from '../model/plain-value.js';
import type { Registry } from '../model/registry.js';
import { newSpec } from '../model/service-spec.js';
import { codeRef } from '../model/value.js';
import type { DumpOptions } from '../codegen/dump-options.js';
import type { ContainerFactory } from '../codegen/evaluate.js';
import type { Hook } from '../extension/load-extensions.js';
import type { FileLoader } from '../loader/file-loader.js';
import type { ImportOptions } from '../formats/script/configurator.js';
import { runConfig } from '../formats/script/run-script.js';
import type { Container, ContainerOptions } from '../runtime/container-types.js';
import type { Class } from '../runtime/service-id.js';
import type { TypeRef } from '../model/type-ref.js';
import { classInspectorOf } from './class-inspector.js';

/** An extension's builder: part of the same build, with definitions of its own. */
interface Isolation {
  readonly build: Build;
  readonly registry: Registry;
  readonly hook: Hook;
  /** How many blocks it has put before the application's, by extension. */
  readonly prepended: Map<unknown, number>;
  finished: boolean;
}

/** Collects services, parameters and extensions' config, and compiles them into a container. */
export class ContainerBuilder extends RegistryEditor {
  readonly projectDir: string;
  readonly environment: string | undefined;
  readonly debug: boolean;
  /** @internal */
  readonly build: Build;
  /** @internal */
  protected readonly registry: Registry;
  /** @internal */
  protected readonly classInspector: ClassInspector;
  readonly #isolation: Isolation | undefined;
  readonly #loads = new Set<Promise<void>>();
  #outcome: Promise<Outcome> | undefined;
  #factory: Promise<ContainerFactory> | undefined;

  constructor(options?: BuilderOptions);
  /** @internal */
  constructor(options: BuilderOptions, isolation: Isolation);
  constructor(options: BuilderOptions = {}, isolation?: Isolation) {
    super();
    this.#isolation = isolation;
    this.build = isolation?.build ?? new Build(options, callSite());
    this.registry = (isolation ?? this.build).registry;
    this.classInspector = isolation ? classInspectorOf(this.build, this.registry) : this.build.classInspector;
    ({ projectDir: this.projectDir, environment: this.environment, debug: this.debug } = this.build);
  }

  /** Loads a file, a folder or a glob, relative to `projectDir`. */
  async load(resource: string | URL, options: ImportOptions = {}): Promise<void> {
    const declaration = { ...options, resource: givenPath(resource, 'load()'), location: callSite() };
    await this.#enqueue((loader) => loader.import(declaration, this.projectDir));
  }

  /** Runs a config function as if it were a file's, which gives it `defaults()`, `resource()` and the like. */
  async configure(configure: ConfigFunction): Promise<void> {
    const declarations = await runConfig(configure, callSite().file, scriptHost(this.build)).catch(loadFailed);
    if (declarations) await this.#enqueue((loader) => loader.apply(declarations));
  }

  registerLoader(loader: Loader): this {
    this.assertOpen();
    this.build.formats.add(loader);
    // eslint-disable-next-line @typescript-eslint/unbound-method -- It is only traced to its file.
    this.build.resources.addCode(loader.load, callSite());
    return this;
  }

  registerExtension(extension: Extension): this {
    this.#assertExtensionsOpen(callSite());
    this.build.extensions.register(extension, callSite());
    this.build.hasScriptedExtension = true;
    return this;
  }

  /** Several files may list one extension, and a script may still register an instance of its own. */
  #addListedExtension(extension: Extension, location: SourceLocation): void {
    const { extensions } = this.build;
    if (extensions.all.some((each) => each.extension === extension)) return;
    this.#assertExtensionsOpen(location);
    extensions.register(extension, location, !isPlainObject(extension));
  }

  #assertExtensionsOpen(location: SourceLocation): void {
    this.assertOpen();
    if (this.build.phase !== 'collecting')
      this.#refuse(
        'It is too late to register an extension.',
        'Name it in the "requires" of the one that needs it.',
        location,
      );
  }

  hasExtension(alias: string): boolean {
    return this.build.extensions.has(alias);
  }

  /** The blocks stored for an extension so far, as they were written. */
  getExtensionConfig(alias: string): unknown[] {
    return this.build.extensions.find({ alias }, callSite()).blocks.map((block) => toPlain(block.config));
  }

  /** Stores a block before all the others, so that the application's own config wins over it. */
  prependExtensionConfig(alias: string, config: unknown): this {
    const location = callSite();
    const block = { target: { alias }, config: toValue(config ?? {}, location), location };
    this.#blocksFor(block).unshift(block);
    return this;
  }

  addCompilerPass(pass: CompilerPass, options: PassOptions = {}): this {
    this.assertOpen();
    this.build.addPass({ ...userPass(pass, options, callSite()), extension: this.registry.extension });
    return this;
  }

  /** Settings for every service of a class or an interface (`'./ports.ts#Handler'`) that has `autoconfigure` on. */
  registerForAutoconfiguration(type: Class | string | TypeRef): Definition {
    this.#assertRulesOpen();
    const spec = newSpec(callSite());
    this.build.autoconfiguration.push({ type: codeRef(type, spec.location), spec });
    return new Definition(spec, undefined, this.assertOpen);
  }

  /** Gives a meaning to a decorator made by `createDecorator()`. `method` is set when it is on a method, and `location` is where it stands. */
  registerDecorator<Args extends unknown[]>(
    decorator: (...args: Args) => unknown,
    handler: (definition: Definition, args: Args, method: string | undefined, location: SourceLocation) => void,
  ): this {
    this.#assertRulesOpen();
    this.build.decorators.set(decorator, [...(this.build.decorators.get(decorator) ?? []), handler]);
    this.build.resources.addCode(handler, callSite());
    return this;
  }

  /** Tells caches and `kiln dump --watch` of something else that the result depends on. */
  addResource(resource: CacheResource): this {
    this.assertOpen();
    this.build.resources.add(resource);
    lasting.declared?.add(resource.kind === 'file' ? path.resolve(resource.path) : JSON.stringify(resource));
    return this;
  }

  /** All that has shaped the result so far, for `ConfigCache`. */
  getResources(): Promise<CacheResource[]> {
    return this.build.listResources();
  }

  /** Adds a warning of your own. `kiln lint` shows it, and fails on it with `--strict`. */
  warn(warning: Pick<Fault, 'code' | 'message' | 'location' | 'hint'>): this {
    this.assertOpen();
    const { code, message, location, hint } = { ...warning };
    if (typeof code !== 'string' || typeof message !== 'string')
      fail('INVALID_ARGUMENT', 'A warning is an object with a "code" and a "message", both text.', callSite());
    this.build.warn({ code, message, location, hint });
    return this;
  }

  /** What is doubtful but not wrong: deprecations, unused services, ids defined twice. Complete once compiled. */
  getWarnings(): Fault[] {
    return this.build.warnings.all.map(plainFault);
  }

  /** A new container, in memory. */
  async compile(options: ContainerOptions = {}): Promise<Container> {
    const plan = await this.#plan();
    this.#factory ??= lazy.evaluate().evaluate(plan, this.build.reflection());
    const factory = await this.#factory.catch((error) => {
      throw this.build.rebased(error);
    });
    return factory({ ...options, projectDir: options.projectDir ?? this.projectDir });
  }

  /** Writes the container as a module, relative to `projectDir`: `.ts`; or `.mjs`, `.cjs` or `.js`, with declarations. */
  async dump(file: string | URL, options: DumpOptions = {}): Promise<void> {
    writeAtomically(await this.render(givenPath(file, 'dump()'), options));
  }

  /** @internal The files of a dump, not yet written. */
  async render(file: string, options: DumpOptions = {}): Promise<Map<string, string>> {
    const { render } = lazy.render();
    assertDumpName(file);
    this.build.outputs.add(file);
    const plan = await this.#plan();
    const { reachOptionCode, warnOfBuilderImports } = lazy.bundleCode();
    await reachOptionCode(plan, this.build);
    const { reflection, warn } = this.build;
    const files = await render(plan, path.resolve(this.projectDir, file), reflection(), options, warn).catch(
      (error) => {
        throw this.build.rebased(error);
      },
    );
    await warnOfBuilderImports(plan, this.build);
    return files;
  }

  /** @internal Runs the passes, once, and gives their faults instead of throwing them. */
  inspect(): Promise<Outcome> {
    if (this.#isolation) this.#refuse('An extension cannot compile.', 'Leave that to the application.');
    if (this.build.isInPass())
      this.#refuse('A compiler pass cannot compile or dump.', 'Leave that to the application.');
    return (this.#outcome ??= this.build.run(
      this,
      () => this.#settle(),
      (registry, hook, work) => this.#isolated(registry, hook, work),
    ));
  }

  async #plan(): Promise<Plan> {
    const { faults, compiled } = await this.inspect();
    if (faults.length > 0 || !compiled) throw new BuildError(faults, this.projectDir);
    return compiled.plan;
  }

  async #isolated(registry: Registry, hook: Hook, work: (builder: ContainerBuilder) => unknown): Promise<void> {
    const isolation = { build: this.build, registry, hook, prepended: new Map(), finished: false };
    const builder = new ContainerBuilder({}, isolation);
    try {
      await work(builder);
      await builder.#settle();
    } finally {
      isolation.finished = true;
    }
  }

  /** Loads run one after another, awaited or not, so that their order is the order of the calls. */
  async #enqueue(work: (loader: FileLoader) => Promise<void>): Promise<void> {
    this.assertOpen();
    const { build, registry } = this;
    const loader = new (lazy.loader().FileLoader)({
      ...build,
      registry,
      formats: build.formats,
      track: (resource) => build.resources.add(resource),
      hasExtension: (alias) => this.hasExtension(alias),
      addExtension: (extension, location) => this.#addListedExtension(extension as Extension, location),
      addExtensionBlock: (block) => {
        // It throws, so that the loader decides whether an unknown extension is a fault of its own.
        build.extensions.find(block.target, block.location);
        this.addExtensionBlock(block);
      },
      callBuilder: (call) => call.run(this),
    });
    const load = Promise.allSettled(this.#loads).then(() => work(loader));
    this.#loads.add(load);
    try {
      await load;
    } catch (error) {
      loadFailed(build.rebased(error));
    } finally {
      this.#loads.delete(load);
    }
  }

  async #settle(): Promise<void> {
    while (this.#loads.size > 0) await Promise.all(this.#loads);
  }

  /** @internal */
  protected idOf(id: WrittenId, location?: SourceLocation): Id {
    const isUnresolved = namesCode(id) && !this.registry.has(id);
    return isUnresolved
      ? lazy.ids().findId(id, location ?? callSite(), this.build.reflection(), this.registry)
      : this.registry.identify(id);
  }

  /** @internal */
  protected addExtensionBlock(block: ExtensionBlock): void {
    const blocks = this.#blocksFor(block);
    const prepended = this.#isolation?.prepended;
    const position = prepended ? (prepended.get(blocks) ?? 0) : blocks.length;
    blocks.splice(position, 0, block);
    prepended?.set(blocks, position + 1);
  }

  #blocksFor({ target, location }: ExtensionBlock): ExtensionBlock[] {
    this.assertOpen();
    if (this.build.phase !== 'collecting' && this.#isolation?.hook !== 'prepend') {
      this.#refuse(
        'It is too late to configure an extension.',
        "Do it before compiling, or in an extension's prepend().",
        location,
      );
    }
    try {
      return this.build.extensions.find(target, location).blocks;
    } catch (error) {
      return loadFailed(error) ?? [];
    }
  }

  #assertRulesOpen(): void {
    this.assertOpen();
    if (this.build.phase === 'passes')
      this.#refuse('It is too late to add a rule.', "Do it before compiling, or in an extension's load().");
  }

  /** @internal */
  protected readonly assertOpen = (): void => {
    if (this.build.phase === 'done')
      this.#refuse(
        'This builder has compiled, and can no longer be changed.',
        'Make the change first, or in a compiler pass.',
      );
    if (this.#isolation?.finished)
      this.#refuse(
        "This extension's builder is closed.",
        'Await all that load() starts. In a pass, use the builder that it is given.',
      );
  };

  #refuse(message: string, hint: string, location = callSite()): never {
    throw new BuildError([{ code: 'BUILDER_FROZEN', message, location, hint }], this.projectDir);
  }
}
