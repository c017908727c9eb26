import type { Lifetime } from '../runtime/blueprint.js';
import { didYouMean } from '../runtime/suggest.js';
import { fail } from '../support/fault.js';
import type { SourceLocation } from '../support/source-location.js';
import type { Located } from './value.js';

const LIFETIMES: readonly Lifetime[] = ['singleton', 'scoped', 'transient'];
/** The settings that are no level of scope. */
export const LIFETIME_WORDS: readonly string[] = [...LIFETIMES, 'auto'];

/** A `Lifetime`, `auto`, or one of the config's `scopes`. */
export type LifetimeSetting = Lifetime | 'auto' | (string & Record<never, never>);

/** One list of levels, the outermost first. */
export interface ScopeLevels extends Located {
  readonly names: readonly string[];
}

/** Whether a word can name a level. One that is close to a lifetime is more likely a slip. */
export function isLevelName(word: unknown): word is string {
  return (
    typeof word === 'string' &&
    /^[a-z][\w-]*$/i.test(word) &&
    !LIFETIME_WORDS.includes(word) &&
    didYouMean(word, LIFETIMES) === undefined
  );
}

export function levelIn(lifetime: string | undefined): string | undefined {
  return lifetime === undefined || LIFETIME_WORDS.includes(lifetime) ? undefined : lifetime;
}

export function toLifetime(
  lifetime: string,
  location: SourceLocation,
): { lifetime: string; lifetimeAt: SourceLocation } {
  if (LIFETIME_WORDS.includes(lifetime) || isLevelName(lifetime)) return { lifetime, lifetimeAt: location };
  const hint = `Use one of: ${LIFETIME_WORDS.join(', ')}; or a level from "scopes".`;
  return fail('INVALID_DEFINITION', `"${String(lifetime)}" is not a lifetime.`, location, hint);
}

export function toScopeLevels(names: readonly unknown[], location: SourceLocation): ScopeLevels {
  const wrong = names.findIndex((name, at) => !isLevelName(name) || names.indexOf(name) < at);
  if (wrong < 0) return { names: names as readonly string[], location };
  const hint = `List each level once, the outermost first: [tenant, connection]. A name is one word, unlike ${LIFETIME_WORDS.join(', ')}.`;
  return fail('INVALID_VALUE', `${JSON.stringify(names[wrong])} cannot name a level of scope here.`, location, hint);
}
