import { sideBySide } from '../../analysis/batches.js';
import type { Injected, Mark } from '../../decorators/mark.js';
import { byPosition } from '../../model/arguments.js';
import { fail, Faults, type Fault } from '../../support/fault.js';
import { LIMITS } from '../../support/limits.js';
import type { Argument, ServiceSpec } from '../../model/service-spec.js';
import type { SourceLocation } from '../../support/source-location.js';
import { literal, reference, type MapValue, type ReferenceValue, type Value } from '../../model/value.js';
import type { Parameter } from '../../analysis/signature.js';
import { quote } from '../../model/id.js';
import { didYouMean } from '../../runtime/suggest.js';
import { Autowiring } from './autowire.js';
import { fillObject, isSpelledOut, ObjectTrail, type FilledObject } from './fill-object.js';
import type { Filling } from './filling.js';
import { fitToType } from './fit-to-type.js';
import { parameterNamesOf } from './service-factories.js';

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
  readonly #trail = new ObjectTrail();
  readonly #spec: ServiceSpec;

  constructor(
    private readonly filling: Filling,
    private readonly invocation: Invocation,
    /** They count only if the service is used. */
    private faults: Faults,
  ) {
    this.#spec = filling.spec;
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
    sideBySide(parameters, (parameter, position) => {
      if (parameter.rest) placed = this.#withRest(placed, position, parameter);
      else placed[position] = this.#mayGoWithout(parameter, this.#argumentFor(parameter, placed[position], position));
    });
    this.#checkNames();
    placed.length = placed.findLastIndex(Boolean) + 1;
    return Array.from(placed, (argument, position) =>
      argument ? { ...argument, key: undefined } : this.#gap(position),
    );
  }

  #checkNames(): void {
    const { parameters, marks, title } = this.invocation;
    if (this.#unusedNames.size === 0 && marks.length === 0) return;
    const names = parameterNamesOf({
      parameters: parameters.map((each) => (isSpelledOut(each) ? each : { ...each, members: undefined })),
    });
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
      const location = parameters[0]?.location ?? this.#spec.class?.location ?? this.#spec.location;
      this.#fail(problem, location, hintFor(mark.parameter, names));
    }
  }

  #withRest(placed: (Argument | undefined)[], position: number, parameter: Parameter): (Argument | undefined)[] {
    let all = this.#named(parameter);
    // Unlike a named list, a bound one is a single argument.
    if (!all) placed[position] ??= this.#bound(parameter);
    if (!all && this.invocation.autowire && !placed.slice(position).some(Boolean))
      all = this.#autowired({ ...parameter, optional: true }, position);
    const spread = ({ value, reason }: Argument): Argument[] =>
      (value.kind === 'list' ? value.items : [value]).map((item) => ({
        value: value === item ? item : this.#ifOff(item, 'nothing'),
        reason,
      }));
    const rest = (all ? spread(all) : placed.slice(position)).map(
      (each) =>
        each && {
          ...each,
          value: fitToType(each.value, () => (parameter.isRepeated ? parameter.type : parameter.type?.item)),
        },
    );
    placed.length = position;
    return placed.concat(rest);
  }

  #argumentFor(parameter: Parameter, positional: Argument | undefined, position?: number): Argument | undefined {
    const named = this.#named(parameter);
    const { given } = this.invocation;
    const written = named && (!positional || given.indexOf(named) > given.indexOf(positional)) ? named : positional;
    // An empty argument holds a place, as in Symfony's <argument/>.
    const holdsPlace =
      written?.value.kind === 'abstract' || (written?.value.kind === 'literal' && written.value.value === '');
    const chosen = written && !holdsPlace ? written : (this.#injected(parameter, position) ?? this.#bound(parameter));
    if (chosen) {
      const fitted = { ...chosen, value: fitToType(chosen.value, () => parameter.type), optional: parameter.optional };
      return fitted.value.kind === 'map' ? this.#completed(parameter, { ...fitted, value: fitted.value }) : fitted;
    }
    if (!this.invocation.autowire) return this.#boundObject(parameter) ?? written;
    const isData = (): boolean => !parameter.isDestructured && (parameter.type?.present().isPrimitive ?? true);
    return written && (written.value.kind === 'abstract' || isData()) ? written : this.#autowired(parameter, position);
  }

  /** A parameter that can do without its service does so while that is off. */
  #mayGoWithout({ optional, hasDefault, nullable }: Parameter, argument: Argument | undefined): Argument | undefined {
    const orElse = optional || hasDefault ? 'undefined' : nullable ? 'null' : undefined;
    return argument && orElse ? { ...argument, value: this.#ifOff(argument.value, orElse) } : argument;
  }

  #ifOff<V extends Value>(value: V, ifOff: ReferenceValue['ifOff']): V {
    if (this.filling.compilation.conditional.size === 0) return value;
    if (value.kind === 'reference') return { ...value, ifOff };
    const isFunction = value.kind === 'serviceClosure' || value.kind === 'serviceFactory';
    return isFunction ? { ...value, service: this.#ifOff(value.service, ifOff) } : value;
  }

  #autowired(parameter: Parameter, position: number | undefined): Argument | undefined {
    const { filling } = this;
    const autowiring = new Autowiring({
      compilation: filling.compilation,
      id: filling.id,
      spec: filling.spec,
      filling,
      parameter,
      position,
    });
    // A failure is kept, and the place filled, so that the other parameters are still checked.
    const result = this.faults.attempt(() => ({ argument: this.#byType(parameter, autowiring) }));
    return result ? result.argument : { value: literal(undefined, this.#spec.location) };
  }

  /** A service of the parameter's type; else an object that is filled member by member. */
  #byType(parameter: Parameter, autowiring: Autowiring): Argument | undefined {
    const mayBeLeft = parameter.optional || parameter.hasDefault;
    if (isSpelledOut(parameter) && parameter.members?.()) {
      const object = this.#object(parameter)!;
      const service = object.hasEveryMember && !object.isEmpty ? undefined : autowiring.find();
      if (service || (mayBeLeft && object.isEmpty)) return service;
      if (!mayBeLeft || object.faults.length === 0) return this.#keep(object);
    } else {
      const service = autowiring.find();
      const object = service ? undefined : this.#object(parameter);
      // No class would implement a mapped type, so closures alone may fill it.
      const isMapped = object?.hasEveryMember && !object.isEmpty && autowiring.type?.type.isMappedType();
      if (!object || !(object.isWired || isMapped)) return service ?? autowiring.without();
      if (object.faults.length === 0 || !(mayBeLeft || parameter.nullable)) return this.#keep(object);
    }
    autowiring.faults.warn(
      'only some members can be wired, so it is given none',
      'Give the others in "arguments", or make them optional.',
    );
    return autowiring.without();
  }

  #keep({ argument, faults }: Pick<FilledObject, 'argument' | 'faults'>): Argument {
    for (const fault of faults) this.faults.add(fault);
    return argument;
  }

  /** A map that is written gets the members that it leaves out. Of a type with a name, only those that it must have. */
  #completed(parameter: Parameter, written: Argument & { value: MapValue }): Argument {
    if (isSpelledOut(parameter))
      return this.#keep(this.#object(parameter, written) ?? { argument: written, faults: [] });
    return (this.invocation.autowire ? this.#object(parameter, written)?.argument : undefined) ?? written;
  }

  #boundObject(parameter: Parameter): Argument | undefined {
    const object = isSpelledOut(parameter) ? this.#object(parameter) : undefined;
    return object && !object.isEmpty ? this.#keep(object) : undefined;
  }

  #object(parameter: Parameter, written?: Argument & { value: MapValue }): FilledObject | undefined {
    const [isOwn, isLeft] = [isSpelledOut(parameter), parameter.optional || parameter.hasDefault];
    // A library's options are settings, which no binding or service should reach unasked.
    if (!isOwn && parameter.type?.present().isFromPackage && !written) return undefined;
    const fillMember = (member: Parameter): { argument?: Argument; faults: readonly Fault[] } => {
      const isOptional = member.optional || member.hasDefault;
      if (!isOwn && isOptional && written) return { faults: [] };
      const outer = this.faults;
      const faults = (this.faults = new Faults());
      try {
        const argument =
          !isOwn && isOptional && isLeft ? this.#autowired(member, undefined) : this.#argumentFor(member, undefined);
        return { argument: this.#mayGoWithout(member, argument), faults: faults.all };
      } finally {
        this.faults = outer;
      }
    };
    const location = written?.value.location ?? this.#spec.location;
    return this.#trail.enter(parameter, written !== undefined, location, (members) =>
      fillObject(members, written, location, fillMember),
    );
  }

  #named(parameter: Parameter): Argument | undefined {
    const matches = this.invocation.given.filter(
      ({ key, value }) =>
        typeof key === 'string' && this.filling.compilation.bindings.fit(key, value.location, parameter) > 0,
    );
    for (const match of matches) this.#unusedNames.delete(match);
    return matches.at(-1);
  }

  #injected({ name, location = this.#spec.location }: Parameter, position: number | undefined): Argument | undefined {
    for (const mark of this.invocation.marks) {
      if (mark.kind === 'inject' && (mark.parameter === position || mark.parameter === name)) {
        return { value: injectedValue(mark.injected, location), reason: 'asked for by a decorator' };
      }
    }
    return undefined;
  }

  #bound(parameter: Parameter): Argument | undefined {
    const binding = this.filling.compilation.bindings.take(this.#spec, parameter);
    return binding && { value: binding.value, reason: `bound to "${binding.key}"` };
  }

  #gap(position: number): Argument {
    const parameter = this.invocation.parameters[position];
    if (parameter?.optional || parameter?.hasDefault)
      return { value: literal(undefined, this.#spec.location), reason: 'left to its default' };
    const name = parameter?.name === undefined ? `at position ${position}` : `"$${parameter.name}"`;
    const problem = `gives ${this.invocation.title} no argument ${name}, though it gives a later one`;
    this.faults.attempt(() => this.#fail(problem, this.#spec.location, 'Give it, or turn on "autowire".'));
    return { value: literal(undefined, this.#spec.location) };
  }

  #fail(problem: string, location: SourceLocation, hint: string): never {
    return fail('INVALID_ARGUMENT', `Service ${quote(this.filling.id)} ${problem}.`, location, hint);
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
