import { formatChain } from './chain.js';
import { KilnError, recogniseCopies } from './kiln-error.js';

/** A service could not be supplied. `path` leads from the service that was asked for to the one at fault. */
export class ServiceError extends KilnError {
  override readonly name: string = 'ServiceError';
  readonly path: readonly string[];
  readonly #problem: string;
  readonly #hint: string | undefined;

  constructor(
    code: string,
    problem: string,
    path: readonly string[] = [],
    options: { hint?: string; cause?: unknown } = {},
  ) {
    const lines = [problem, path.length > 0 && `Needed by: ${formatChain(path)}`, options.hint];
    super(code, lines.filter(Boolean).join('\n  '), options);
    this.path = path;
    this.#problem = problem;
    this.#hint = options.hint;
  }

  /** @internal A new error, since those who wait for one construction share the old one. */
  neededBy(names: readonly string[]): ServiceError {
    const options = { hint: this.#hint, ...('cause' in this && { cause: this.cause }) };
    return new ServiceError(this.code, this.#problem, [...names, ...this.path], options);
  }
}
recogniseCopies(ServiceError, 'ServiceError');

/** Several independent failures: of disposers, or of environment variables. */
export class MultipleErrors extends KilnError {
  override readonly name: string = 'MultipleErrors';
  readonly errors: readonly unknown[];

  constructor(code: string, message: string, errors: readonly unknown[]) {
    super(code, message);
    this.errors = errors;
  }
}
recogniseCopies(MultipleErrors, 'MultipleErrors');
