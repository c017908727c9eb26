import type { OptionSpec, SpecOf } from './option-spec.js';

/** The member of an object that a written key stands for. */
export interface KeyTarget {
  readonly name: string;
  readonly member: OptionSpec;
  /** The key gives one item of the member, or several. */
  readonly singular: boolean;
}

const targetsBySpec = new WeakMap<OptionSpec, ReadonlyMap<string, KeyTarget>>();

/** Every key that may be written in an object: names, singulars, and both with dashes. */
export function keysOf(spec: SpecOf<'object'>): ReadonlyMap<string, KeyTarget> {
  const known = targetsBySpec.get(spec);
  if (known) return known;
  const targets = new Map<string, KeyTarget>();
  const offer = (key: string | undefined, target: KeyTarget): void => {
    if (key !== undefined && !targets.has(key)) targets.set(key, target);
  };
  for (const [name, member] of spec.members) offer(name, { name, member, singular: false });
  for (const [name, member] of spec.members) offer(member.singular, { name, member, singular: true });
  if (!spec.keepDashes) for (const [key, target] of [...targets]) offer(withDashes(key), target);
  targetsBySpec.set(spec, targets);
  return targets;
}

/** `cache-dir` for both `cache_dir` and `cacheDir`. */
export function withDashes(name: string): string {
  if (name.includes('_')) return name.replaceAll('_', '-');
  return name.replace(/(?<=[a-z\d])[A-Z]+/g, (capitals) => `-${capitals.toLowerCase()}`);
}

/** A key that has both dashes and underscores is taken to mean them. */
export function withUnderscores(key: string): string {
  return key.includes('_') ? key : key.replaceAll('-', '_');
}
