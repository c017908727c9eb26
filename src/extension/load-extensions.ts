import { failedIn, Faults, type Fault } from '../support/fault.js';
import { Registry } from '../model/registry.js';
import type { Id } from '../model/id.js';
import { Authorship } from './authorship.js';
import { configOf, prependContextOf, type ConfigHost, type LoadedConfig } from './extension-config.js';
import type { ExtensionRegistry, RegisteredExtension } from './extension-registry.js';
import { optionContexts, processConfigs, processedConfigs, type BaseExtension } from './extension.js';

export type { LoadedConfig };

export type Hook = 'prepend' | 'load';

export interface ExtensionHost extends ConfigHost {
  readonly extensions: ExtensionRegistry;
  /** Turns the ids that name code into those that can be compared. */
  resolveIds(registry: Registry): Promise<unknown>;
  /** Runs `work` with a builder over `registry`, waits for what it loads, and then closes that builder. */
  isolated(registry: Registry, hook: Hook, work: (builder: unknown) => unknown): Promise<void>;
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
  const failures: [Fault, BaseExtension?][] = [];
  const authorship = new Authorship((warning) => host.warn(warning));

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
      const { found } = failedIn(
        'EXTENSION_FAILED',
        `The ${hook}() of extension "${extension.alias}"`,
        error,
        location,
      );
      for (const fault of found) failures.push([fault, hook === 'load' ? extension : undefined]);
      return;
    }
    for (const [name, parameter] of own.parameters) {
      if (application.parameters.has(name) || registry.parameters.get(name) === parameter) continue;
      authorship.noteParameter(extension, name, parameter);
      registry.parameters.set(name, parameter);
    }
    for (const [id, type] of own.typeIds) registry.typeIds.set(id, type);
    for (const [id, alias] of own.aliases) {
      if (isApplications(id)) continue;
      authorship.noteId(extension, id, alias);
      registry.setAlias(id, alias);
    }
    for (const [id, spec] of own.services) {
      if (isApplications(id)) {
        registry.discarded.push(spec);
        continue;
      }
      authorship.noteId(extension, id, spec);
      registry.setService(id, spec);
    }
    registry.scopes.push(...own.scopes);
    registry.scans.push(...own.scans);
    for (const spec of own.discarded) registry.discarded.push(spec);
  }

  for (const registered of ordered) {
    if (!registered.extension.prepend) continue;
    optionContexts.set(registered.extension, prependContextOf(host, registered));
    await run(registered, 'prepend', (builder) => registered.extension.prepend!(builder));
  }
  for (const fault of await xsdFaults(ordered)) failures.push([fault]);
  for (const waiting = new Set(ordered); waiting.size > 0;) {
    const registered = nextToLoad(host, waiting);
    const { extension } = registered;
    waiting.delete(registered);
    await run(registered, 'load', async (builder) => {
      const config = configOf(host, registered);
      given.set(extension.alias, config);
      optionContexts.set(extension, config.context);
      processedConfigs.delete(extension);
      await extension.load(config.configs, builder);
      // A mistake in a block is one, whether or not load() had a use for the block.
      if (extension.configuration && registered.blocks.length > 0 && !processedConfigs.has(extension))
        processConfigs(extension, configOf(host, registered).configs);
    });
  }
  const faults = new Faults();
  for (const [fault, extension] of failures) faults.add(extension ? authorship.explain(fault, extension) : fault);
  faults.throwIfAny();
}

/** The first that can load. One whose blocks use a parameter that is not yet set waits, since another may set it. */
function nextToLoad(host: ExtensionHost, waiting: ReadonlySet<RegisteredExtension>): RegisteredExtension {
  const quiet = { ...host, warn: () => undefined };
  const hasParameters = (registered: RegisteredExtension): boolean => {
    const faults = new Faults();
    faults.attempt(() => configOf(quiet, registered));
    return faults.all.every(({ code }) => code !== 'PARAMETER_NOT_FOUND');
  };
  const free = [...waiting].filter((each) => !host.extensions.before(each).some((other) => waiting.has(other)));
  return (free.length > 1 ? free.find(hasParameters) : undefined) ?? free[0]!;
}

async function xsdFaults(extensions: readonly RegisteredExtension[]): Promise<Fault[]> {
  const checks = extensions.flatMap(({ extension: { xsd, alias }, blocks }) => {
    const fragments = blocks.flatMap((block) => block.xml ?? []);
    return xsd && fragments.length > 0 ? { xsd, alias, fragments } : [];
  });
  if (checks.length === 0) return [];
  return (require('./validate-xsd.js') as typeof import('./validate-xsd.js')).validateXsd(checks);
}
