import type { Compiled } from '../../compiler/pipeline.js';
import type { Plan } from '../../compiler/plan.js';
import type { ContainerBuilder } from '../../builder/container-builder.js';
import { envExpressionIn } from '../../model/placeholder-text.js';
import { envUsesOf, readerName, type EnvReader } from '../../codegen/env-uses.js';
import { hasConditions } from '../../codegen/features.js';
import { mergeEnvFiles } from '../../builder/read-env-files.js';
import { ALL_VARIABLES, parseEnvExpression } from '../../runtime/env-expression.js';
import type { MultipleErrors } from '../../runtime/errors.js';
import type { KilnError } from '../../runtime/kiln-error.js';
import type { Fault } from '../../support/fault.js';
import { Branches, branchTexts } from '../debug/branches.js';
import { ValuePrinter } from '../debug/value-printer.js';
import { compiledOf, CommandEntry, type CommandOptions } from '../project.js';
import { printFaults, reportFaults } from '../report.js';
import { count, printJson, printTable, stdout } from '../terminal.js';

interface Variable {
  readonly name: string;
  readonly set: boolean;
  /** Whether something fails without it, in every deployment. */
  readonly required: boolean;
  /** The branches that read it, unless every deployment does. */
  readonly when?: string[];
  /** Each chain, outermost first: `int`, `key:port:json`. */
  readonly processors: string[];
  /** As the config declares it. */
  readonly default?: unknown;
  readonly usedBy: string[];
}

export async function run(
  options: CommandOptions & { check?: boolean; json?: boolean; expand?: boolean },
): Promise<number> {
  const project = new CommandEntry(options);
  const builder = await project.open();
  const compiled = await compiledOf(builder);
  const { environment } = project.settings;
  const warnings: Fault[] = [];
  const env = mergeEnvFiles({ projectDir: builder.projectDir, environment, expand: options.expand }, (warning) =>
    warnings.push(warning),
  );
  const variables = variablesOf(builder, compiled, (name) => Object.hasOwn(env, name));
  const faults = options.check ? await problemsOf(builder, env) : undefined;

  if (options.json) {
    printJson({
      ok: faults && faults.length === 0,
      environment,
      variables,
      faults,
      warnings: warnings.length > 0 ? warnings : undefined,
    });
    return faults?.length ? 1 : 0;
  }
  printFaults(warnings, 'warning');
  if (faults?.length) return reportFaults(faults);
  if (variables.length === 0) stdout.line('The container reads no environment variable.');
  else if (faults)
    stdout.line(stdout.paint('green', `No faults in ${count(variables.length, 'environment variable')}.`));
  else printVariables(variables);
  return 0;
}

function variablesOf(builder: ContainerBuilder, compiled: Compiled, isSet: (name: string) => boolean): Variable[] {
  const needed = envUsesOf(compiled.plan).expressions;
  const uses = [...needed].map(([expression, users]) => ({
    expression,
    users: Array.from(users, readerName),
    isSure: true,
  }));
  const whenOf = branchesOfVariables(compiled.plan, needed);
  // What only a default mentions is read only when that default is.
  for (const { name, env } of compiled.plan.parameters) {
    for (const { expression } of env) uses.push({ expression, users: [`%${name}%`], isSure: false });
  }
  const printer = new ValuePrinter(builder, compiled.compilation);
  const defaults = new Map(
    Array.from(builder.build.registry.parameters.keys(), (name) => [envExpressionIn(name), name]),
  );

  const variables = new Map<string, Variable>();
  for (const { expression, users, isSure } of uses) {
    const { steps, variable: name } = parseEnvExpression(expression);
    const known = variables.get(name);
    const fallback = steps.findLast((step) => step.processor === 'default');
    const parameter = defaults.get(name) ?? fallback?.argument;
    const isOptional =
      name === ALL_VARIABLES || defaults.has(name) || fallback || steps.some((step) => step.processor === 'defined');
    const chain = expression.slice(0, -name.length).replace(/:$/, '');
    variables.set(name, {
      name,
      set: isSet(name),
      required: known?.required === true || (isSure && !isOptional && !whenOf([expression])),
      when: whenOf(uses.map((use) => use.expression).filter((each) => parseEnvExpression(each).variable === name)),
      processors: [...new Set([...(known?.processors ?? []), chain])].filter(Boolean),
      default: parameter ? printer.parameterData(parameter) : (known?.default ?? (fallback && null)),
      usedBy: [...new Set([...(known?.usedBy ?? []), ...users])],
    });
  }
  return [...variables.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** Gives the branches that read any of some expressions. As in `checkEnv()`, a parameter goes with the services that use it. */
function branchesOfVariables(
  plan: Plan,
  readers: ReadonlyMap<string, ReadonlySet<EnvReader>>,
): (expressions: readonly string[]) => string[] | undefined {
  if (!hasConditions(plan)) return () => undefined;
  const branches = new Branches(plan);
  const branchesOf = (expression: string): (readonly string[])[] => {
    const services = [...(readers.get(expression) ?? [])].filter((reader) => 'id' in reader);
    if (services.length === 0) return readers.has(expression) ? [[]] : [];
    return services.flatMap((service) => {
      const isCondition = service.conditions?.some(({ env }) => env.some((each) => each.expression === expression));
      return isCondition ? branches.asking(service) : branches.of(service);
    });
  };
  return (expressions) => branchTexts(expressions.flatMap(branchesOf));
}

function printVariables(variables: readonly Variable[]): void {
  const titles = ['Variable', 'State', 'Processors', 'Default', 'Used by'];
  if (!variables.some(({ when }) => when)) return printTable(titles, variables.map(rowOf));
  const rows = variables.map((variable) => [...rowOf(variable), variable.when?.join(', or ') ?? 'always']);
  printTable([...titles, 'Read when'], rows);
}

function rowOf({ name, set, required, processors, default: fallback, usedBy }: Variable): string[] {
  const state = name === ALL_VARIABLES ? '' : set ? 'set' : required ? 'missing' : 'not set';
  return [name, state, processors.join(', '), JSON.stringify(fallback) ?? '', usedBy.join(', ')];
}

/** Only the code and the message are kept: the container sees to it that those hold no value. */
async function problemsOf(
  builder: ContainerBuilder,
  env: Record<string, string>,
): Promise<{ code: string; message: string }[]> {
  await using container = await builder.compile({ env });
  try {
    container.checkEnv();
    return [];
  } catch (error) {
    if ((error as KilnError).code !== 'ENV_INVALID') throw error;
    const errors = (error as MultipleErrors).errors as readonly KilnError[];
    return errors.map(({ code, message }) => ({ code, message: message.replace(/\n +/g, '\n') }));
  }
}
