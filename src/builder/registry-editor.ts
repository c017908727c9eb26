import { Alias } from '../model/alias.js';
import { callSite } from '../support/call-site.js';
import type { ClassInspector } from '../model/class-inspector.js';
import type { ParameterDeclaration } from '../model/declarations.js';
import { Definition } from '../model/definition.js';
import { fail } from '../support/fault.js';
import type { ScopeLevels } from '../model/lifetime.js';
import { ParameterResolver, PROJECT_DIR } from '../model/parameter-resolver.js';
import { entriesToPlain, toPlain } from '../model/plain-value.js';
import type { Registry } from '../model/registry.js';
import type { AliasSpec, IdRef, ServiceSpec } from '../model/service-spec.js';
import { Vocabulary } from '../model/vocabulary.js';
import { nameOf, quote, type Id, type WrittenId } from '../model/id.js';
import { publicValue } from '../model/stand-in.js';
import type { Class, ServiceId } from '../runtime/service-id.js';
import type { SourceLocation } from '../support/source-location.js';
import { didYouMean } from '../runtime/suggest.js';
import { TypeRef, withoutTypeRef } from '../model/type-ref.js';
import { codeRef } from '../model/value.js';
import { Reference, type CodeReference } from '../model/wire.js';

/** The part of a builder that reads and changes definitions, aliases and parameters. */
export abstract class RegistryEditor extends Vocabulary {
  abstract readonly projectDir: string;
  /** @internal */
  protected abstract readonly registry: Registry;
  /** @internal */
  protected abstract readonly assertOpen: () => void;
  /** @internal */
  protected abstract readonly classInspector: ClassInspector;
  /** @internal */
  protected abstract idOf(id: WrittenId, location?: SourceLocation): Id;

  /** Whether a service or an alias has this id. */
  has(id: ServiceId | TypeRef | Reference<unknown>): boolean {
    return this.registry.has(this.#idOf(id));
  }

  hasDefinition(id: ServiceId | TypeRef | Reference<unknown>): boolean {
    return this.registry.services.has(this.#idOf(id));
  }

  /** The definition with this id, or the one that an alias of this id leads to. */
  getDefinition(id: ServiceId | TypeRef | Reference<unknown>): Definition {
    const own = this.#idOf(id);
    const spec = this.registry.services.get(this.#follow(own));
    if (spec) return this.#definitionOf(own, spec);
    const shown = id instanceof TypeRef ? id.name : id instanceof Reference ? id.id : id;
    const hint =
      didYouMean(nameOf(shown), Array.from(this.registry.ids(), nameOf)) ??
      "Ask has() first. An extension's definitions are seen only by itself, and by compiler passes.";
    return fail('SERVICE_NOT_FOUND', `Service ${quote(shown)} is not defined.`, callSite(), hint);
  }

  /** The id of the definition that a reference leads to, through any aliases. */
  findId(reference: Reference<unknown>): ServiceId | undefined {
    const id = this.#follow(this.#idOf(reference));
    return this.registry.services.has(id) ? publicValue<ServiceId>(id) : undefined;
  }

  getDefinitions(): Map<ServiceId, Definition> {
    return new Map(
      Array.from(this.registry.services, ([id, spec]) => [publicValue<ServiceId>(id), this.#definitionOf(id, spec)]),
    );
  }

  removeDefinition(id: ServiceId | TypeRef): this {
    this.assertOpen();
    this.registry.removeService(this.#idOf(id));
    return this;
  }

  getAliases(): Map<ServiceId, Alias> {
    return new Map(
      Array.from(this.registry.aliases, ([id, alias]) => [
        publicValue<ServiceId>(id),
        new Alias(alias, this.assertOpen),
      ]),
    );
  }

  removeAlias(id: ServiceId | TypeRef): this {
    this.assertOpen();
    this.registry.aliases.delete(this.#idOf(id));
    return this;
  }

  /** The services with a tag, in the order of their definitions, each with the attributes of every such tag. */
  findTaggedServiceIds(name: string): Map<ServiceId, Record<string, unknown>[]> {
    const found = new Map<ServiceId, Record<string, unknown>[]>();
    for (const [id, spec] of this.registry.services) {
      const tags = spec.abstract ? [] : spec.tags.filter((tag) => tag.name === name);
      if (tags.length > 0)
        found.set(
          publicValue<ServiceId>(id),
          tags.map((tag) => entriesToPlain(tag.attributes)),
        );
    }
    return found;
  }

  /** The services of a class or an interface, as autowiring sees them, in the order of their definitions. */
  findServiceIdsOfType(type: Class | string | CodeReference | TypeRef): ServiceId[] {
    const ids = this.classInspector.types.idsOf(type instanceof TypeRef ? type : codeRef(type, callSite()));
    return ids.map((id) => publicValue<ServiceId>(id));
  }

  hasParameter(name: string): boolean {
    return this.registry.parameters.has(name) || name === PROJECT_DIR;
  }

  /** With other parameters replaced. `%env()%` and `%%` stay as written, so the result can be passed on as it is. */
  getParameter(name: string): unknown {
    if (name === PROJECT_DIR && !this.registry.parameters.has(name)) return this.projectDir;
    return toPlain(new ParameterResolver(this.registry.parameters, this.projectDir).get(name, callSite(), 'This call'));
  }

  #follow(id: Id): Id {
    return this.registry.follow(id, (target) => this.#meantBy(target));
  }

  /** As the build reads a reference: from its own file, and a class by its bare name. */
  #meantBy({ id: written, location }: IdRef): Id {
    const { registry } = this;
    const id = this.idOf(written, location);
    const named = registry.has(id) ? [] : [...registry.ids()].filter((each) => registry.bareNameOf(each) === id);
    return named.length === 1 ? named[0]! : id;
  }

  #idOf(id: ServiceId | TypeRef | Reference<unknown>): Id {
    if (id instanceof Reference) return this.#meantBy(id.node);
    return this.idOf(id instanceof TypeRef ? withoutTypeRef<never>(id, callSite()) : id);
  }

  #definitionOf(id: WrittenId, spec: ServiceSpec): Definition {
    return new Definition(spec, id, this.assertOpen, this.classInspector);
  }

  /** @internal */
  protected addService(id: ServiceId, spec: ServiceSpec): Definition {
    this.assertOpen();
    spec.public = true;
    this.registry.setService(id, spec);
    return this.#definitionOf(id, spec);
  }

  /** @internal */
  protected addAlias(id: ServiceId, alias: AliasSpec): Alias {
    this.assertOpen();
    alias.public = true;
    this.registry.setAlias(id, alias);
    return new Alias(alias, this.assertOpen);
  }

  /** @internal */
  protected addScopes(levels: ScopeLevels): void {
    this.assertOpen();
    this.registry.scopes.push(levels);
  }

  /** @internal */
  protected addParameter(parameter: ParameterDeclaration): void {
    this.assertOpen();
    this.registry.parameters.set(parameter.name, parameter);
  }
}
