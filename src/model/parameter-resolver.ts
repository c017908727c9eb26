import { formatChain } from '../runtime/chain.js';
import { quote } from '../runtime/service-id.js';
import { didYouMean } from '../runtime/suggest.js';
import { BuildError, fail, type Fault } from '../support/fault.js';
import { LIMITS } from '../support/limits.js';
import { escapePercent, splitPlaceholders, type TextPart } from './placeholder-text.js';
import { deprecationText, type ParameterSpec } from './service-spec.js';
import type { SourceLocation } from '../support/source-location.js';
import { literal, type LiteralValue, type Value } from './value.js';

/** Known only at run time, unless the application sets it. */
export const PROJECT_DIR = 'kernel.project_dir';

/** Text that all the parameters together may grow by. */
const SPLICE_BUDGET = 64 * LIMITS.parameterExpansion;

interface Measure {
  readonly size: number;
  readonly depth: number;
}

/**
 * Replaces `%name%` in text, lists and maps. What is known only at run time stays a placeholder, and `%%` stays escaped.
 * It remembers its results, so make a new one when the parameters change.
 */
export class ParameterResolver {
  readonly #resolved = new Map<string, Value | BuildError>();
  readonly #measures = new WeakMap<Value, Measure>();
  #spliced = 0;

  constructor(
    private readonly parameters: ReadonlyMap<string, ParameterSpec>,
    private readonly projectDir: string,
    private readonly warn: (warning: Fault) => void = () => undefined,
  ) {}

  has(name: string): boolean {
    return this.parameters.has(name) || name === PROJECT_DIR;
  }

  /** `user` starts a sentence: `Service "mailer"`. */
  get(name: string, location: SourceLocation, user: string): Value {
    const spec = this.parameters.get(name);
    if (!spec) {
      if (name === PROJECT_DIR) return literal(`%${PROJECT_DIR}%`, location);
      const hint =
        didYouMean(name, this.parameters.keys()) ?? 'Define it under "parameters", or write %% for a percent sign.';
      fail('PARAMETER_NOT_FOUND', `${user} needs the parameter ${quote(name)}, which is not defined.`, location, hint);
    }
    if (spec.deprecated && location !== spec.location) {
      this.warn({
        code: 'DEPRECATED',
        message: deprecationText(`Parameter ${quote(name)}`, name, spec.deprecated),
        location,
      });
    }
    if (!this.#resolved.has(name)) this.#resolveFrom(name);
    const result = this.#resolved.get(name)!;
    if (result instanceof BuildError) throw result;
    return result;
  }

  /** Depth first, with a stack of its own, since a chain of parameters may be of any length. */
  #resolveFrom(first: string): void {
    const open = new Set([first]);
    const trail = [{ name: first, needs: namesIn(this.parameters.get(first)!.value).values() }];
    for (let step = trail.at(-1); step; step = trail.at(-1)) {
      const { value, location } = this.parameters.get(step.name)!;
      const next = step.needs.next().value;
      if (next !== undefined && !open.has(next)) {
        const spec = this.#resolved.has(next) ? undefined : this.parameters.get(next);
        if (spec) trail.push({ name: next, needs: namesIn(spec.value).values() });
        if (spec) open.add(next);
        continue;
      }
      try {
        if (next !== undefined) {
          const cycle = [...open].slice([...open].indexOf(next));
          fail(
            'CIRCULAR_PARAMETER',
            `Parameters refer to one another in a cycle: ${formatChain([...cycle, next])}.`,
            location,
            'Give one of them a plain value.',
          );
        }
        this.#resolved.set(step.name, this.expand(value, `Parameter ${quote(step.name)}`));
      } catch (error) {
        if (!(error instanceof BuildError)) throw error;
        this.#resolved.set(step.name, error);
      }
      open.delete(trail.pop()!.name);
    }
  }

  /** A list or map that comes from a parameter is shared, not copied. */
  expand(value: Value, user: string): Value {
    if (value.kind === 'literal') return this.#expandLiteral(value, user);
    if (value.kind === 'list') {
      const items = value.items.map((item) => this.expand(item, user));
      return this.#limit({ ...value, items }, items, user);
    }
    if (value.kind !== 'map') return value;
    const entries = value.entries.map(({ key, value: item, location }) => ({
      key: this.#splice(key, location, user),
      value: this.expand(item, user),
      location,
    }));
    return this.#limit(
      { ...value, entries },
      entries.map((entry) => entry.value),
      user,
    );
  }

  #expandLiteral(value: LiteralValue, user: string): Value {
    if (typeof value.value !== 'string' || !value.value.includes('%')) return value;
    this.#warnOfSpacedEnv(value.value, value.location);
    const [first, second] = splitPlaceholders(value.value);
    if (first?.kind === 'parameter' && !second) return this.get(first.name, value.location, user);
    return literal(this.#splice(value.value, value.location, user), value.location);
  }

  /** Only a warning, since Symfony takes it for text too. */
  #warnOfSpacedEnv(source: string, location: SourceLocation): void {
    for (const [, expression = ''] of source.matchAll(/%%|%env\(([^%]*)\)%/g)) {
      if (!/\s/.test(expression)) continue;
      const hint = 'Take out the space. For the text itself, write %% for each percent sign.';
      this.warn({ code: 'INVALID_ENV', message: 'This %env()% holds a space, so it is plain text.', location, hint });
    }
  }

  #splice(source: string, location: SourceLocation, user: string): string {
    const parts = source.includes('%') ? splitPlaceholders(source) : [];
    if (!parts.some((part) => part.kind === 'parameter')) return source;
    let text = '';
    for (const part of parts) {
      const piece = part.kind === 'parameter' ? this.#textOf(part.name, location, user) : written(part);
      text += piece;
      this.#spliced += piece.length;
      if (text.length > source.length + LIMITS.parameterExpansion || this.#spliced > SPLICE_BUDGET)
        tooLarge(user, location);
    }
    return text;
  }

  #textOf(name: string, location: SourceLocation, user: string): string {
    const value = this.get(name, location, user);
    // Only a schema's result can still name a parameter, and it does so to be refused here.
    if (value.kind === 'checked' && value.parsed) return this.#splice(value.text, location, user);
    const scalar = value.kind === 'checked' ? value.text : value.kind === 'literal' ? value.value : undefined;
    if (typeof scalar === 'number' || typeof scalar === 'bigint') return String(scalar);
    // Written anew, so that a lone percent sign cannot pair up with one of its new neighbours.
    if (typeof scalar === 'string')
      return scalar.includes('%') ? splitPlaceholders(scalar).map(written).join('') : scalar;
    const what = value.kind === 'literal' ? String(scalar) : `a ${value.kind}`;
    const message = `${user} puts the parameter ${quote(name)} inside text, but it is ${what}.`;
    return fail('INVALID_PARAMETER', message, location, 'Only text and numbers can go inside text.');
  }

  #limit(value: Value, children: readonly Value[], user: string): Value {
    let [size, depth] = [1, 0];
    for (const child of children) {
      const measure = this.measure(child);
      size += measure.size;
      depth = Math.max(depth, measure.depth);
    }
    if (size > children.length + LIMITS.parameterExpansion || depth > 2 * LIMITS.nesting)
      tooLarge(user, value.location);
    this.#measures.set(value, { size, depth: depth + 1 });
    return value;
  }

  /** Of a value that `expand` gave. Long text counts as several items. */
  measure(value: Value): Measure {
    const length = value.kind === 'literal' && typeof value.value === 'string' ? value.value.length : 0;
    return this.#measures.get(value) ?? { size: 1 + Math.floor(length / 64), depth: 0 };
  }

  /** Text that is needed while building, such as a path or a key, with its escapes undone. */
  text(source: string, location: SourceLocation, user: string): string {
    if (!source.includes('%')) return source;
    const pieces = splitPlaceholders(this.#splice(source, location, user)).map((part) => {
      if (part.kind !== 'env') return part.kind === 'text' ? part.text : this.projectDir;
      const message = `${user} uses %env(${part.expression})% where the text must be known when building.`;
      return fail('INVALID_ENV', message, location, 'Use a plain parameter, or a "when" block for each environment.');
    });
    return pieces.join('');
  }
}

function written(part: TextPart): string {
  if (part.kind === 'text') return escapePercent(part.text);
  return part.kind === 'env' ? `%env(${part.expression})%` : `%${part.name}%`;
}

function namesIn(value: Value, names: string[] = []): string[] {
  const scan = (text: unknown): void => {
    if (typeof text !== 'string' || !text.includes('%')) return;
    for (const part of splitPlaceholders(text)) if (part.kind === 'parameter') names.push(part.name);
  };
  if (value.kind === 'literal') scan(value.value);
  if (value.kind === 'list') for (const item of value.items) namesIn(item, names);
  if (value.kind === 'map') {
    for (const entry of value.entries) {
      scan(entry.key);
      namesIn(entry.value, names);
    }
  }
  return names;
}

function tooLarge(user: string, location: SourceLocation): never {
  const limit = `${LIMITS.parameterExpansion.toLocaleString('en')} items or characters, or ${2 * LIMITS.nesting} levels`;
  const hint = 'Look for parameters that repeat one another. Keep large data in a module, and use !const.';
  return fail(
    'LIMIT_EXCEEDED',
    `${user} grows past the limit of ${limit}, once its parameters are replaced.`,
    location,
    hint,
  );
}
