import type { OptionContext } from '../options/process-options.js';
import { envTypesOf, processorTypes } from '../model/env-types.js';
import { failedIn, Faults, type Fault } from '../support/fault.js';
import { ParameterResolver } from '../model/parameter-resolver.js';
import { toPlain } from '../model/plain-value.js';
import { Registry } from '../model/registry.js';
import type { SourceLocation } from '../support/source-location.js';
import { literal, type Value } from '../model/value.js';
import { quote, type Id } from '../model/id.js';
import type { ExtensionRegistry, RegisteredExtension } from './extension-registry.js';
import { optionContexts, processConfigs, processedConfigs, type BaseExtension } from './extension.js';

export type Hook = 'prepend' | 'load';

export interface ExtensionHost {
  readonly registry: Registry;
  readonly extensions: ExtensionRegistry;
  readonly projectDir: string;
  warn(warning: Fault): void;
  /** Turns the ids that name code into those that can be compared. */
  resolveIds(registry: Registry): Promise<unknown>;
  /** Runs `work` with a builder over `registry`, waits for what it loads, and then closes that builder. */
  isolated(registry: Registry, hook: Hook, work: (builder: unknown) => unknown): Promise<void>;
}

/** What an extension was given, kept for `kiln config`. */
export interface LoadedConfig {
  readonly configs: unknown[];
  readonly context: OptionContext;
}

/** Runs every `prepend`, then every `load`, each on an empty builder whose definitions are merged when it is done. */
export async function loadExtensions(host: ExtensionHost, given: Map<string, LoadedConfig>): Promise<void> {
  const { registry, extensions } = host;
  const ordered = extensions.inLoadOrder();
  if (ordered.length === 0) return;
  await host.resolveIds(registry);
  const application = {
    entries: new Set([...registry.services.values(), ...registry.aliases.values()]),
    parameters: new Set(registry.parameters.keys()),
  };
  const isApplications = (id: Id): boolean =>
    application.entries.has((registry.services.get(id) ?? registry.aliases.get(id))!);
  const faults = new Faults();
  const authors = new Map<Id, BaseExtension>();

  async function run(
    { extension, location }: RegisteredExtension,
    hook: Hook,
    work: (builder: unknown) => unknown,
  ): Promise<void> {
    const own = new Registry(registry.codes, registry.parameters);
    own.extension = extension.alias;
    try {
      await host.isolated(own, hook, work);
      await host.resolveIds(own);
      // What the extension has read may be a class that the application gave as a value.
      if (registry.codes.hasRead) await host.resolveIds(registry);
    } catch (error) {
      return faults.absorb(
        failedIn('EXTENSION_FAILED', `The ${hook}() of extension "${extension.alias}"`, error, location),
      );
    }
    for (const [name, parameter] of own.parameters)
      if (!application.parameters.has(name)) registry.parameters.set(name, parameter);
    for (const [id, type] of own.typeIds) registry.typeIds.set(id, type);
    for (const [id, alias] of own.aliases) if (!isApplications(id)) registry.setAlias(id, alias);
    for (const [id, spec] of own.services) {
      if (isApplications(id)) {
        registry.discarded.push(spec);
        continue;
      }
      const earlier = authors.get(id);
      if (earlier && !mayReplace(extension, earlier)) host.warn(duplicateId(id, spec.location, extension, earlier));
      authors.set(id, extension);
      registry.setService(id, spec);
    }
    registry.scans.push(...own.scans);
    for (const spec of own.discarded) registry.discarded.push(spec);
  }

  for (const registered of ordered) {
    if (registered.extension.prepend)
      await run(registered, 'prepend', (builder) => registered.extension.prepend!(builder));
  }
  for (const fault of await xsdFaults(ordered)) faults.add(fault);
  for (const registered of ordered) {
    const { extension } = registered;
    await run(registered, 'load', async (builder) => {
      const config = configOf(host, registered);
      given.set(extension.alias, config);
      optionContexts.set(extension, config.context);
      processedConfigs.delete(extension);
      await extension.load(config.configs, builder);
      // A mistake in a block is one, whether or not load() had a use for the block.
      if (extension.configuration && registered.blocks.length > 0 && !processedConfigs.has(extension))
        processConfigs(extension, extension.configuration, configOf(host, registered).configs);
    });
  }
  faults.throwIfAny();
}

function mayReplace(later: BaseExtension, earlier: BaseExtension): boolean {
  const isEarlier = (required: string | (new () => BaseExtension)): boolean =>
    typeof required === 'string' ? required === earlier.alias : earlier instanceof required;
  return later === earlier || (later.requires ?? []).some(isEarlier);
}

function duplicateId(id: Id, location: SourceLocation, later: BaseExtension, earlier: BaseExtension): Fault {
  const message = `Service ${quote(id)} of extension "${later.alias}" replaces that of "${earlier.alias}".`;
  const hint = `Rename one. To override on purpose, put "${earlier.alias}" in the "requires" of "${later.alias}".`;
  return { code: 'DUPLICATE_ID', message, location, hint };
}

function configOf(host: ExtensionHost, { extension: { alias }, blocks, location }: RegisteredExtension): LoadedConfig {
  const warn = (warning: Fault): void => host.warn(warning);
  const parameters = new ParameterResolver(host.registry.parameters, host.projectDir, warn);
  const expand = (value: Value): unknown => toPlain(parameters.expand(value, `The config of "${alias}"`));
  const processors = processorTypes(host.registry.services.values());
  const context: OptionContext = {
    root: alias,
    envTypes: (expression) => envTypesOf(expression, processors),
    expand: (text) => expand(literal(text, location)),
    warn,
    location,
  };
  return {
    configs: expand({ kind: 'list', items: blocks.map((block) => block.config), location }) as unknown[],
    context,
  };
}

async function xsdFaults(extensions: readonly RegisteredExtension[]): Promise<Fault[]> {
  const checks = extensions.flatMap(({ extension: { xsd, alias }, blocks }) => {
    const fragments = blocks.flatMap((block) => block.xml ?? []);
    return xsd && fragments.length > 0 ? { xsd, alias, fragments } : [];
  });
  if (checks.length === 0) return [];
  return (require('./validate-xsd.js') as typeof import('./validate-xsd.js')).validateXsd(checks);
}
