import { readFile } from 'node:fs/promises';
import { ConfigCache, type ContainerBuilder } from 'kiln-di';
import type { RouteTable } from './route.js';

/** The checked route table. It calls `build` only when something that shaped the cached one has changed. */
export async function loadRouteTable(cacheFile: string, build: () => Promise<ContainerBuilder>): Promise<RouteTable> {
  const cache = new ConfigCache(cacheFile, true);
  if (!cache.isFresh()) {
    const startedAt = Date.now();
    const builder = await build();
    await using container = await builder.compile();
    const table = JSON.stringify(container.getParameter('routing.routes'), null, 2);
    cache.write(table, await builder.getResources(), { startedAt });
  }
  return JSON.parse(await readFile(cache.path, 'utf8'));
}
