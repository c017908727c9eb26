/** What Kiln uses of version 1 of Standard Schema, which zod, valibot and arktype implement. */
export interface StandardSchema<Input = unknown, Output = Input> {
  readonly '~standard': {
    readonly vendor: string;
    readonly validate: (value: unknown) => SchemaResult | Promise<SchemaResult>;
    readonly types?: { readonly input: Input; readonly output: Output } | undefined;
  };
}

export interface SchemaResult {
  readonly value?: unknown;
  readonly issues?: readonly SchemaIssue[] | undefined;
}

export interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

/** Asks for a part of what a schema gives for a value. */
export interface SchemaRule {
  readonly type: 'schema';
  readonly schema: StandardSchema;
  /** The keys that lead to each part of the value that comes from the environment, and its placeholders. */
  readonly variables: readonly (readonly [keys: readonly string[], source: string])[];
  /** The keys that lead to the part of the result. */
  readonly keys: readonly string[];
}

/** Undefined for a schema that is async. */
export function parseBy(schema: StandardSchema, value: unknown): SchemaResult | undefined {
  const result = schema['~standard'].validate(value);
  if (!('then' in result)) return result;
  result.then(undefined, () => undefined);
  return undefined;
}

export function keysOfIssue({ path = [] }: SchemaIssue): string[] {
  return Array.from(path, (step) => String(typeof step === 'object' ? step.key : step));
}

export function leadsThrough(keys: readonly string[], start: readonly string[]): boolean {
  return start.every((key, depth) => key === keys[depth]);
}
