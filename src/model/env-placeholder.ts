import { callSite } from '../support/call-site.js';
import { fail } from '../support/fault.js';
import type { SourceLocation } from '../support/source-location.js';
import { literal } from './value.js';
import { Placeholder } from './wire.js';

/** An environment variable, read at run time. Each method adds a processor: `env('PORT').int()`. */
export class EnvPlaceholder<T = string> extends Placeholder<T> {
  readonly #expression: string;

  /** @internal */
  constructor(expression: string, location: SourceLocation) {
    if (/[%\s]/.test(expression)) {
      fail('INVALID_ENV', `"${expression}" cannot go in %env()%.`, location, 'Use no space or percent sign.');
    }
    super(literal(`%env(${expression})%`, location));
    this.#expression = expression;
  }

  /** Adds any processor, your own too. */
  process<Result = never>(prefix: string): EnvPlaceholder<NoInfer<Result>> {
    return new EnvPlaceholder(`${prefix}:${this.#expression}`, this.node.location);
  }

  string(): EnvPlaceholder {
    return this.process('string');
  }

  bool(): EnvPlaceholder<boolean> {
    return this.process('bool');
  }

  not(): EnvPlaceholder<boolean> {
    return this.process('not');
  }

  int(): EnvPlaceholder<number> {
    return this.process('int');
  }

  float(): EnvPlaceholder<number> {
    return this.process('float');
  }

  base64(): EnvPlaceholder {
    return this.process('base64');
  }

  json<Result = never>(): EnvPlaceholder<NoInfer<Result>> {
    return this.process('json');
  }

  csv(): EnvPlaceholder<string[]> {
    return this.process('csv');
  }

  file(): EnvPlaceholder {
    return this.process('file');
  }

  resolve(): EnvPlaceholder {
    return this.process('resolve');
  }

  /** When unset or empty: the parameter of this name, or null with no name. */
  default(): EnvPlaceholder<T | null>;
  default(parameter: string): EnvPlaceholder<T>;
  default(parameter = ''): EnvPlaceholder<T | null> {
    return this.process(`default:${parameter}`);
  }

  key<Result = never>(key: string | number): EnvPlaceholder<NoInfer<Result>> {
    return this.process(`key:${key}`);
  }

  url<Result = never>(): EnvPlaceholder<NoInfer<Result>> {
    return this.process('url');
  }

  queryString<Result = never>(): EnvPlaceholder<NoInfer<Result>> {
    return this.process('query_string');
  }

  trim(): EnvPlaceholder {
    return this.process('trim');
  }

  defined(): EnvPlaceholder<boolean> {
    return this.process('defined');
  }

  urlencode(): EnvPlaceholder {
    return this.process('urlencode');
  }

  shuffle(): EnvPlaceholder<T> {
    return this.process('shuffle');
  }

  /** The registered constant that the variable names. */
  const<Result = never>(): EnvPlaceholder<NoInfer<Result>> {
    return this.process('const');
  }

  /** The member of a registered enum whose value the variable holds. */
  enum<Result = never>(name: string): EnvPlaceholder<NoInfer<Result>> {
    return this.process(`enum:${name}`);
  }
}

/** `env('*')` is all the variables, as a record. */
export function env(all: '*'): EnvPlaceholder<Record<string, string>>;
export function env(variable: string): EnvPlaceholder;
export function env(variable: string): EnvPlaceholder<unknown> {
  return new EnvPlaceholder(variable, callSite());
}
