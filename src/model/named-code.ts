import { namesCode, splitTypeAndName, type WrittenId } from './id.js';
import type { Registry } from './registry.js';
import type { AliasSpec, IdRef, ServiceSpec, TypeRule } from './service-spec.js';
import { codeRef, type Callable, type CodeRef, type Entry, type Located, type Value } from './value.js';
import { visitSpec, visitValue } from './walk-values.js';

/** Collects all that definitions name or hold of the user's code, so that it can be looked up at once. */
export class NamedCode {
  /** Classes, functions and constants. */
  readonly values: CodeRef[] = [];
  /** Classes or interfaces. */
  readonly types: CodeRef[] = [];
  /** The ids that are not plain text. */
  readonly ids: IdRef[] = [];

  static in({ services, aliases, parameters, optionUses }: Registry): NamedCode {
    const named = new NamedCode();
    services.forEach((spec, id) => named.addService(spec, id));
    aliases.forEach((alias, id) => named.addAlias(id, alias));
    for (const { value } of parameters.values()) named.addValue(value);
    for (const { reference, type } of optionUses.services) {
      named.addId(reference);
      if (type) named.types.push(type);
    }
    return named;
  }

  /** Each `specifier#Export` among them. */
  get references(): (Located & { readonly reference: string })[] {
    const ofIds = this.ids.flatMap(({ id, location }) => {
      const reference = typeof id === 'string' ? splitTypeAndName(id).type : undefined;
      return reference === undefined ? [] : { reference, location };
    });
    return [...[...this.values, ...this.types].filter((each) => each.kind === 'named'), ...ofIds];
  }

  addService(spec: ServiceSpec, id?: WrittenId): void {
    if (id !== undefined && mayNameCode(id)) this.ids.push({ id, location: spec.location });
    this.addId(spec.parent);
    this.addId(spec.decorates);
    if (spec.class) this.types.push(spec.class);
    if (spec.lazyInterface) this.types.push(spec.lazyInterface);
    if (spec.typeArguments)
      for (const { type, location } of spec.typeArguments)
        if (mayNameCode(type)) this.types.push(codeRef(type, location));
    if (typeof spec.dispose === 'object') this.values.push(spec.dispose);
    this.#addCallable(spec.factory);
    this.#addCallable(spec.configurator);
    this.addKeys(spec.bindings);
    this.addKeys(spec.arguments);
    for (const call of spec.calls) this.addKeys(call.arguments);
    spec.stack?.forEach((layer) => this.addService(layer));
    visitSpec(spec, this.#visit);
  }

  addRules(rules: readonly TypeRule[]): void {
    for (const { type, spec } of rules) {
      this.types.push(type);
      this.addService(spec);
    }
  }

  addValue(value: Value): void {
    visitValue(value, this.#visit);
  }

  addId(ref: IdRef | undefined): void {
    if (ref && mayNameCode(ref.id)) this.ids.push(ref);
  }

  addAlias(id: WrittenId, { target, location }: AliasSpec): void {
    this.addId({ id, location });
    this.addId(target);
  }

  /** The keys of bindings and arguments may name a type. */
  addKeys(entries: readonly { readonly key?: Entry['key'] | number; readonly value: Value }[]): void {
    for (const { key, value } of entries) {
      const type = typeof key === 'string' ? splitTypeAndName(key).type : undefined;
      if (type !== undefined && namesCode(type)) this.types.push(codeRef(type, value.location));
    }
  }

  #addCallable(callable: Callable | undefined): void {
    const code = callable?.kind === 'function' ? callable.code : callable?.kind === 'static' && callable.class;
    if (code) this.values.push(code);
  }

  readonly #visit = (value: Value): void => {
    if (value.kind === 'reference') this.addId(value);
    else if (value.kind === 'constant') this.values.push(value.code);
    else if (value.kind === 'closure') this.#addCallable(value.callable);
    else if (value.kind === 'inline') this.addService(value.spec);
    else if (value.kind === 'tagged') for (const id of value.exclude) this.addId({ id, location: value.location });
  };
}

function mayNameCode(id: WrittenId | object): boolean {
  return typeof id !== 'string' || namesCode(id);
}
