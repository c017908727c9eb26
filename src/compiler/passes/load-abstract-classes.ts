import type { CodeRef } from '../../model/value.js';
import { visitSpec } from '../../model/walk-values.js';
import type { Compilation } from '../compilation.js';

/** An override may name the abstract class that a service was autowired for, unless that class cannot be had. */
export function loadAbstractClasses({ registry, code }: Compilation): Promise<void> {
  const wanted: CodeRef[] = [];
  for (const spec of registry.services.values())
    visitSpec(
      spec,
      (value) => value.kind === 'reference' && value.autowired?.wantedAs && wanted.push(value.autowired.wantedAs),
    );
  return code.load(wanted);
}
