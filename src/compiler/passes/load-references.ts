import { loadType } from '../../execution/ids.js';
import { NamedCode } from '../../model/named-code.js';
import type { Compilation } from '../compilation.js';

/** Loads the functions, constants and class ids that definitions name, so that later passes need not wait. */
export async function loadReferences({ registry, code, ids, faults, reflection }: Compilation): Promise<void> {
  const named = NamedCode.in(registry);
  await code.load(named.values);
  await ids.settle(named.ids);
  // A proxy stands in for the whole service, so the interface that `lazy` names only has to exist.
  for (const { lazyInterface } of registry.services.values())
    if (lazyInterface?.kind === 'named')
      await loadType(lazyInterface, reflection).catch((error) => faults.absorb(error));
}
