import type { Bounds, OptionRule } from '../../runtime/option-rule.js';
import type { StandardSchema } from '../../runtime/standard-schema.js';
import { isJsonScalar } from '../option-spec.js';
import { fieldsOf, wrappedBy, type SchemaFields, type ZodCheck } from './schema-parts.js';

// A schema that says no more than an option's own rule can is checked by that rule, so a dump need not import it.

type Limit = Bounds & { readonly isInteger?: boolean; readonly isExclusive?: boolean };

/** The rule that accepts just what the schema does, if there is one. */
export function plainRuleOf(schema: StandardSchema): OptionRule | undefined {
  const fields = fieldsOf(schema);
  const limits = fields && limitsOf(fields);
  if (!limits?.every((limit) => limit !== undefined) || hasSettings(fields!)) return undefined;
  const { type } = fields!;
  const inner = wrappedBy(fields!);
  if (type === 'number') return numberRule(limits);
  if (type === 'string' && limits.every(({ notEmpty }) => notEmpty)) return { type, ...limits[0] };
  if (limits.length > 0) return undefined;
  if (inner) return type!.startsWith('null') ? undefined : plainRuleOf(inner);
  const { options: values } = schema as SchemaFields;
  if ((type === 'enum' || type === 'picklist') && values?.every(isJsonScalar)) return { type: 'enum', values };
  return type === 'boolean' ? { type } : undefined;
}

/** Whether a list or map is accepted as soon as each of its values is. */
export function checksOnlyParts(schema: StandardSchema): boolean {
  const fields = fieldsOf(schema);
  if (!fields || limitsOf(fields).length > 0) return false;
  const [inner, key] = [wrappedBy(fields), fields.type === 'record' ? (fields.keyType ?? fields.key) : undefined];
  const keyRule = key && plainRuleOf(key);
  return inner ? checksOnlyParts(inner) : !key || (keyRule?.type === 'string' && !keyRule.notEmpty);
}

/** A message of the author's would be lost, and coercion and a fallback take other values. */
function hasSettings(fields: object): boolean {
  const { error, message, coerce } = fields as { error?: unknown; message?: unknown; coerce?: boolean };
  return 'fallback' in fields || error !== undefined || message !== undefined || coerce === true;
}

/** Undefined for each check that no rule has. */
function limitsOf(fields: SchemaFields): (Limit | undefined)[] {
  const own = 'check' in fields ? [fields as ZodCheck] : [];
  const checks = [...own, ...(fields.checks ?? []).map(({ _zod }) => _zod.def)];
  const steps = (fields.pipe ?? []).filter(({ kind }, at) => at > 0 && kind !== 'metadata');
  // The first step may be a pipe itself, whose steps the others follow.
  const first = fields.pipe?.[0] as SchemaFields | undefined;
  return [
    ...(first ? limitsOf(first) : []),
    ...checks.map((each) =>
      hasSettings(each) ? undefined : limitOf(each.format ?? each.check, each.value ?? each.minimum, each.inclusive),
    ),
    ...steps.map((step) => (hasSettings(step) ? undefined : limitOf(step.type, step.requirement))),
  ];
}

function limitOf(name: string | undefined, bound: unknown, isInclusive = true): Limit | undefined {
  if (name === 'safeint' || name === 'safe_integer' || name === 'integer') return { isInteger: true };
  if (name === 'non_empty' || (name === 'min_length' && bound === 1)) return { notEmpty: true };
  if (typeof bound !== 'number' || !Number.isFinite(bound)) return undefined;
  if (name === 'greater_than' || name === 'min_value') return { min: bound, isExclusive: !isInclusive };
  return name === 'less_than' || name === 'max_value' ? { max: bound, isExclusive: !isInclusive } : undefined;
}

function numberRule(limits: readonly Limit[]): OptionRule | undefined {
  const isInteger = limits.some((limit) => limit.isInteger);
  if (!isInteger && limits.some((limit) => limit.isExclusive)) return undefined;
  const least = limits.flatMap(({ min, isExclusive }) =>
    min === undefined ? [] : isExclusive ? Math.floor(min) + 1 : min,
  );
  const most = limits.flatMap(({ max, isExclusive }) =>
    max === undefined ? [] : isExclusive ? Math.ceil(max) - 1 : max,
  );
  return {
    type: isInteger ? 'integer' : 'float',
    ...(least.length > 0 && { min: Math.max(...least) }),
    ...(most.length > 0 && { max: Math.min(...most) }),
  };
}
