import type { Signature } from '../../analysis/signature.js';
import type { TypeInfo } from '../../analysis/type-info.js';
import { byPosition } from '../../model/arguments.js';
import type { ServiceSpec } from '../../model/service-spec.js';
import type { Value } from '../../model/value.js';
import { scalarLiteral, stringLiteral } from '../../support/js-syntax.js';
import { memo } from '../../support/memo.js';
import type { Compilation } from '../compilation.js';
import type { Code } from '../plan.js';
import { constantOf, creatorOf } from './creators.js';
import { followAliases } from './follow-aliases.js';
import { ServiceTypes } from './service-types.js';

/** What a generic or overloaded call gives for the arguments that its definition has. */
export interface ProbedResult {
  readonly read?: () => TypeInfo | undefined;
  /** An argument that decides it is not exported, so the checker could not be shown it. */
  readonly isDoubtful: boolean;
}

const UNKNOWN = '(null as any)';

/** Writes each such call out as TypeScript, so that the checker can say what `getRepository(User)` returns. */
export function probeResults(compilation: Compilation, specs: readonly ServiceSpec[]): void {
  compilation.probed.clear();
  const writer = new ProbeWriter(compilation);
  const probes = specs
    .filter((spec) => writer.dependsOnArguments(spec))
    .map((spec) => ({ spec, ...writer.call(spec) }));
  if (probes.length === 0) return;
  const typeOf = compilation.reflection.probe(writer.lines.join('\n'));
  for (const { spec, name, isDoubtful } of probes)
    compilation.probed.set(spec, { read: name === undefined ? undefined : () => typeOf(name), isDoubtful });
}

interface Call {
  /** The constant that holds its result. Missing if what it calls is not exported. */
  readonly name?: string;
  readonly isDoubtful: boolean;
}

class ProbeWriter {
  readonly lines: string[] = [];
  readonly #types: ServiceTypes;
  readonly #calls = new Map<ServiceSpec, Call>();
  #unspelled = 0;

  constructor(private readonly compilation: Compilation) {
    this.#types = new ServiceTypes(compilation);
  }

  dependsOnArguments(spec: ServiceSpec, passed = new Set<ServiceSpec>()): boolean {
    const signature = spec.factory || spec.arguments.length > 0 ? this.#types.creationOf(spec) : undefined;
    const { owner } = creatorOf(this.compilation, spec);
    if (owner && !passed.has(owner) && this.dependsOnArguments(owner, passed.add(spec))) return true;
    if (!signature?.dependsOnArguments) return false;
    if (spec.factory && signature.overloads.length > 1) return true;
    const given = placed(spec, signature);
    return signature.parameters.some(({ type }, at) => given[at] !== undefined && type?.isGeneric);
  }

  call(spec: ServiceSpec): Call {
    return memo(this.#calls, spec, () => {
      this.#calls.set(spec, { isDoubtful: true });
      const before = this.#unspelled;
      const signature = this.#types.creationOf(spec);
      const given = placed(spec, signature);
      const shortest = signature?.overloads
        .at(-1)
        ?.filter(({ optional, hasDefault, rest }) => !optional && !hasDefault && !rest);
      const count = Math.max(given.length, shortest?.length ?? 0);
      const args = Array.from({ length: count }, (_, at) => (given[at] ? this.#value(given[at]) : UNKNOWN));
      const callee = this.#callee(spec);
      const isDoubtful = this.#unspelled > before && signature?.isGeneric === true;
      if (callee === UNKNOWN) return { isDoubtful };
      const name = `result${this.lines.length}`;
      this.lines.push(`export const ${name} = ${callee}(${args.join(', ')});`);
      return { name, isDoubtful };
    });
  }

  #callee(spec: ServiceSpec): string {
    const { code, member, owner } = creatorOf(this.compilation, spec);
    const holder = owner ? this.#service(owner) : this.#code(code);
    if (holder === UNKNOWN) return holder;
    return member.kind === 'constructor'
      ? `new (${holder})`
      : 'name' in member
        ? `${holder}[${stringLiteral(member.name)}]`
        : holder;
  }

  #code(code: Code | undefined): string {
    const spelled = code && this.compilation.reflection.spell(code);
    if (code && spelled === undefined) this.#unspelled++;
    return spelled ?? UNKNOWN;
  }

  #service(spec: ServiceSpec | undefined): string {
    const type = this.compilation.code.peek(spec?.class);
    if (!spec || (!type && !spec.factory)) return this.#code(constantOf(this.compilation, spec));
    if (type && !this.dependsOnArguments(spec)) return `${this.#code(type)}.prototype`;
    const { name } = this.call(spec);
    return name === undefined ? UNKNOWN : `(null! as NonNullable<Awaited<typeof ${name}>>)`;
  }

  #value(value: Value): string {
    const { code, registry, ids } = this.compilation;
    switch (value.kind) {
      case 'literal':
        return typeof value.value === 'string' && value.value.includes('%') ? UNKNOWN : scalarLiteral(value.value);
      case 'list':
        return `[${value.items.map((item) => this.#value(item)).join(', ')}]`;
      case 'map':
        return `{ ${value.entries.map(({ key, value: item }) => `${stringLiteral(key)}: ${this.#value(item)}`).join(', ')} }`;
      case 'constant':
        return this.#code(code.peek(value.code));
      case 'reference':
        return this.#service(registry.services.get(followAliases(this.compilation, ids.resolveQuietly(value))));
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
