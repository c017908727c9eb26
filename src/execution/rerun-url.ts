// Node runs an ES module once per URL. A config file that has changed is imported under a new one, whose query also
// tells the resolve hook which of its imports have changed.
import { pathToFileURL } from 'node:url';

export interface Rerun {
  readonly version: string;
  /** The imported files that run again too. */
  readonly changed: readonly string[];
}

export function rerunQuery({ version, changed }: Rerun): string {
  const query = new URLSearchParams({ kiln: version });
  for (const file of changed) query.append('changed', pathToFileURL(file).href);
  return `?${query.toString()}`;
}

/** Hands an importer's query on to the imports that it lists. */
export function urlForImporter(url: string, importer: string): string {
  if (!importer.includes('?kiln=')) return url;
  const { search, searchParams } = new URL(importer);
  return searchParams.getAll('changed').includes(url) ? url + search : url;
}
