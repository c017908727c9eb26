import { typeSourcesOf } from '../../compiler/arguments/creators.js';
import { ServiceTypes } from '../../compiler/arguments/service-types.js';
import type { Compilation } from '../../compiler/compilation.js';
import { decidingChain } from '../../compiler/graph/assign-lifetimes.js';
import type { EdgeKind } from '../../compiler/plan.js';
import { conditionsOf } from '../../model/condition.js';
import { METHODS, recordOf, TRAITS, type MethodSetting, type SettingWhere } from '../../model/service-settings.js';
import { deprecationText, type Argument, type ServiceSpec } from '../../model/service-spec.js';
import type { Value } from '../../model/value.js';
import type { Signature } from '../../analysis/signature.js';
import { orElse, placeText } from '../report.js';
import type { Item } from './inventory.js';
import type { ValuePrinter } from './value-printer.js';

/** A row of the list, and of its JSON. */
export interface Summary extends Readonly<Record<(typeof TRAITS)[number], true | undefined>> {
  readonly id: string;
  readonly class: string | undefined;
  readonly factory: string | undefined;
  readonly value: string | undefined;
  /** A lifetime, the name of a level, or `switch`. */
  readonly lifetime: string;
  readonly if?: string;
  readonly switch?: string;
  readonly start?: string | boolean;
  readonly public: boolean;
  readonly lazy: boolean;
  readonly async: boolean;
  readonly synthetic: boolean;
  readonly tags: readonly { readonly name: string; readonly attributes: unknown }[];
  readonly aliases: readonly { readonly id: string; readonly public: boolean }[];
  readonly definedAt?: string;
  readonly deprecated: string | undefined;
  readonly removedBy?: string;
}

export interface ArgumentDetails {
  /** `$name`, `$rest[0]`, or the position when the name cannot be read. */
  readonly name: string;
  readonly value: string;
  /** With parameters replaced, where that differs. */
  readonly resolved?: string;
  readonly reason: string;
}

export interface Details extends Summary, Readonly<Record<MethodSetting, string | undefined>> {
  readonly scanned: boolean;
  readonly autowire: boolean;
  readonly typeArguments?: readonly string[];
  readonly arguments: readonly ArgumentDetails[];
  readonly properties: readonly ArgumentDetails[];
  readonly calls: readonly { readonly method: string; readonly arguments: readonly ArgumentDetails[] }[];
  readonly interceptors?: readonly {
    readonly with: string;
    readonly methods?: readonly string[];
    readonly options?: string;
  }[];
  readonly configurator?: string;
  readonly dispose?: string | boolean;
  /** The function that disposes of it, in place of `dispose`. */
  readonly disposer?: string;
  readonly lazyInterface?: string;
  /** For `lifetime: auto`: the dependencies that lead to the one which decided. */
  readonly decidedBy?: readonly string[];
  readonly cases?: readonly { readonly value: string; readonly service: string }[];
  readonly defaultCase?: string;
  readonly dependsOn?: readonly string[];
  readonly neededWhen?: readonly string[];
  readonly env: readonly string[];
  /** Its dependencies that are async, or lead to one that is. */
  readonly waitsFor: readonly string[];
  readonly usedBy: readonly {
    readonly id: string;
    readonly when: EdgeKind | 'case' | 'dependsOn';
    readonly at?: string;
  }[];
}

/** Finds the modules of the classes that were given as values, which a build does only when it has to. */
export async function traceCode(items: readonly Item[], compilation: Compilation | undefined): Promise<void> {
  await compilation?.reflection.tracer.trace(items.flatMap(({ spec }) => typeSourcesOf(compilation, spec)));
}

export function summaryOf({ name, spec, planned, aliases, removedBy, lifetime }: Item, printer: ValuePrinter): Summary {
  return {
    id: name,
    class: spec.class ? printer.code(spec.class) : spec.declaredType?.reference,
    factory: spec.factory && printer.callable(spec.factory),
    value: spec.value && printer.text(spec.value),
    lifetime,
    if:
      conditionsOf(spec)
        .map((each) => conditionText(each, printer))
        .join(' and ') || undefined,
    switch: spec.switch && conditionText(spec.switch, printer),
    start: spec.start,
    public: spec.public === true,
    lazy: spec.lazy === true,
    ...recordOf(TRAITS, (trait) => spec[trait] || undefined),
    async: planned?.async ?? spec.async === true,
    synthetic: spec.synthetic === true,
    tags: spec.tags.map(({ name, attributes, location }) => ({
      name,
      attributes: printer.data(printer.expanded({ kind: 'map', entries: attributes, location })),
    })),
    aliases: aliases.map((alias) => ({ id: alias.name, public: alias.public })),
    definedAt: placeText(spec.location),
    deprecated: spec.deprecated && deprecationText('It', name, spec.deprecated),
    removedBy,
  };
}

function conditionText(value: Value, printer: ValuePrinter): string {
  const expanded = printer.expanded(value);
  return expanded.kind === 'literal' ? String(expanded.value) : printer.text(expanded);
}

export function detailsOf(item: Item, printer: ValuePrinter, compilation: Compilation | undefined): Details {
  const { spec, planned, users } = item;
  const describe = (given: readonly Argument[], signature?: Signature): ArgumentDetails[] =>
    given.map(({ key, value, reason }, position) => {
      const [written, resolved] = [printer.text(value), printer.text(printer.expanded(value))];
      const place = placeText(value.location);
      // The compiler fills the place of an argument that it could not choose, so as to check the others.
      const isStandIn = written === 'undefined' && value.location === spec.location;
      const why = reason ?? (isStandIn ? 'none could be chosen' : place ? `written at ${place}` : 'written in code');
      const tag = value.kind === 'collection' ? value.tag : undefined;
      return {
        name: typeof key === 'string' ? key : nameAt(key ?? position, signature),
        value: written,
        resolved: resolved === written ? undefined : resolved,
        reason: tag === undefined ? why : `all that are tagged "${tag}", by priority; ${why}`,
      };
    });
  const usedBy = users.map(({ service, edge }) => ({
    id: service.name,
    when: edge.case !== undefined ? ('case' as const) : edge.via === 'dependsOn' ? edge.via : edge.kind,
    at: placeText(edge.location),
  }));
  return {
    ...summaryOf(item, printer),
    scanned: spec.origin === 'scan',
    autowire: spec.autowire === true,
    typeArguments: spec.typeArguments?.map((each) => printer.typeArgument(each)),
    arguments: describe(spec.arguments, signatureOf(compilation, spec)),
    properties: describe(spec.properties),
    calls: spec.calls.map(({ method, arguments: given }) => ({
      method,
      arguments: describe(given, signatureOf(compilation, spec, method)),
    })),
    interceptors: spec.interceptors?.map((each) => ({
      with: printer.text(each.with),
      methods: each.methods ?? compilation?.interceptedMethods.get(spec)?.get(each.location),
      options: each.options && printer.text(each.options),
    })),
    configurator: spec.configurator && printer.callable(spec.configurator),
    ...recordOf(METHODS, (name) => spec[name]),
    dispose: typeof spec.dispose === 'object' ? undefined : spec.dispose,
    disposer: typeof spec.dispose === 'object' ? printer.code(spec.dispose) : undefined,
    lazyInterface: spec.lazyInterface && printer.code(spec.lazyInterface),
    decidedBy:
      planned && spec.lifetime === 'auto'
        ? decidingChain(planned)
            .slice(1)
            .map(({ name }) => name)
        : undefined,
    cases: spec.cases?.map(({ key, value }) => ({ value: key, service: printer.text(value) })),
    defaultCase: spec.defaultCase && printer.text(spec.defaultCase),
    dependsOn: spec.dependsOn?.map((each) => printer.text(each)),
    neededWhen: item.neededWhen(),
    env: [...new Set(planned?.env.map(({ expression }) => expression))],
    waitsFor: planned?.waits?.map(({ name }) => name) ?? [],
    usedBy: [...new Map(usedBy.map((user) => [JSON.stringify(user), user])).values()],
  } satisfies Details & Record<Exclude<SettingWhere<{ shown: 'line' | 'custom' }>, keyof Summary>, unknown>;
}

function nameAt(position: number, signature: Signature | undefined): string {
  const parameters = signature?.parameters ?? [];
  const index = parameters.findIndex(({ rest }, each) => each === position || rest);
  const parameter = parameters[index];
  if (!parameter?.name) return String(position);
  return parameter.rest ? `$${parameter.name}[${position - index}]` : `$${parameter.name}`;
}

function signatureOf(compilation: Compilation | undefined, spec: ServiceSpec, method?: string): Signature | undefined {
  if (!compilation) return undefined;
  return orElse(() => {
    if (method === undefined) return new ServiceTypes(compilation).creationOf(spec);
    const type = compilation.code.of(spec.class);
    return type ? compilation.reflection.facts.signatureOf(type, { kind: 'method', name: method }) : undefined;
  }, undefined);
}
