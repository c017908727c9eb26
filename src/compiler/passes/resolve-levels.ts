import { quote } from '../../model/id.js';
import { levelIn, LIFETIME_WORDS } from '../../model/lifetime.js';
import { didYouMean } from '../../runtime/suggest.js';
import { formatLocation } from '../../support/fault-report.js';
import type { Compilation } from '../compilation.js';

/** Puts the levels of scope in order, and checks that each lifetime is one. A bundle may list only those that it uses. */
export function resolveLevels(compilation: Compilation): void {
  const { registry, faults, broken, input } = compilation;
  const [whole, ...parts] = registry.scopes.toSorted((a, b) => b.names.length - a.names.length);
  const levels = (compilation.levels = whole?.names ?? []);
  for (const { names, location } of parts) {
    if (levels.filter((level) => names.includes(level)).join() === names.join()) continue;
    faults.add({
      code: 'INVALID_VALUE',
      message: `The scopes [${names.join(', ')}] do not agree with [${levels.join(', ')}], at ${formatLocation(whole!.location, input.projectDir)}.`,
      location,
      hint: 'Write one list that has every level, in an order that agrees with each of the others.',
    });
  }

  const known = [...LIFETIME_WORDS, ...registry.scopes.flatMap(({ names }) => names)];
  const reported = new Set<unknown>();
  for (const [id, spec] of registry.services) {
    const level = levelIn(spec.lifetime);
    if (level === undefined || known.includes(level)) continue;
    const location = spec.lifetimeAt ?? spec.location;
    const hint = didYouMean(level, known) ?? `Use one of: ${known.join(', ')}. Or add the level: "scopes: [${level}]".`;
    if (reported.has(location)) broken.add(spec);
    else
      compilation.reject(id, spec, 'INVALID_VALUE', `has the lifetime ${quote(level)}, which is not defined`, {
        location,
        hint,
      });
    reported.add(location);
  }
}
