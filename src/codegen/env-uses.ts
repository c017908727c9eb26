import type { OptionValue, Plan } from '../compiler/plan.js';
import { envExpressionIn } from '../model/placeholder-text.js';
import { parseEnvExpression } from '../runtime/env-expression.js';

export interface EnvUses {
  /** Each `%env()%` expression with its users: services by name, and parameters as `%name%`. */
  readonly expressions: ReadonlyMap<string, ReadonlySet<string>>;
  readonly options: readonly OptionValue[];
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

  const expressions = new Map<string, Set<string>>();
  const options: OptionValue[] = [];
  for (const user of [...services, ...needed]) {
    for (const { expression } of user.env) {
      expressions.set(
        expression,
        (expressions.get(expression) ?? new Set<string>()).add('id' in user ? user.name : `%${user.name}%`),
      );
    }
    options.push(...user.options);
  }
  return { expressions, options };
}
