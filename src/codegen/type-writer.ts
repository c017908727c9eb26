import type { Callee, Plan, PlannedService, PlanValue } from '../compiler/plan.js';
import type { Code } from '../model/code.js';
import type { EnvType } from '../model/placeholder-text.js';
import { INNERMOST } from '../runtime/catalog.js';
import type { OptionRule } from '../runtime/option-rule.js';
import type { Imports } from './imports.js';
import { pascalName, type Names } from './names.js';
import { block, enclose, stringLiteral, typeKey } from '../support/js-syntax.js';
import { memo } from '../support/memo.js';
import { locationOf, serviceOf, type Listing } from './listing.js';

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
    if (service.types?.isGuess && service.types.service)
      return service.class ? this.imports.type(service.class, 'prototype') : 'any';
    if (service.making.kind !== 'call' || !this.#aliases.has(service) || service.types?.service) return type;
    this.#usesWired = true;
    return `Wired<${this.#callee(service.making.callee)}, ${type}>`;
  }

  /** The type that `get` gives. */
  #listed(service: PlannedService): string {
    if (!service.types?.service) {
      // Unlike InstanceType, this works for a private constructor, and leaves type arguments open.
      if (service.class) return this.imports.type(service.class, 'prototype');
      if (service.interface) return this.imports.typeText([service.interface]);
      if (service.making.kind === 'provided' || service.finishing.some(({ kind }) => kind === 'wither')) return 'any';
    }
    let alias = this.#aliases.get(service);
    if (alias === undefined)
      this.#aliases.set(service, (alias = this.names.claim(`${pascalName(service.name)}Service`)));
    return alias;
  }

  /** What an id stands for. Its consumers know a type's id only as that type, whichever service is behind it. */
  #behind(listing: Listing): string {
    const { typeId } = listing;
    const named = typeId && !typeId.needsArguments ? this.imports.typeText([typeId.site]) : 'any';
    const service = serviceOf(listing);
    if (named !== 'any') return named;
    const isClassAlias =
      'service' in listing && typeof listing.id !== 'string' && listing.id.kind === 'class' && !service.types?.service;
    return isClassAlias
      ? this.imports.type({ code: listing.id, location: listing.location }, 'prototype')
      : this.#listed(service);
  }

  #product({ making, awaited, types }: PlannedService): string {
    if (types?.service) return this.imports.typeText(types.service);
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
      case 'chosen':
        return [...new Set(value.service.edges.map(({ to }) => this.service(to)))].join(' | ');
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
  #givenServices({ services, aliases, levels }: Plan): string[] {
    const listings = [
      ...services.filter(({ spec, callArguments }) => spec.origin !== 'inline' && !callArguments),
      ...aliases,
    ];
    const byKey = new Map<string, Listing | undefined>();
    for (const listing of listings)
      if (typeof listing.id !== 'string') byKey.set(listing.name, byKey.has(listing.name) ? undefined : listing);
    for (const listing of listings) if (typeof listing.id === 'string') byKey.set(listing.id, listing);

    const provided = new Map<number, string[]>();
    const others: string[] = [];
    for (const [key, listing] of byKey) {
      if (!listing) continue;
      const service = serviceOf(listing);
      const member = `${typeKey(key)}: ${this.#behind(listing)};`;
      if (service.spec.synthetic) memo(provided, service.depth, () => []).push(member);
      if (!listing.public || typeof listing.id !== 'string') others.push(member);
    }
    const providedAt = (depth: number): string => typeLiteral(provided.get(depth) ?? []);
    const atLevels = levels.map((level, at) => `${typeKey(level)}: ${providedAt(at + 1)};`);
    return [
      `provide: ${providedAt(0)};`,
      `provideToScope: ${providedAt(INNERMOST)};`,
      ...(levels.length > 0 ? [`levels: ${block(atLevels)};`] : []),
      `overrides: ContainerTypes['services']${others.length > 0 ? ` & ${block(others)}` : ''}${this.#formerIds(listings.filter((each) => !each.public))};`,
    ];
  }

  /** The dumps of Kiln 0.1.0 spelt the type of a package by the path to its file. */
  #formerIds(listings: readonly Listing[]): string {
    const record = (listing: Listing): string => {
      const former = listing.typeId!.formerId!.replace(/[`\\]|\$\{/g, '\\$&');
      return ` & Record<\`\${string}/${former}\`, ${this.#behind(listing)}>`;
    };
    return listings
      .filter(({ typeId }) => typeId?.formerId !== undefined)
      .map(record)
      .join('');
  }

  #typeOfId(listing: Listing): string {
    return this.imports.type({ code: listing.id as Code, location: locationOf(listing) });
  }

  /** The exported types of the container. Comes last, since it also declares the aliases handed out so far. */
  declarations(plan: Plan): string[] {
    const { services, aliases, parameters } = plan;
    const ids = [];
    const classes = [];
    const listings = [...services, ...aliases];
    for (const listing of listings) {
      if (!listing.public) continue;
      if (typeof listing.id === 'string')
        ids.push(
          `${listing.deprecated ? '/** @deprecated */\n' : ''}${typeKey(listing.id)}: ${this.#behind(listing)};`,
        );
      else classes.push(this.#typeOfId(listing));
    }
    const made = listings.flatMap((listing) => {
      const { id } = listing;
      // The id of a plain class already says all there is.
      const saysLess =
        typeof id !== 'string' && serviceOf(listing).types?.service && (id.kind !== 'class' || !('service' in listing));
      // An id that is not imported is `any`, which would pair with every class.
      const type = saysLess ? this.#typeOfId(listing) : 'any';
      return type === 'any' ? [] : `[${type}, ${this.#behind(listing)}]`;
    });
    const values = parameters.map(({ name, value }) => `${typeKey(name)}: ${this.value(value, 'unknown')};`);
    const members = [
      `services: ${typeLiteral(ids)}${this.#formerIds(listings.filter((each) => each.public))};`,
      `classes:${classes.length > 1 ? '\n  | ' : ' '}${classes.join('\n  | ') || 'never'};`,
      ...(made.length > 0 ? [`made: ${made.join('\n  | ')};`] : []),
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
