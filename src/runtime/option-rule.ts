import { copyData, isPlainObject, setOwn } from './plain-data.js';

/** What an extension's option asks of a value that is known only at run time. Plain JSON, so that it can be dumped. */
export type OptionRule = Bounds & { readonly nullable?: boolean } & (
    | { readonly type: 'string' | 'scalar' | 'boolean' | 'integer' | 'float' | 'variable' }
    | { readonly type: 'enum'; readonly values: readonly (string | number | boolean | null)[] }
    | { readonly type: 'list' | 'map'; readonly item: OptionRule }
    | { readonly type: 'object'; readonly members: readonly MemberRule[]; readonly extraKeys?: 'keep' | 'remove' }
  );

/** `min` and `max` bound a number, the length of a string, or the size of a list or map. */
export interface Bounds {
  readonly notEmpty?: boolean;
  readonly min?: number;
  readonly max?: number;
}

export interface MemberRule {
  readonly name: string;
  readonly rule: OptionRule;
  readonly required?: boolean;
  readonly default?: unknown;
}

/** Returns `value` with its defaults filled in, or calls `refuse` with what was expected. Never quotes the value. */
export function applyRule(rule: OptionRule, value: unknown, refuse: (expected: string) => never): unknown {
  const checked = value === null && rule.nullable ? value : applyType(rule, value, refuse);
  const unmet = unmetBound(rule, checked);
  return unmet === undefined ? checked : refuse(unmet);
}

/** What a value of the right type should have been, if it is out of bounds. */
export function unmetBound({ notEmpty, min, max }: Bounds, value: unknown): string | undefined {
  if (notEmpty && (value === null || (typeof value !== 'number' && measure(value)?.size === 0))) {
    return 'a value that is not empty';
  }
  const measured = min === undefined && max === undefined ? undefined : measure(value);
  if (!measured) return undefined;
  if (min !== undefined && measured.size < min) return measured.describe(`at least ${min}`);
  if (max !== undefined && measured.size > max) return measured.describe(`at most ${max}`);
  return undefined;
}

function measure(value: unknown): { size: number; describe: (bound: string) => string } | undefined {
  if (typeof value === 'number') return { size: value, describe: (bound) => bound };
  if (typeof value === 'string') return { size: [...value].length, describe: (bound) => `text of length ${bound}` };
  if (Array.isArray(value)) return { size: value.length, describe: (bound) => `a list of ${bound}` };
  return isPlainObject(value)
    ? { size: Object.keys(value).length, describe: (bound) => `a map of ${bound}` }
    : undefined;
}

function applyType(rule: OptionRule, value: unknown, refuse: (expected: string) => never): unknown {
  switch (rule.type) {
    case 'variable':
      return value;
    case 'scalar':
      return value === null || typeof value !== 'object' ? value : refuse('a scalar');
    case 'string':
    case 'boolean':
      return typeof value === rule.type ? value : refuse(`a ${rule.type}`);
    case 'integer':
      return Number.isSafeInteger(value) ? value : refuse('an integer');
    case 'float':
      return typeof value === 'number' && !Number.isNaN(value) ? value : refuse('a number');
    case 'enum':
      if (rule.values.includes(value as string)) return value;
      return refuse(`one of ${rule.values.map((allowed) => JSON.stringify(allowed)).join(', ')}`);
    case 'list':
      if (!Array.isArray(value)) return refuse('a list');
      return value.map((item) => applyRule(rule.item, item, (expected) => refuse(`a list with each item ${expected}`)));
    case 'map': {
      if (!isPlainObject(value)) return refuse('a map');
      const refuseItem = (expected: string): never => refuse(`a map with each value ${expected}`);
      return Object.fromEntries(
        Object.entries(value).map(([key, item]) => [key, applyRule(rule.item, item, refuseItem)]),
      );
    }
    case 'object':
      return isPlainObject(value) ? applyMembers(rule, value, refuse) : refuse('a map');
  }
}

function applyMembers(
  { members, extraKeys }: Extract<OptionRule, { type: 'object' }>,
  value: Record<string, unknown>,
  refuse: (expected: string) => never,
): object {
  const names = members.map((member) => member.name);
  if (!extraKeys && Object.keys(value).some((key) => !names.includes(key))) {
    refuse(`a map with no keys but ${names.join(', ')}`);
  }
  const result = extraKeys === 'keep' ? { ...value } : {};
  for (const member of members) {
    const { name, rule } = member;
    if (Object.hasOwn(value, name)) {
      setOwn(
        result,
        name,
        applyRule(rule, value[name], (expected) => refuse(`a map with "${name}" ${expected}`)),
      );
    } else if (member.required) refuse(`a map with the key "${name}"`);
    else if (member.default !== undefined) setOwn(result, name, copyData(member.default));
  }
  return result;
}
