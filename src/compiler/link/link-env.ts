import { envTypesOf } from '../../model/env-types.js';
import { fail } from '../../support/fault.js';
import { LIMITS } from '../../support/limits.js';
import type { SourceLocation } from '../../support/source-location.js';
import { ALL_VARIABLES, parseEnvExpression, takesArgument } from '../../runtime/env-expression.js';
import { isBuiltInProcessor } from '../../runtime/env-processors.js';
import { didYouMean } from '../../runtime/suggest.js';
import type { EnvValue } from '../plan.js';
import type { LinkContext } from './link-context.js';

/** Checks all that can be known of an `%env()%` without reading the variable. */
export function linkEnv(context: LinkContext, expression: string, location: SourceLocation, user: string): EnvValue {
  const { steps, variable } = parseEnvExpression(expression);
  const { parameters, input } = context.compilation;
  const shown = `%env(${expression.length > 200 ? `${expression.slice(0, 200)}...` : expression})%`;
  const refuse = (problem: string, hint: string, code = 'INVALID_ENV'): never =>
    fail(code, `${user} uses ${shown}, ${problem}.`, location, hint);

  if (steps.length > LIMITS.envProcessors)
    refuse(
      `which has more than ${LIMITS.envProcessors} processors`,
      'Write a processor of your own.',
      'LIMIT_EXCEEDED',
    );
  const innermost = steps.at(-1)?.processor;
  if (variable === ALL_VARIABLES && innermost !== undefined && isBuiltInProcessor(innermost))
    refuse(`but "${innermost}:" cannot take all the variables at once`, 'Write %env(*)%, or name one variable.');
  if (variable !== ALL_VARIABLES && !/^[\p{L}\p{N}_.-]+$/u.test(variable))
    refuse('which names no variable', 'Write %env(NAME)%, or %env(processor:NAME)%.');
  for (const { processor, argument } of steps) {
    if (processor === 'require')
      refuse('but there is no "require:", since a variable must not choose code to run', 'Use json:file: for data.');
    if (!context.processors.has(processor)) {
      const known = [...context.processors.keys()];
      refuse(
        `but there is no processor "${processor}"`,
        didYouMean(processor, known) ?? `There are: ${known.join(', ')}.`,
      );
    }
    if (takesArgument(processor) && argument === undefined)
      refuse(`but "${processor}:" needs a name after it`, `Write ${processor}:name:${variable}.`);
    if (processor === 'enum' && !context.constantNames.has(argument!)) {
      refuse(
        `but no enum "${argument}" is registered`,
        didYouMean(argument!, context.constantNames) ?? 'Register it with registerConstant().',
      );
    }
    if (processor === 'default' && argument && !parameters.has(argument)) {
      input.warn({
        code: 'PARAMETER_NOT_FOUND',
        message: `${user} uses ${shown}, which will fail: the parameter "${argument}" is not defined.`,
        location,
        hint: `"default:" names a parameter, not a value. For a plain default, set the parameter "env(${variable})".`,
      });
    }
  }
  checkDefault(context, variable);
  return { kind: 'env', expression, types: envTypesOf(expression, context.processors) };
}

function checkDefault({ compilation: { registry, parameters } }: LinkContext, variable: string): void {
  const name = `env(${variable})`;
  const declared = registry.parameters.get(name);
  if (!declared) return;
  const value = parameters.get(name, declared.location, `Parameter "${name}"`);
  if (
    value.kind === 'checked' ||
    (value.kind === 'literal' && (value.value === null || typeof value.value === 'string'))
  )
    return;
  const hint =
    'It stands in for a variable, and goes through the same processors. Quote it; in XML, add type="string".';
  fail('INVALID_ENV', `The default "${name}" must be text or null.`, declared.location, hint);
}
