import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ConfigCache, type ConfigCacheOptions } from '../cache/config-cache.js';
import { writeFailed } from '../cache/write-atomically.js';
import type { ContainerBuilder } from './container-builder.js';
import { callSite } from '../support/call-site.js';
import { CLOCK_TICK_MS } from '../support/clock-tick.js';
import { fail } from '../support/fault.js';
import { projectDirOf } from '../support/given-path.js';
import type { SourceLocation } from '../support/source-location.js';
import { importDump, PLAIN_MARK } from './import-dump.js';
import { isDeclarationFile, isTypeScript } from '../support/file-kinds.js';
import type { Container, ContainerOptions } from '../runtime/index.js';

export interface LoadContainerOptions extends ContainerOptions, ConfigCacheOptions {
  /** Called only when the cache is not fresh. */
  readonly build: () => ContainerBuilder | Promise<ContainerBuilder>;
  /** Where the dump is kept, relative to `projectDir`. Each environment needs its own. */
  readonly cacheFile: string;
  /** Whether to check the cache against all that it was built from. By default, unless `NODE_ENV` is `production`. */
  readonly debug?: boolean;
  /** Imports the dump, for hosts that run modules themselves. As the builder's option of this name. */
  readonly importModule?: (file: string) => unknown;
}

/** Creates a container from a cached dump, which is first built if it is missing or stale. */
export async function loadContainer<Loaded = Container>(options: LoadContainerOptions): Promise<Loaded> {
  const caller = callSite();
  if (typeof options?.build !== 'function' || typeof options.cacheFile !== 'string' || options.cacheFile === '') {
    const hint = "loadContainer({ build: () => builder, cacheFile: 'var/container.mjs' })";
    fail('INVALID_ARGUMENT', 'loadContainer() needs a "build" function and a "cacheFile" path.', caller, hint);
  }
  const { build, cacheFile, debug = process.env.NODE_ENV !== 'production', checkers, importModule, ...rest } = options;
  const projectDir = projectDirOf(rest);
  const cache = new ConfigCache(path.resolve(projectDir, cacheFile), debug, { checkers });
  if (!cache.isFresh()) await rebuild(cache, build, caller);

  const { createContainer } = await importDump(cache.path, { projectDir, importModule });
  if (typeof createContainer !== 'function') {
    const hint = 'Delete it, or choose another "cacheFile".';
    fail('INVALID_CACHE', `"${cacheFile}" is not a dumped container.`, caller, hint);
  }
  return (createContainer as (options: ContainerOptions) => Loaded)({ ...rest, projectDir });
}

async function rebuild(
  cache: ConfigCache,
  build: LoadContainerOptions['build'],
  caller: SourceLocation,
): Promise<void> {
  try {
    // Made now, or it would count as a change to its parent during the build.
    fs.mkdirSync(path.dirname(cache.path), { recursive: true });
  } catch (error) {
    throw writeFailed(cache.path, error);
  }
  // After the wait, a change is stamped later than `startedAt` if the build can have missed it.
  const startedAt = Date.now() + 1;
  if (cache.debug) await sleep(CLOCK_TICK_MS);

  const builder = await build();
  if (typeof builder?.render !== 'function') {
    fail('INVALID_ARGUMENT', 'The "build" function of loadContainer() must return a ContainerBuilder.');
  }
  const companions = new Map(await builder.render(cache.path));
  const dump = companions.get(cache.path)!;
  companions.delete(cache.path);

  const inputs = (await builder.getResources()).flatMap((resource) => (resource.kind === 'file' ? resource.path : []));
  const isPlain = [cache.path, ...inputs].every((file) => !isTypeScript(file) || isDeclarationFile(file));
  // It holds `build` or chooses it, and may hand it whatever it imports.
  builder.build.resources.addCaller(caller);
  const resources = cache.debug ? await builder.getResources() : [];
  cache.write(isPlain ? dump + PLAIN_MARK : dump, resources, { startedAt, companions });
}
