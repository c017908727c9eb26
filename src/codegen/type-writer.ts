import type { Callee, Plan, PlannedAlias, PlannedService, PlanValue } from '../compiler/plan.js';
import type { EnvType } from '../model/placeholder-text.js';
import type { OptionRule } from '../runtime/option-rule.js';
import type { Imports } from './imports.js';
import { pascalName, type Names } from './names.js';
import { block, enclose, stringLiteral, typeKey } from '../support/js-syntax.js';

const WIRED = `/** What a generic or overloaded factory returns depends on its arguments, so it is not checked. */
type Wired<F extends (...args: any) => any, T> =
  ((...args: Parameters<F>) => ReturnType<F>) & Pick<F, keyof F> extends F ? T : any;`;

/** The TypeScript types of services and parameters. */
export class TypeWriter {
  /** What factories return gets a name, since one factory's type may be built on another's. */
  readonly #aliases = new Map<PlannedService, string>();
  #usesWired = false;

  constructor(
    private readonly imports: Imports,
    private readonly names: Names,
  ) {}

  /** The type that a service has where it is made and injected. */
  service(service: PlannedService): string {
    const type = this.#listed(service);
    if (service.making.kind !== 'call' || !this.#aliases.has(service)) return type;
    this.#usesWired = true;
    return `Wired<${this.#callee(service.making.callee)}, ${type}>`;
  }

  /** The type that `get` gives. */
  #listed(service: PlannedService): string {
    // Unlike InstanceType, this works for a private constructor, and leaves type arguments open.
    if (service.class) return this.imports.type(service.class, 'prototype');
    if (service.interface) return this.imports.typeAt(service.interface);
    if (service.making.kind === 'provided' || service.finishing.length > 0) return 'any';
    let alias = this.#aliases.get(service);
    if (alias === undefined)
      this.#aliases.set(service, (alias = this.names.claim(`${pascalName(service.name)}Service`)));
    return alias;
  }

  #product({ making, awaited }: PlannedService): string {
    const type =
      making.kind === 'call'
        ? `ReturnType<${this.#callee(making.callee)}>`
        : making.kind === 'value'
          ? this.value(making.value, 'any')
          : 'any';
    return awaited ? `kiln.Resolved<${type}>` : type;
  }

  #callee({ target, method }: Callee): string {
    if (target.kind === 'code') return this.imports.type(target.code, ...(method === undefined ? [] : [method]));
    if (target.kind !== 'service') return 'any';
    return method === undefined
      ? this.#listed(target.service)
      : `(${this.#listed(target.service)})[${stringLiteral(method)}]`;
  }

  /** `unsure` stands for what cannot be known before run time. */
  value(value: PlanValue, unsure: string): string {
    switch (value.kind) {
      case 'scalar':
        return value.value === null ? 'null' : typeof value.value;
      case 'bytes':
        return 'Uint8Array';
      case 'text':
      case 'projectDir':
        return 'string';
      case 'env':
        return envType(value.types) ?? unsure;
      case 'option':
        return ruleType(value.rule) ?? unsure;
      case 'code':
        return this.imports.type(value.code);
      case 'list': {
        const types = [...new Set(value.items.map((item) => this.value(item, unsure)))];
        return types.length === 0
          ? `${unsure}[]`
          : types.length === 1 && /^\w+$/.test(types[0]!)
            ? `${types[0]}[]`
            : `(${types.join(' | ')})[]`;
      }
      case 'map': {
        const members = new Map<string, string>();
        for (const [key, item] of value.entries) {
          if (key.kind !== 'scalar') return `Record<string, ${unsure}>`;
          members.set(String(key.value), `${typeKey(String(key.value))}: ${this.value(item, unsure)}`);
        }
        return members.size === 0 ? `Record<string, ${unsure}>` : enclose('{', [...members.values()], '}', ' ', ';');
      }
      default:
        return unsure;
    }
  }

  /** What the `provide` and `overrides` options take. There a class can also be written as its name. */
  #givenServices({ services, aliases }: Plan): string[] {
    const listings = [
      ...services.filter(({ spec, callArguments }) => spec.origin !== 'inline' && !callArguments),
      ...aliases,
    ];
    const byKey = new Map<string, PlannedService | PlannedAlias | undefined>();
    for (const listing of listings)
      if (typeof listing.id !== 'string') byKey.set(listing.name, byKey.has(listing.name) ? undefined : listing);
    for (const listing of listings) if (typeof listing.id === 'string') byKey.set(listing.id, listing);

    const [provide, provideToScope, others]: [string[], string[], string[]] = [[], [], []];
    for (const [key, listing] of byKey) {
      if (!listing) continue;
      const service = 'service' in listing ? listing.service : listing;
      const member = `${typeKey(key)}: ${this.#listed(service)};`;
      if (service.spec.synthetic) (service.lifetime === 'scoped' ? provideToScope : provide).push(member);
      if (!listing.public || typeof listing.id !== 'string') others.push(member);
    }
    return [
      `provide: ${typeLiteral(provide)};`,
      `provideToScope: ${typeLiteral(provideToScope)};`,
      `overrides: ContainerTypes['services']${others.length > 0 ? ` & ${block(others)}` : ''};`,
    ];
  }

  /** The exported types of the container. Comes last, since it also declares the aliases handed out so far. */
  declarations(plan: Plan): string[] {
    const { services, aliases, parameters } = plan;
    const ids = [];
    const classes = [];
    for (const listing of [...services, ...aliases]) {
      if (!listing.public) continue;
      const service = 'service' in listing ? listing.service : listing;
      const location = 'service' in listing ? listing.location : listing.spec.location;
      if (typeof listing.id !== 'string') classes.push(this.imports.type({ value: listing.id, location }));
      else
        ids.push(
          `${listing.deprecated ? '/** @deprecated */\n' : ''}${typeKey(listing.id)}: ${this.#listed(service)};`,
        );
    }
    const values = parameters.map(({ name, value }) => `${typeKey(name)}: ${this.value(value, 'unknown')};`);
    const members = [
      `services: ${typeLiteral(ids)};`,
      `classes:${classes.length > 1 ? '\n  | ' : ' '}${classes.join('\n  | ') || 'never'};`,
      `parameters: ${block(values)};`,
      ...this.#givenServices(plan),
    ];
    const products = [];
    for (const [service, alias] of this.#aliases) products.push(`type ${alias} = ${this.#product(service)};`);
    return [
      ...(this.#usesWired ? [WIRED] : []),
      ...(products.length > 0 ? [products.join('\n')] : []),
      `export interface ContainerTypes ${block(members)}`,
      'export type Container = kiln.Container<ContainerTypes>;\nexport type Scope = kiln.Scope<ContainerTypes>;',
    ];
  }
}

function typeLiteral(members: readonly string[]): string {
  return members.length > 0 ? block(members) : '{}';
}

export function envType(types: readonly EnvType[]): string | undefined {
  return types.length === 1 ? ruleType({ type: types[0] } as OptionRule) : undefined;
}

export function ruleType({ type }: OptionRule): string | undefined {
  return type === 'string' || type === 'boolean' ? type : type === 'integer' || type === 'float' ? 'number' : undefined;
}
