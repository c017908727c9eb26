import type { OptionValue, Plan, PlannedParameter, PlannedService } from '../compiler/plan.js';
import { envExpressionIn } from '../model/placeholder-text.js';
import { parseEnvExpression } from '../runtime/env-expression.js';
import { memo } from '../support/memo.js';

export type EnvReader = PlannedService | PlannedParameter;

/** Who reads each `%env()%` expression, and each option that is set to one. */
export interface EnvUses {
  readonly expressions: ReadonlyMap<string, ReadonlySet<EnvReader>>;
  readonly options: readonly OptionValue[];
  readonly readersOfOption: ReadonlyMap<OptionValue, ReadonlySet<EnvReader>>;
}

export function readerName(reader: EnvReader): string {
  return 'id' in reader ? reader.name : `%${reader.name}%`;
}

/** What a container is sure to read. A variable that only a default mentions is needed only when the default is. */
export function envUsesOf({ services, parameters }: Plan): EnvUses {
  const fallbacks = new Set<string | undefined>();
  for (const { env } of [...services, ...parameters]) {
    for (const { expression } of env) {
      for (const step of parseEnvExpression(expression).steps)
        if (step.processor === 'default') fallbacks.add(step.argument);
    }
  }
  const needed = parameters.filter(
    ({ name, isUnused }) => !isUnused && envExpressionIn(name) === undefined && !fallbacks.has(name),
  );

  const expressions = new Map<string, Set<EnvReader>>();
  const options = new Map<OptionValue, Set<EnvReader>>();
  const byName = new Map(needed.map((parameter) => [parameter.name, parameter]));
  for (const reader of [...services, ...needed]) {
    // A large parameter is read where it is looked up.
    const sources = new Set<EnvReader | undefined>([reader]);
    for (const source of sources) {
      for (const name of source?.lookedUp ?? []) sources.add(byName.get(name));
      for (const { expression } of source?.env ?? []) memo(expressions, expression, () => new Set()).add(reader);
      for (const option of source?.options ?? []) memo(options, option, () => new Set()).add(reader);
    }
  }
  return { expressions, options: [...options.keys()], readersOfOption: options };
}
