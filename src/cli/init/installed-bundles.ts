import path from 'node:path';
import { inBatches } from '../../analysis/batches.js';
import type { Extension } from '../../builder/extension.js';
import { Reflection } from '../../execution/reflection.js';
import { importExtension } from '../../loader/registrations.js';
import { NOWHERE } from '../../support/source-location.js';

/** The dependencies that `extensions` can name, each with its extension. */
export async function installedBundles(dependencies: readonly string[]): Promise<Map<string, Extension>> {
  const reflection = new Reflection({ projectDir: path.resolve() });
  const bundles = new Map<string, Extension>();
  const entries = inBatches(dependencies, (name) =>
    reflection.loader.siteNamed({ reference: `${name}/extension`, location: NOWHERE }),
  );
  for (const [at, name] of dependencies.entries()) {
    const entry = entries[at];
    // Other libraries have an entry of this name too, and those are not to be run.
    if (!entry || !reflection.project.mentions(entry.module, 'kiln-di')) continue;
    const extension = await importExtension({ reference: name, location: NOWHERE }, reflection).catch(() => undefined);
    if (typeof (extension as Partial<Extension> | undefined)?.load === 'function')
      bundles.set(name, extension as Extension);
  }
  return bundles;
}
