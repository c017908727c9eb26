import type { OptionTest } from './blueprint.js';
import { parseEnvExpression, type EnvExpression } from './env-expression.js';
import { BUILT_IN_PROCESSORS, isBuiltInProcessor, type Processor } from './env-processors.js';
import { MultipleErrors, ServiceError } from './errors.js';
import { applyRule, type OptionRule } from './option-rule.js';
import { copyData } from './plain-data.js';
import { processVariables } from './platform.js';
import { quote } from './service-id.js';
import type { Shared } from './shared.js';

export type Variables = Readonly<Record<string, string | undefined>>;

const DEEPEST_NESTING = 20;
/** Shorter values, such as `1` or `on`, would blank out ordinary words. */
const SHORTEST_SECRET = 4;

/** A container's environment variables. No error from here holds a variable's value. */
export class Environment {
  readonly #variables: Variables;
  readonly #results = new Map<string, unknown>();
  readonly #reading = new Set<string>();
  readonly #secrets = new Set<string>();
  /** Counts the values that came from outside the config. */
  #outsideReads = 0;

  constructor(
    private readonly shared: Shared,
    variables: Variables | undefined,
  ) {
    this.#variables = variables ?? processVariables();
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
      return this.#evaluate(expression, parsed, 0);
    } finally {
      this.#reading.delete(expression);
    }
  }

  #evaluate(expression: string, parsed: EnvExpression, position: number): unknown {
    const subject = `Environment variable ${quote(parsed.variable)}`;
    const missing = (problem: string, hint?: string): never => {
      throw new ServiceError('ENV_MISSING', `${subject} ${problem}, in %env(${expression})%.`, [], { hint });
    };
    const step = parsed.steps[position];
    if (!step) return this.#variable(parsed.variable, missing);

    const readsBefore = this.#outsideReads;
    const result = this.#processor(step.processor)({
      input: () => this.#evaluate(expression, parsed, position + 1),
      argument: step.argument ?? '',
      refuse: (expected) => {
        const problem = `${subject} is malformed, in %env(${expression})%: "${step.processor}:" needs ${expected}.`;
        throw new ServiceError('ENV_MALFORMED', problem);
      },
      missing,
      inputIsDeclared: () => this.#outsideReads === readsBefore,
      projectDir: this.shared.projectDir,
      hasParameter: (name) => this.shared.catalog.parameters.has(name),
      parameter: (name) => this.shared.parameter(name),
      env: (inner) => this.read(inner),
      constant: (name) => {
        const constant = this.shared.catalog.blueprint.constants?.find(([registered]) => registered === name);
        return constant && this.shared.loose.service(constant[1]);
      },
    });
    if (step.processor === 'file') this.#outsideReads++;
    if (this.#outsideReads > readsBefore) this.#keepSecret(result);
    return result;
  }

  #variable(name: string, missing: (problem: string, hint: string) => never): unknown {
    const value = Object.hasOwn(this.#variables, name) ? this.#variables[name] : undefined;
    if (value !== undefined) {
      this.#outsideReads++;
      this.#keepSecret(value);
      return String(value);
    }
    if (this.shared.catalog.parameters.has(`env(${name})`)) {
      // A default stands in for a variable, so it is text even if it was made of a number.
      const declared = this.shared.parameter(`env(${name})`);
      return typeof declared === 'number'
        ? String(declared)
        : typeof declared === 'boolean'
          ? declared
            ? '1'
            : ''
          : declared;
    }
    return missing('is not set', `Set it, or give it a default with a parameter named "env(${name})".`);
  }

  #processor(prefix: string): Processor {
    const custom = this.shared.catalog.blueprint.envProcessors?.find(([registered]) => registered === prefix);
    if (!custom) return isBuiltInProcessor(prefix) ? BUILT_IN_PROCESSORS[prefix] : ({ refuse }) => refuse('to exist');
    return ({ input, refuse }) => {
      const value = input();
      const service = this.shared.loose.service(custom[1]) as Record<string, (value: unknown) => unknown>;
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

  #keepSecret(value: unknown): void {
    const due = new Set([value]);
    for (const item of due) {
      if (typeof item === 'string' && item.length >= SHORTEST_SECRET) this.#secrets.add(item);
      else if (typeof item === 'object' && item !== null) for (const inner of Object.values(item)) due.add(inner);
    }
  }

  /** Takes the values read so far out of a message of the user's. */
  hideValues(message: string): string {
    const longestFirst = [...this.#secrets].sort((a, b) => b.length - a.length);
    return longestFirst.reduce((text, secret) => text.replaceAll(secret, '[hidden]'), message);
  }

  checkOption(path: string, source: string, value: unknown, rule: OptionRule, tests: readonly OptionTest[]): unknown {
    const refuse = (expected: string): never => {
      throw new ServiceError(
        'ENV_MALFORMED',
        `Option ${quote(path)}, which is read from ${source}, must be ${expected}.`,
      );
    };
    const checked = applyRule(rule, value, refuse);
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

  checkAll(): void {
    const errors = new Map<string, ServiceError>();
    const attempt = (read: () => unknown, users: readonly string[] = []): void => {
      try {
        read();
      } catch (error) {
        if (!(error instanceof ServiceError)) throw error;
        if (!errors.has(error.message))
          errors.set(error.message, users.length > 0 ? error.neededBy([users.join(', ')]) : error);
      }
    };
    for (const [expression, ...users] of this.shared.catalog.blueprint.env ?? [])
      attempt(() => this.read(expression), users);
    for (const option of this.shared.catalog.blueprint.options ?? []) attempt(() => option(this.shared.loose));
    const found = [...errors.values()];
    if (found.length > 0)
      throw new MultipleErrors('ENV_INVALID', found.map((error) => error.message).join('\n'), found);
  }
}
