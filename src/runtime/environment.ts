import type { Context, OptionTest, Usage } from './blueprint.js';
import type { Catalog, Service } from './catalog.js';
import { ALL_VARIABLES, parseEnvExpression, type EnvExpression } from './env-expression.js';
import { BUILT_IN_PROCESSORS, isBuiltInProcessor, type Processor } from './env-processors.js';
import { MultipleErrors, ServiceError } from './errors.js';
import { applyRule, type OptionRule } from './option-rule.js';
import { copyData, isPlainObject } from './plain-data.js';
import { processVariables } from './platform.js';
import { Secrets } from './secrets.js';
import { quote } from './service-id.js';
import type { SchemaRule } from './standard-schema.js';

const DEEPEST_NESTING = 20;

/** A container's environment variables. No error from here holds a variable's value. */
export class Environment {
  readonly secrets = new Secrets();
  readonly #catalog: Catalog;
  readonly #context: Context;
  readonly #variables: Readonly<Record<string, unknown>>;
  readonly #results = new Map<string, unknown>();
  readonly #reading = new Set<string>();
  /** Counts the values that came from outside the config. */
  #outsideReads = 0;

  constructor(catalog: Catalog, context: Context, variables: object | undefined) {
    this.#catalog = catalog;
    this.#context = context;
    this.#variables = (variables ?? processVariables()) as Record<string, unknown>;
  }

  read(expression: string): unknown {
    if (this.#results.has(expression)) this.#outsideReads++;
    else this.#results.set(expression, this.#evaluateOnce(expression));
    return copyData(this.#results.get(expression));
  }

  #evaluateOnce(expression: string): unknown {
    const parsed = parseEnvExpression(expression);
    if (this.#reading.has(expression) || this.#reading.size > DEEPEST_NESTING) {
      const problem = this.#reading.has(expression)
        ? 'refers to itself'
        : `is reached through more than ${DEEPEST_NESTING} others`;
      throw new ServiceError('ENV_MALFORMED', `Environment variable ${quote(parsed.variable)} ${problem}.`);
    }
    this.#reading.add(expression);
    try {
      return this.#evaluate(expression, parsed, 0, false);
    } finally {
      this.#reading.delete(expression);
    }
  }

  #evaluate(expression: string, parsed: EnvExpression, position: number, refusesEmpty: boolean): unknown {
    const subject = `Environment variable ${quote(parsed.variable)}`;
    const missing = (problem: string, hint?: string): never => {
      throw new ServiceError('ENV_MISSING', `${subject} ${problem}, in %env(${expression})%.`, [], { hint });
    };
    const step = parsed.steps[position];
    const checked = (value: unknown): unknown => (refusesEmpty && value === '' ? missing('is empty') : value);
    if (!step && parsed.variable === ALL_VARIABLES) return this.#allVariables(missing);
    if (!step) return checked(this.#variable(parsed.variable, missing));

    const readsBefore = this.#outsideReads;
    const result = this.#processor(step.processor)({
      input: () => this.#evaluate(expression, parsed, position + 1, refusesEmpty),
      nonEmptyInput: () => this.#evaluate(expression, parsed, position + 1, true),
      argument: step.argument ?? '',
      refuse: (expected) => {
        const problem = `${subject} is malformed, in %env(${expression})%: "${step.processor}:" needs ${expected}.`;
        throw new ServiceError('ENV_MALFORMED', problem);
      },
      missing,
      inputIsDeclared: () => this.#outsideReads === readsBefore,
      projectDir: this.#context.projectDir,
      hasParameter: (name) => this.#catalog.parameters.has(name),
      parameter: (name) => this.#context.parameter(name),
      env: (inner) => this.read(inner),
      constant: (name) => {
        const constant = this.#catalog.blueprint.constants?.find(([registered]) => registered === name);
        return constant && this.#context.service(constant[1]);
      },
    });
    if (step.processor === 'file') this.#outsideReads++;
    if (this.#outsideReads > readsBefore) this.secrets.add(result);
    return checked(result);
  }

  /** Those that are set, and those that the config gives a default. */
  #allVariables(missing: (problem: string, hint: string) => never): Record<string, unknown> {
    const declared = [...this.#catalog.parameters.keys()].flatMap((name) => /^env\((.+)\)$/.exec(name)?.[1] ?? []);
    const names = [...declared, ...Object.keys(this.#variables).filter((name) => this.#variables[name] !== undefined)];
    const entries = names.map((name) => [name, this.#variable(name, missing)] as const);
    return Object.fromEntries(entries.filter(([, value]) => value !== null));
  }

  #variable(name: string, missing: (problem: string, hint: string) => never): unknown {
    const value = Object.hasOwn(this.#variables, name) ? this.#variables[name] : undefined;
    if (value !== undefined) {
      // A Worker's variables may be JSON that is already parsed.
      // eslint-disable-next-line @typescript-eslint/no-base-to-string
      const text = isPlainObject(value) || Array.isArray(value) ? JSON.stringify(value) : String(value);
      this.#outsideReads++;
      this.secrets.add(text);
      return text;
    }
    if (!this.#catalog.parameters.has(`env(${name})`))
      return missing('is not set', `Set it, or give it a default with a parameter named "env(${name})".`);
    // A default stands in for a variable, so it is text even if it was made of a number.
    const declared = this.#context.parameter(`env(${name})`);
    if (typeof declared === 'boolean') return declared ? '1' : '';
    return typeof declared === 'number' ? String(declared) : declared;
  }

  #processor(prefix: string): Processor {
    const custom = this.#catalog.blueprint.envProcessors?.find(([registered]) => registered === prefix);
    if (!custom) return isBuiltInProcessor(prefix) ? BUILT_IN_PROCESSORS[prefix] : ({ refuse }) => refuse('to exist');
    return ({ input, refuse }) => {
      const value = input();
      const service = this.#context.service(custom[1]) as Record<string, (value: unknown) => unknown>;
      try {
        return typeof service === 'function'
          ? (service as (value: unknown) => unknown)(value)
          : service[custom[2]]!(value);
      } catch {
        // What it threw may quote the value, so it is neither shown nor kept.
        return refuse('a value that it accepts');
      }
    };
  }

  checkOption(
    path: string,
    source: string,
    value: unknown,
    rule: OptionRule | SchemaRule,
    tests: readonly OptionTest[],
  ): unknown {
    const refuse = (expected: string): never => {
      throw new ServiceError(
        'ENV_MALFORMED',
        `Option ${quote(path)}, which is read from ${source}, must be ${expected}.`,
      );
    };
    const checked = applyRule(rule as OptionRule, value, refuse);
    for (const [test, expected] of tests) {
      let passes = false;
      try {
        passes = test(checked as never);
      } catch {
        // As with a processor, what it threw may quote the value.
      }
      if (!passes) refuse(expected);
    }
    return checked;
  }

  /** Reads what `services` would. `failures` are those of the conditions. */
  checkAll(services: readonly Service[], failures: readonly unknown[]): void {
    const { blueprint } = this.#catalog;
    const errors = new Map<string, ServiceError>();
    const note = (error: unknown, users: readonly string[] = []): void => {
      if (!(error instanceof ServiceError)) throw error;
      const problem = error.message.replace(/\n {2}Needed by: .*/, '');
      if (!errors.has(problem)) errors.set(problem, users.length > 0 ? error.neededBy([users.join(', ')]) : error);
    };
    const attempt = (read: () => unknown, users?: readonly string[]): void => {
      try {
        read();
      } catch (error) {
        note(error, users);
      }
    };
    const isSome = blueprint.usage !== undefined && services.length < this.#catalog.services.length;
    const usage = isSome ? (JSON.parse(blueprint.usage) as Usage) : undefined;
    const inUse = new Map(usage && services.map((service) => [service.index, service]));
    /** `undefined` if it is needed whichever services are in use. */
    const readersOf = (indexes: readonly number[] = []): Service[] | undefined =>
      indexes.length > 0 ? indexes.flatMap((index) => inUse.get(index) ?? []) : undefined;

    for (const [at, [expression, ...users]] of (blueprint.env ?? []).entries()) {
      const readers = readersOf(usage?.env[at])?.slice(0, users.length);
      if (readers?.length !== 0) attempt(() => this.read(expression), readers?.map(({ name }) => name) ?? users);
    }
    for (const [at, option] of (blueprint.options ?? []).entries())
      if (readersOf(usage?.options[at])?.length !== 0) attempt(() => option(this.#context));
    for (const failure of failures) note(failure);
    const found = [...errors.values()];
    if (found.length > 0)
      throw new MultipleErrors('ENV_INVALID', found.map((error) => error.message).join('\n'), found);
  }
}
