import path from 'node:path';
import { formatLocation } from '../../support/fault-report.js';
import { fail } from '../../support/fault.js';
import type { Argument, ServiceSpec } from '../../model/service-spec.js';
import { literal, reference, type ReferenceValue, type Value } from '../../model/value.js';
import { holdsService } from '../../reflection/data-types.js';
import type { NamedShape, Parameter, TypeShape } from '../../reflection/reflection.js';
import { CONTAINER_ID, quote, type ServiceId } from '../../runtime/service-id.js';
import type { Compilation } from '../compilation.js';
import { INNER } from '../passes/resolve-decorators.js';
import { followAliases } from './follow-aliases.js';
import type { TypeIndex } from './type-index.js';

interface Choice {
  readonly id: ServiceId;
  readonly why: string;
}

const MOST_CANDIDATES_SHOWN = 20;

/** Chooses the argument for one parameter of one service, by its declared type. */
export class Autowiring {
  constructor(
    private readonly compilation: Compilation,
    private readonly types: TypeIndex,
    private readonly id: ServiceId,
    private readonly spec: ServiceSpec,
    private readonly parameter: Parameter,
  ) {}

  /** `undefined` leaves an optional parameter alone. Anything in doubt fails at the parameter's own line. */
  argument(): Argument | undefined {
    const { type, optional, hasDefault, nullable } = this.parameter;
    const inner =
      type.kind === 'closure' ? type.result : type.kind === 'array' || type.kind === 'iterable' ? type.item : type;
    const found = inner.kind === 'named' ? this.#wire(type.kind, inner) : undefined;
    if (found) return found;
    if (inner.kind === 'other' && inner.unresolved) {
      this.#fail(
        `its type ${inner.text} cannot be traced to a declaration`,
        'Check its import, and that the package and its types are installed.',
      );
    }
    if (optional || hasDefault) return undefined;
    if (inner.kind !== 'named') {
      const problem =
        type.kind === 'other' && !type.text
          ? 'it has no type'
          : `its type${type.kind === 'other' ? `, ${type.text},` : ''} is not a class or an interface`;
      return this.#fail(problem, this.#byHand());
    }
    if (inner.isData || (type.kind !== 'closure' && inner !== type))
      return this.#fail(`${shown(inner)} is plain data, and no factory returns one`, this.#byHand());
    if (nullable)
      return { value: literal(null, this.spec.location), reason: `autowired: no service is of type ${shown(inner)}` };
    const namesake = this.types.namesakeOf(inner);
    const mixUp = namesake === undefined ? '' : `It needs ${inner.key}; ${namesake} is another type.\n`;
    return this.#fail(
      `no service is of type ${shown(inner)}`,
      `${mixUp}Register one (a class must say "implements ${shown(inner)}" or extend it). ${this.#byHand()}`,
    );
  }

  #wire(shape: TypeShape['kind'], type: NamedShape): Argument | undefined {
    const location = this.parameter.location ?? this.spec.location;
    if (shape === 'array' || shape === 'iterable') {
      const items = this.#others(type).map((id) => reference(id, location));
      // An empty `Level[]` or `Date[]` would hide that its values were never given.
      if (items.length === 0 && (this.parameter.hasDefault || !holdsService(type))) return undefined;
      const list = { kind: 'list', items, location } as const;
      const value: Value = shape === 'array' ? list : { kind: 'collection', shape: 'iterator', items: list, location };
      return { value, reason: `autowired: every ${shown(type)}` };
    }
    const choice = this.#choose(type);
    if (!choice) return undefined;
    const service: ReferenceValue = reference(choice.id, location);
    const value: Value = shape === 'closure' ? { kind: 'serviceClosure', service, location } : service;
    return { value, reason: `autowired: ${choice.why}`, optional: this.parameter.optional };
  }

  #choose(type: NamedShape): Choice | undefined {
    const { registry } = this.compilation;
    const { name } = this.parameter;
    if (type.name === 'Container' && /\/runtime\/container-types\.(?:d\.)?ts#/.test(type.key))
      return { id: CONTAINER_ID, why: 'the container' };
    const decorated = this.spec.decorates && this.compilation.ids.resolveQuietly(this.spec.decorates);
    const named = name === undefined ? undefined : this.types.chosenFor(type.key, name);
    if (named !== undefined && named !== decorated) return { id: named, why: `the alias for ${type.name} $${name}` };
    const isOfType = (id: ServiceId): boolean => this.types.fit(id, type) !== 'different';
    if (decorated !== undefined && this.#isDecoratedType(decorated, type) && isOfType(decorated))
      return { id: INNER, why: `the ${type.name} that it decorates` };

    const isOther = (id: ServiceId | undefined): id is ServiceId =>
      id !== undefined && followAliases(this.compilation, id) !== this.id;
    const byId = (id: ServiceId): Choice => ({
      id,
      why: `${registry.aliases.has(id) ? 'the alias for' : 'the service whose id is'} ${shown(type)}`,
    });
    const instance = this.types.chosenForInstance(type);
    if (isOther(instance)) return byId(instance);

    const exact = type.typeArguments ? this.#others(type).filter((id) => this.types.fit(id, type) === 'same') : [];
    const chosen = this.types.chosenFor(type.key);
    // A scan registers `Repository<T>` itself, which must not win over a class that extends `Repository<User>`.
    if (
      isOther(chosen) &&
      isOfType(chosen) &&
      (exact.length === 0 || this.types.fit(chosen, type) !== 'open' || registry.aliases.has(chosen))
    )
      return byId(chosen);
    return this.#onlyOf(exact.length > 0 ? exact : this.#others(type), type);
  }

  #onlyOf(candidates: readonly ServiceId[], type: NamedShape): Choice | undefined {
    const { ids } = this.compilation;
    const [only] = candidates;
    if (only === undefined) return undefined;
    if (candidates.length > 1) {
      const names = candidates.slice(0, MOST_CANDIDATES_SHOWN).map((id) => `"${ids.nameOf(id)}"`);
      if (candidates.length > names.length) names.push('...');
      this.#failAmbiguous(`${candidates.length} services are of type ${shown(type)}: ${names.join(', ')}`, type, only);
    }
    const fit = this.types.fit(only, type);
    const earlier = fit === 'open' ? this.types.claim(only, type) : undefined;
    if (fit === 'unsure' || earlier) {
      const doubt = earlier ? `, and it is also wanted as ${shown(earlier)}` : '';
      this.#failAmbiguous(
        `its declaration does not show that "${ids.nameOf(only)}" is of type ${shown(type)}${doubt}`,
        type,
        only,
      );
    }
    return { id: only, why: `the only ${shown(type)}` };
  }

  #isDecoratedType(decorated: ServiceId, type: NamedShape): boolean {
    const { registry } = this.compilation;
    if (decorated === type.key || this.types.chosenFor(type.key) === decorated) return true;
    // When the original's type is not known, the decorator stands in for it, and so shares it.
    const original = registry.services.get(followAliases(this.compilation, decorated));
    const known = original ? this.types.typesOf(original) : [];
    return (known.length > 0 ? known : this.types.typesOf(this.spec)).includes(type.key);
  }

  #others(type: NamedShape): ServiceId[] {
    return this.types.implementationsOf(type).filter((id) => id !== this.id);
  }

  #failAmbiguous(problem: string, type: NamedShape, first: ServiceId): never {
    const { ids } = this.compilation;
    const [key, target] = [
      this.#fromConfigFile(type.key),
      typeof first === 'string' ? first : this.#fromConfigFile(ids.spell(first)),
    ];
    const lines = ['Choose one with an alias:', `  '${key}': '@${target}'`];
    if (this.parameter.name)
      lines.push('or, for parameters of this name only:', `  '${key} $${this.parameter.name}': '@${target}'`);
    return this.#fail(problem, lines.join('\n'), 'AUTOWIRE_AMBIGUOUS');
  }

  /** Respells a reference from the project's root as the service's own file has to write it. */
  #fromConfigFile(reference: string): string {
    const { file } = this.spec.location;
    if (!file || !reference.startsWith('.')) return reference;
    const relative = path.relative(path.dirname(file), path.resolve(this.compilation.input.projectDir, reference));
    return relative.replaceAll(path.sep, '/').replace(/^(?!\.\.\/)/, './');
  }

  #byHand(): string {
    const { name } = this.parameter;
    return name ? `To give it by hand: arguments: { $${name}: ... }, or "bind".` : 'Give it by hand in "arguments".';
  }

  #fail(problem: string, hint: string, code = 'AUTOWIRE_FAILED'): never {
    const { name, location } = this.parameter;
    const { spec, compilation } = this;
    const registered =
      location && spec.location.file
        ? `\nThe service is registered at ${formatLocation(spec.location, compilation.input.projectDir)}.`
        : '';
    const subject = name === undefined ? 'a parameter' : `the parameter "${name}"`;
    return fail(
      code,
      `Cannot autowire ${subject} of service ${quote(this.id)}: ${problem}.`,
      location ?? spec.location,
      hint + registered,
    );
  }
}

function shown({ text, name }: NamedShape): string {
  return text ?? name;
}
