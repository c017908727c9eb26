import { inOneBatch } from '../analysis/batches.js';
import type { TypeInfo } from '../analysis/type-info.js';
import { findId } from '../execution/ids.js';
import { Code, type CodeUse } from '../model/code.js';
import { namesCode, type Id, type WrittenId } from '../model/id.js';
import { NamedCode } from '../model/named-code.js';
import { Registry } from '../model/registry.js';
import type { ServiceSpec } from '../model/service-spec.js';
import { isTypeKeyword } from '../model/type-argument.js';
import { codeRef, type CodeRef } from '../model/value.js';
import { Faults } from '../support/fault.js';
import { memo } from '../support/memo.js';
import type { SourceLocation } from '../support/source-location.js';
import { probeResults } from './arguments/probe-results.js';
import { CodeTable } from './code-table.js';
import { Compilation, type CompilerInput } from './compilation.js';
import { IdTable } from './id-table.js';
import { takeOwnClasses } from './passes/load-classes.js';
import { resolveParents } from './passes/resolve-parents.js';

/**
 * A copy of the definitions as they now stand, taken just far enough to know each one's type. It runs no module and never
 * waits, so a compiler pass can ask it. Its faults go nowhere: the build itself finds them again.
 */
export class Sketch extends Compilation {
  override readonly code: CodeTable = new SketchedCode(this);
  override readonly ids: IdTable = new SketchedIds(this);
  /** The copy of each definition. */
  readonly #copies = new Map<ServiceSpec, ServiceSpec>();

  /** `extra` is a definition that has no id, such as an inline one. */
  constructor(input: CompilerInput, extra?: ServiceSpec) {
    const { codes, parameters, services, aliases, typeIds } = input.registry;
    super({ ...input, registry: new Registry(codes, parameters), warn: () => undefined });
    const { registry, reflection } = this;
    for (const [id, alias] of aliases) registry.aliases.set(id, alias);
    for (const [id, type] of typeIds) registry.typeIds.set(id, type);
    for (const [id, spec] of services) registry.services.set(id, this.#copies.set(spec, { ...spec }).get(spec)!);
    if (extra && !this.#copies.has(extra))
      registry.services.set('', this.#copies.set(extra, { ...extra, origin: 'inline' }).get(extra)!);

    const named = NamedCode.in(registry);
    reflection.loader.announce(named.references);
    const given = [...named.types, ...named.values].flatMap((ref) => (ref.kind === 'given' ? codes.of(ref.value) : []));
    const all = [...given, ...[...registry.ids()].filter((id) => id instanceof Code)];
    reflection.tracer.traceAllNow(all.map((code) => reflection.facts.classOfInstance(code) ?? code));
    takeOwnClasses(this);
    resolveParents(this);
    for (const spec of registry.services.values()) this.#takeTypeArguments(spec);
    probeResults(this, true);
  }

  /** The type of one of the definitions that it was made from. */
  typeOf(spec: ServiceSpec): TypeInfo | undefined {
    return inOneBatch(() => this.types.offerOf(this.#copies.get(spec)!)?.type);
  }

  #takeTypeArguments(spec: ServiceSpec): void {
    const types = spec.typeArguments?.map(({ type, location }) =>
      typeof type === 'string' && isTypeKeyword(type)
        ? type
        : (this.code.of(codeRef(type, location))?.site ?? 'unknown'),
    );
    if (types) this.typeArguments.set(spec, types);
  }
}

/** Knows what a reference names only by where it is exported, which is all that a question about its type needs. */
class SketchedCode extends CodeTable {
  readonly #sketched = new Map<CodeRef, CodeUse | undefined>();

  override peek(ref: CodeRef | undefined): CodeUse | undefined {
    if (ref?.kind !== 'named') return super.peek(ref);
    return memo(this.#sketched, ref, () => new Faults().attempt(() => this.#sketch(ref)));
  }

  #sketch(written: CodeRef): CodeUse | undefined {
    const ref = this.withoutParameters(written);
    if (ref.kind === 'given') return this.get(ref);
    const site = this.compilation.reflection.loader.siteNamed(ref);
    return site && { code: new Code(site.name, 'function').exportedAt(site), site, location: ref.location };
  }
}

class SketchedIds extends IdTable {
  override resolve(id: WrittenId, location: SourceLocation): Id {
    const { reflection, registry } = this.compilation;
    return super.resolve(
      namesCode(id) && !registry.has(id) ? findId(id, location, reflection, registry) : id,
      location,
    );
  }
}
