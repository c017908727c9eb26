import { reference } from '../../model/value.js';
import { rewriteSpec } from '../../model/walk-values.js';
import type { Compilation } from '../compilation.js';
import { servicesIn } from '../parse-expression.js';

/** Gives each `service()` of an expression a reference, which the later passes treat as any other. */
export function findExpressionServices({ registry }: Compilation): void {
  for (const spec of registry.services.values()) {
    rewriteSpec(spec, (value) => {
      if (value.kind !== 'expression' || value.services) return value;
      const { source, location } = value;
      const keys = new Set(servicesIn(source, location));
      return { ...value, services: Array.from(keys, (key) => ({ key, value: reference(key, location), location })) };
    });
  }
}
