import type { Injected, Mark } from '../../decorators/mark.js';
import { byPosition } from '../../model/arguments.js';
import { fail } from '../../support/fault.js';
import { LIMITS } from '../../support/limits.js';
import type { Argument, ServiceSpec } from '../../model/service-spec.js';
import type { SourceLocation } from '../../support/source-location.js';
import { literal, reference, type Entry, type Value } from '../../model/value.js';
import type { Parameter } from '../../reflection/reflection.js';
import { quote, type ServiceId } from '../../runtime/service-id.js';
import { didYouMean } from '../../runtime/suggest.js';
import type { Compilation } from '../compilation.js';
import { Autowiring } from './autowire.js';
import type { Bindings } from './bindings.js';
import type { TypeIndex } from './type-index.js';

/** One constructor, factory or method call. */
export interface Invocation {
  /** As a message names it: `the constructor`, `connect()`. */
  readonly title: string;
  readonly parameters: readonly Parameter[];
  readonly given: readonly Argument[];
  readonly marks: readonly Mark[];
  readonly autowire: boolean;
}

/** Gives each parameter its argument: the one written, else a decorator's, else a binding, else by type. */
export class ArgumentFiller {
  readonly #unusedNames: Set<Argument>;

  constructor(
    private readonly tools: { compilation: Compilation; bindings: Bindings; types: () => TypeIndex },
    private readonly id: ServiceId,
    private readonly spec: ServiceSpec,
    private readonly invocation: Invocation,
  ) {
    this.#unusedNames = new Set(invocation.given.filter((argument) => typeof argument.key === 'string'));
  }

  /** The arguments in order, with no keys. */
  fill(): Argument[] {
    const { given, parameters } = this.invocation;
    const tooFar = given.find(({ key }) => typeof key === 'number' && key > LIMITS.arguments);
    if (tooFar)
      this.#fail(
        `has an argument at position ${tooFar.key}`,
        tooFar.value.location,
        'Positions count from 0, without gaps.',
      );
    let placed = byPosition(given);
    for (const [position, parameter] of parameters.entries()) {
      if (parameter.rest) placed = this.#withRest(placed, position, parameter);
      else placed[position] = this.#argumentFor(parameter, placed[position], position);
    }
    this.#checkNames();
    placed.length = placed.findLastIndex(Boolean) + 1;
    return Array.from(placed, (argument, position) =>
      argument ? { ...argument, key: undefined } : this.#gap(position),
    );
  }

  #checkNames(): void {
    const { parameters, marks, title } = this.invocation;
    if (this.#unusedNames.size === 0 && marks.length === 0) return;
    const names = parameters
      .flatMap((parameter) => [parameter, ...(parameter.members ?? [])])
      .flatMap(({ name }) => name ?? []);
    const hintFor = (written: string, known: readonly string[]): string =>
      didYouMean(written, known) ??
      (known.length > 0 ? `It has: ${known.join(', ')}.` : 'Give the argument by position.');
    for (const { key, value } of this.#unusedNames) {
      const hint = hintFor(
        String(key),
        names.map((name) => `$${name}`),
      );
      this.#fail(`names the argument "${key}", which ${title} does not have`, value.location, hint);
    }
    for (const mark of marks) {
      if (mark.kind !== 'inject' || typeof mark.parameter !== 'string' || names.includes(mark.parameter)) continue;
      const problem = `has @Arguments for "${mark.parameter}", which ${title} does not have`;
      const location = parameters[0]?.location ?? this.spec.class?.location ?? this.spec.location;
      this.#fail(problem, location, hintFor(mark.parameter, names));
    }
  }

  #withRest(placed: (Argument | undefined)[], position: number, parameter: Parameter): (Argument | undefined)[] {
    let all = this.#named(parameter);
    // Unlike a named list, a bound one is a single argument.
    if (!all) placed[position] ??= this.#bound(parameter);
    if (!all && this.invocation.autowire && parameter.type.kind === 'array' && !placed.slice(position).some(Boolean))
      all = this.#autowired({ ...parameter, optional: true });
    if (!all) return placed;
    const { value, reason } = all;
    placed.length = position;
    return placed.concat((value.kind === 'list' ? value.items : [value]).map((item) => ({ value: item, reason })));
  }

  #argumentFor(parameter: Parameter, positional: Argument | undefined, position?: number): Argument | undefined {
    const named = this.#named(parameter);
    const { given } = this.invocation;
    const written = named && (!positional || given.indexOf(named) > given.indexOf(positional)) ? named : positional;
    // An empty argument holds a place, as in Symfony's <argument/>.
    const holdsPlace =
      written?.value.kind === 'abstract' || (written?.value.kind === 'literal' && written.value.value === '');
    const chosen = written && !holdsPlace ? written : (this.#injected(parameter, position) ?? this.#bound(parameter));
    if (parameter.members && (!chosen || chosen.value.kind === 'map'))
      return this.#options(parameter, chosen) ?? written;
    if (chosen) return { ...chosen, optional: parameter.optional };
    if (
      !this.invocation.autowire ||
      (written && (parameter.type.kind === 'other' || written.value.kind === 'abstract'))
    )
      return written;
    return this.#autowired(parameter);
  }

  #autowired(parameter: Parameter): Argument | undefined {
    const { compilation, types } = this.tools;
    const autowiring = new Autowiring(compilation, types(), this.id, this.spec, parameter);
    // A failure is kept, and the place filled, so that the other parameters are still checked.
    const result = compilation.deferredFaults(this.spec).attempt(() => ({ argument: autowiring.argument() }));
    return result ? result.argument : { value: literal(undefined, this.spec.location) };
  }

  #named(parameter: Parameter): Argument | undefined {
    const matches = this.invocation.given.filter(
      ({ key, value }) => typeof key === 'string' && this.tools.bindings.fit(key, value.location, parameter) > 0,
    );
    for (const match of matches) this.#unusedNames.delete(match);
    return matches.at(-1);
  }

  #injected({ name, location = this.spec.location }: Parameter, position: number | undefined): Argument | undefined {
    for (const mark of this.invocation.marks) {
      if (mark.kind === 'inject' && (mark.parameter === position || mark.parameter === name)) {
        return { value: injectedValue(mark.injected, location), reason: 'asked for by a decorator' };
      }
    }
    return undefined;
  }

  #bound(parameter: Parameter): Argument | undefined {
    const binding = this.tools.bindings.take(this.spec, parameter);
    return binding && { value: binding.value, reason: `bound to "${binding.key}"` };
  }

  /** An options object is filled member by member, around those that are written. */
  #options({ members = [], optional, hasDefault }: Parameter, written: Argument | undefined): Argument | undefined {
    const location = written?.value.location ?? this.spec.location;
    const entries: Entry[] = written?.value.kind === 'map' ? [...written.value.entries] : [];
    const reasons = [];
    for (const member of members) {
      if (member.name === undefined || member.rest || entries.some((entry) => entry.key === member.name)) continue;
      const argument = this.#argumentFor(
        !written && (optional || hasDefault) ? { ...member, optional: true } : member,
        undefined,
      );
      if (argument) entries.push({ key: member.name, value: argument.value, location });
      if (argument?.reason) reasons.push(`${member.name}: ${argument.reason}`);
    }
    if (!written && entries.length === 0 && (optional || hasDefault || !this.invocation.autowire)) return undefined;
    return { value: { kind: 'map', entries, location }, reason: reasons.join('; ') || written?.reason };
  }

  #gap(position: number): Argument {
    const parameter = this.invocation.parameters[position];
    if (parameter?.optional || parameter?.hasDefault)
      return { value: literal(undefined, this.spec.location), reason: 'left to its default' };
    const name = parameter?.name === undefined ? `at position ${position}` : `"$${parameter.name}"`;
    const problem = `gives ${this.invocation.title} no argument ${name}, though it gives a later one`;
    this.tools.compilation
      .deferredFaults(this.spec)
      .attempt(() => this.#fail(problem, this.spec.location, 'Give it, or turn on "autowire".'));
    return { value: literal(undefined, this.spec.location) };
  }

  #fail(problem: string, location: SourceLocation, hint: string): never {
    return fail('INVALID_ARGUMENT', `Service ${quote(this.id)} ${problem}.`, location, hint);
  }
}

function injectedValue(injected: Injected, location: SourceLocation): Value {
  switch (injected.kind) {
    case 'service':
      return reference(injected.id, location, injected.optional ? 'null' : 'error');
    case 'placeholder':
      return literal(injected.text, location);
    case 'iterator':
    case 'locator': {
      const { kind: shape, tag, indexBy, exclude = [] } = injected;
      return { kind: 'tagged', shape, tag, indexBy, exclude, excludeSelf: true, location };
    }
  }
}
