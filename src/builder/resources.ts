import type { CacheResource } from '../cache/cache-resource.js';
import { Faults } from '../support/fault.js';
import type { Registry } from '../model/registry.js';
import type { SourceLocation } from '../support/source-location.js';
import type { ExtensionRegistry } from '../extension/extension-registry.js';
import type { Extension } from './extension.js';
import { lazy } from './lazy-modules.js';
import { readSchemas } from '../extension/xsd-sources.js';
import type { Reflection } from '../execution/reflection.js';

/** All that shaped a build. Code is traced to its files only when somebody asks. */
export class Resources {
  readonly #tracked = new Map<string, CacheResource>();
  readonly #code = new Map<unknown, SourceLocation>();
  readonly #callers: SourceLocation[] = [];

  add(resource: CacheResource): void {
    this.#tracked.set(JSON.stringify(resource), resource);
  }

  /** A function of the user's that runs during the build. */
  addCode(code: unknown, from: SourceLocation): void {
    this.#code.set(code, from);
    this.addCaller(from);
  }

  addCaller(location: SourceLocation): void {
    this.#callers.push(location);
  }

  async list(reflection: Reflection, registry: Registry, extensions: ExtensionRegistry): Promise<CacheResource[]> {
    const places: SourceLocation[] = [...this.#callers];
    for (const { extension, location, blocks } of extensions.all) {
      // eslint-disable-next-line @typescript-eslint/unbound-method -- It is only traced to its file.
      this.#code.set(extension.constructor, location).set(extension.load, location);
      places.push(location);
      for (const block of blocks) places.push(block.location);
      for (const file of schemaFiles(extension)) this.add({ kind: 'file', path: file });
    }
    for (const holders of [
      registry.services.values(),
      registry.aliases.values(),
      registry.parameters.values(),
      registry.discarded,
    ]) {
      for (const { location } of holders) places.push(location);
    }
    const uses = Array.from(this.#code, ([value, location]) => ({ code: reflection.codes.of(value), location }));
    await reflection.tracer.trace(uses);
    const { filesRun, filesUsed, surroundings } = lazy.filesUsed();
    const { ranFromOlderText } = require('../execution/run-texts.js') as typeof import('../execution/run-texts.js');
    const files = new Set([
      ...places.map(({ file }) => file),
      ...uses.map(({ code }) => reflection.tracer.fileOf(code) ?? ''),
    ]);
    const scripts = [...files].filter((file) => /\.[cm]?[jt]sx?$/.test(file));
    const used = [...scripts, ...filesUsed(reflection, scripts)];
    for (const file of used) this.add({ kind: 'file', path: file });
    for (const resource of surroundings(reflection, used)) this.add(resource);
    // No checker has this type, so a cache that was built from a module's older text is never taken for fresh.
    const outdated = reflection.options.importModule
      ? []
      : ranFromOlderText(reflection.project, filesRun(reflection), reflection.scripts);
    if (outdated.length > 0) this.add({ kind: 'custom', type: 'kiln.outdated_module' });
    return [...this.#tracked.values()];
  }
}

/** A schema that cannot be read fails the build that needs it, so there is no cache to keep fresh. */
function schemaFiles({ xsd, alias }: Extension): string[] {
  const schemas = xsd && new Faults().attempt(() => readSchemas(xsd, alias, undefined));
  return schemas ? schemas.files.map(({ source }) => source.file) : [];
}
