import { isTypeScript } from '../../support/file-kinds.js';
import { creatorOf } from '../arguments/signatures.js';
import type { Compilation } from '../compilation.js';

/** A factory that is declared to return `Promise<T>` is taken for a `T` by autowiring and by tsc, so it is awaited. */
export async function inferAsyncFactories(compilation: Compilation): Promise<void> {
  const { registry, code, broken } = compilation;
  const subjects = [...registry.services.values()]
    .filter((spec) => spec.factory && spec.async === undefined && !spec.abstract && !broken.has(spec))
    .map((spec) => ({ spec, ...creatorOf(compilation, spec) }));
  // Plain JavaScript declares nothing, so it is not worth tracing or parsing.
  await code.trace(subjects.map((each) => each.code).filter((each) => each && isTypeScript(each.location.file)));
  for (const { spec, code: factory, member } of subjects) {
    const site = factory && compilation.reflection.siteOf(factory.value);
    if (!site || !(isTypeScript(site.module) || site.packageSpecifier !== undefined)) continue;
    if (compilation.reflection.signatureOf(factory.value, member)?.returnsPromise) spec.async = true;
  }
}
