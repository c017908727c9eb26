import { inBatches } from '../../analysis/batches.js';
import { isRequired, type Signature } from '../../analysis/signature.js';
import type { TypeInfo } from '../../analysis/type-info.js';
import { byPosition } from '../../model/arguments.js';
import type { Code, ExportSite } from '../../model/code.js';
import type { Id } from '../../model/id.js';
import { splitPlaceholders } from '../../model/placeholder-text.js';
import type { ServiceSpec } from '../../model/service-spec.js';
import type { Value } from '../../model/value.js';
import { Faults } from '../../support/fault.js';
import { scalarLiteral, stringLiteral } from '../../support/js-syntax.js';
import type { Compilation } from '../compilation.js';
import { INNER } from '../passes/resolve-decorators.js';
import { constantOf, creatorOf } from './creators.js';
import { choosesByType } from './open-arguments.js';

/** What a generic or overloaded call gives for the arguments that its definition has. */
export interface ProbedResult extends Omit<Call, 'text' | 'types'> {
  readonly read?: () => TypeInfo | undefined;
  /** Those that the config gives. */
  readonly typeArguments: () => (TypeInfo | undefined)[];
}

interface Call {
  /** Missing if what it calls is not exported. */
  readonly text?: string;
  readonly types: readonly string[];
  /** An argument that decides it is not exported, so the checker could not be shown it. */
  readonly isDoubtful: boolean;
  /** How many of its arguments the checker was shown, in order. Any other may choose another overload. */
  readonly argumentsShown?: number;
  /** The type arguments are its constructor's or its factory's, as against only its class's. */
  readonly isCalledWithTypes?: boolean;
}

const UNKNOWN = '(null as any)';

/** Writes each such call out as TypeScript, so that the checker can say what `getRepository(User)` returns. */
export function probeResults(compilation: Compilation, all = choosesByType(compilation)): void {
  const { registry, probed, types, typeArguments, reflection } = compilation;
  const isTyped = (spec: ServiceSpec): boolean =>
    typeArguments.has(spec) ||
    ((spec.factory !== undefined || spec.decorates !== undefined) && types.mayHaveTypes(spec));
  const services = [...registry.services].filter(([, spec]) => !spec.abstract && (all || isTyped(spec)));
  probed.clear();
  const writer = new ProbeWriter(compilation);
  const depending = inBatches(services, (entry) => (writer.dependsOnArguments(entry[1]) ? [entry] : [])).flat();
  if (depending.length === 0) return;
  inBatches(depending, ([, spec]) => writer.call(spec));

  let source = '';
  const spans = new Map<ServiceSpec, [start: number, end: number]>();
  for (const [spec, { text, types: given }] of writer.calls) {
    const name = writer.nameOf(spec);
    source += given.map((type, at) => `export const ${name}_${at} = null! as ${type};\n`).join('');
    if (text !== undefined) source += `export const ${name} = ${text};\n`;
    const list = `<${given.join(', ')}>`;
    if (text !== undefined && given.length > 0)
      spans.set(spec, [source.lastIndexOf(list), source.lastIndexOf(list) + list.length]);
  }
  const probe = reflection.analysis.probe(source);
  compilation.forgetTypes();
  for (const [id, spec] of depending) {
    const [name, { text, types: given, ...call }] = [writer.nameOf(spec), writer.call(spec)];
    const read = text === undefined ? undefined : () => probe.typeOf(name);
    probed.set(spec, { ...call, read, typeArguments: () => given.map((_, at) => probe.typeOf(`${name}_${at}`)) });
    const span = spans.get(spec);
    if (typeArguments.has(spec))
      checkTypeArguments(
        compilation,
        id,
        spec,
        span ? probe.errorIn(...span) : 'Its code is not an export that has types.',
      );
  }
}

function checkTypeArguments(compilation: Compilation, id: Id, spec: ServiceSpec, error: string | undefined): void {
  if (error === undefined || compilation.broken.has(spec)) return;
  compilation.reject(id, spec, 'INVALID_DEFINITION', `cannot take these type arguments: ${error.replace(/\.$/, '')}`, {
    location: spec.typeArguments![0]!.location,
    hint: 'Give one for each type parameter of its class or its factory, in their order.',
  });
}

class ProbeWriter {
  /** Each comes after those that it uses. */
  readonly calls = new Map<ServiceSpec, Call>();
  readonly #numbers: ReadonlyMap<ServiceSpec, number>;
  readonly #inside = new Set<ServiceSpec>();
  #unspelled = 0;

  constructor(private readonly compilation: Compilation) {
    this.#numbers = new Map(Array.from(compilation.registry.services.values(), (spec, at) => [spec, at]));
  }

  nameOf(spec: ServiceSpec): string {
    return `result${this.#numbers.get(spec)}`;
  }

  dependsOnArguments(spec: ServiceSpec, passed = new Set<ServiceSpec>()): boolean {
    if (this.compilation.typeArguments.has(spec)) return true;
    const signature = spec.factory || spec.arguments.length > 0 ? this.compilation.types.creationOf(spec) : undefined;
    const { owner } = creatorOf(this.compilation, spec);
    if (owner && !passed.has(owner) && this.dependsOnArguments(owner, passed.add(spec))) return true;
    if (!signature?.dependsOnArguments) return false;
    if (spec.factory && signature.overloads.length > 1) return true;
    const given = placed(spec, signature);
    return signature.parameters.some(({ type }, at) => given[at] !== undefined && type?.isGeneric);
  }

  call(spec: ServiceSpec): Call {
    if (this.calls.has(spec) || this.#inside.has(spec)) return this.calls.get(spec) ?? { types: [], isDoubtful: true };
    this.#inside.add(spec);
    try {
      return this.calls.set(spec, this.#write(spec)).get(spec)!;
    } finally {
      this.#inside.delete(spec);
    }
  }

  #write(spec: ServiceSpec): Call {
    const { code, typeArguments } = this.compilation;
    const signature = this.compilation.types.creationOf(spec);
    const types = (typeArguments.get(spec) ?? []).map((type) =>
      typeof type === 'string' ? type : (this.#type(type) ?? 'any'),
    );
    const list = types.length > 0 ? `<${types.join(', ')}>` : '';
    const isCalledWithTypes =
      list !== '' && (spec.factory ? signature?.isGeneric === true : !spec.value && !spec.synthetic);
    const own =
      list && !isCalledWithTypes ? this.#type(spec.declaredType?.site ?? code.of(spec.class)?.site) : undefined;
    if (own) return { text: `null! as ${own}${list}`, types, isDoubtful: false };

    const before = this.#unspelled;
    const given = placed(spec, signature);
    const shortest = signature?.overloads.at(-1)?.filter(isRequired);
    const count = Math.max(given.length, shortest?.length ?? 0);
    const args = Array.from({ length: count }, (_, at) => (given[at] ? this.#value(given[at], spec) : UNKNOWN));
    const callee = this.#callee(spec);
    return {
      text: callee === UNKNOWN ? undefined : `${callee}${list}(${args.join(', ')})`,
      types,
      isDoubtful: this.#unspelled > before && signature?.isGeneric === true && list === '',
      argumentsShown: [...args, UNKNOWN].findIndex((each) => each.includes(UNKNOWN)),
      isCalledWithTypes,
    };
  }

  #callee(spec: ServiceSpec): string {
    const { code, member, owner } = creatorOf(this.compilation, spec);
    const holder = owner ? this.#service(owner) : this.#code(code);
    if (holder === UNKNOWN || member.kind === 'function') return holder;
    return member.kind === 'constructor' ? `new (${holder})` : `${holder}[${stringLiteral(member.name)}]`;
  }

  #type(site: ExportSite | undefined): string | undefined {
    return this.compilation.reflection.analysis.spell(site, 'type');
  }

  #code(code: Code | undefined): string {
    const spelled = code && this.compilation.reflection.analysis.spell(code.site, 'value');
    if (code && spelled === undefined) this.#unspelled++;
    return spelled ?? UNKNOWN;
  }

  #service(spec: ServiceSpec | undefined): string {
    const type = this.compilation.code.of(spec?.class);
    if (!spec || (!type && !spec.factory && !spec.typeArguments)) return this.#code(constantOf(this.compilation, spec));
    if (type && !this.dependsOnArguments(spec)) return `${this.#code(type)}.prototype`;
    return this.call(spec).text === undefined
      ? UNKNOWN
      : `(null! as NonNullable<Awaited<typeof ${this.nameOf(spec)}>>)`;
  }

  #value(written: Value, holder: ServiceSpec): string {
    const { code, registry, ids, parameters } = this.compilation;
    const value =
      written.kind === 'literal' ? new Faults().attempt(() => parameters.expand(written, 'A service')) : written;
    switch (value?.kind) {
      case 'literal': {
        const parts = typeof value.value === 'string' ? splitPlaceholders(value.value) : undefined;
        if (!parts) return scalarLiteral(value.value);
        return parts.every((part) => part.kind === 'text')
          ? stringLiteral(parts.map(({ text }) => text).join(''))
          : UNKNOWN;
      }
      case 'list':
        return `[${value.items.map((item) => this.#value(item, holder)).join(', ')}]`;
      case 'map':
        return `{ ${value.entries.map(({ key, value: item }) => `${stringLiteral(key)}: ${this.#value(item, holder)}`).join(', ')} }`;
      case 'constant':
        return this.#code(code.of(value.code));
      case 'reference':
        return this.#service(
          registry.services.get(ids.targetOf(value.id === INNER ? (holder.decorates ?? value) : value)),
        );
      default:
        return UNKNOWN;
    }
  }
}

/** The arguments that are written, each at its parameter's position. */
function placed(spec: ServiceSpec, signature: Signature | undefined): (Value | undefined)[] {
  const values = Array.from(byPosition(spec.arguments), (argument) => argument?.value);
  for (const [at, { name }] of signature?.parameters.entries() ?? []) {
    const named = [...spec.bindings, ...spec.arguments].findLast(({ key }) => key === `$${name}`);
    if (named) values[at] ??= named.value;
  }
  return values;
}
