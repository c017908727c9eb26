import { copyData, isPlainObject, setOwn } from './plain-data.js';

/** What an extension's option asks of a value that is known only at run time. Plain JSON, so that it can be dumped. */
export type OptionRule = { readonly nullable?: boolean; readonly notEmpty?: boolean } & (
  | { readonly type: 'string' | 'scalar' | 'boolean' | 'variable' }
  | { readonly type: 'integer' | 'float'; readonly min?: number; readonly max?: number }
  | { readonly type: 'enum'; readonly values: readonly (string | number | boolean | null)[] }
  | { readonly type: 'list' | 'map'; readonly item: OptionRule }
  | { readonly type: 'object'; readonly members: readonly MemberRule[]; readonly extraKeys?: 'keep' | 'remove' }
);

export interface MemberRule {
  readonly name: string;
  readonly rule: OptionRule;
  readonly required?: boolean;
  readonly default?: unknown;
}

/** Returns `value` with its defaults filled in, or calls `refuse` with what was expected. Never quotes the value. */
export function applyRule(rule: OptionRule, value: unknown, refuse: (expected: string) => never): unknown {
  if (rule.notEmpty && isEmpty(value)) refuse('a value that is not empty');
  if (value === null && rule.nullable) return value;
  switch (rule.type) {
    case 'variable':
      return value;
    case 'scalar':
      return value === null || typeof value !== 'object' ? value : refuse('a scalar');
    case 'string':
    case 'boolean':
      return typeof value === rule.type ? value : refuse(`a ${rule.type}`);
    case 'integer':
    case 'float':
      if (typeof value !== 'number') return refuse('a number');
      if (rule.type === 'integer' && !Number.isSafeInteger(value)) refuse('an integer');
      if (rule.min !== undefined && value < rule.min) refuse(`at least ${rule.min}`);
      if (rule.max !== undefined && value > rule.max) refuse(`at most ${rule.max}`);
      return value;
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

function isEmpty(value: unknown): boolean {
  return value === null || value === '' || (typeof value === 'object' && Object.keys(value).length === 0);
}
