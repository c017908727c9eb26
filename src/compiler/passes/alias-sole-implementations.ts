import { inBatches } from '../../analysis/batches.js';
import type { Compilation } from '../compilation.js';

/** Lets `@./ports.ts#Mailer`, and decorating it, work without an alias when just one service is a Mailer. */
export function aliasSoleImplementations({ registry, reflection, types }: Compilation): void {
  const open = [...registry.typeIds].filter(([id, { parameter }]) => parameter === undefined && !registry.has(id));
  if (open.length === 0) return;
  const { index } = types;
  const found = inBatches(open, ([, { key }]) => {
    const type = reflection.analysis.typeOfKey(key);
    const all = type ? index.candidatesFor(type.present()) : [];
    return all.length > 1 ? all.filter(({ offer }) => offer.isStated()) : all;
  });
  for (const [at, [id]] of open.entries()) {
    const [only, other] = found[at]!;
    if (!only || other) continue;
    const { location } = registry.services.get(only.id)!;
    registry.setAlias(id, { target: { id: only.id, location }, location });
  }
  index.addIds(open.flatMap(([id]) => (registry.has(id) ? id : [])));
}
