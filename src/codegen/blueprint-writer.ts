import type { PlannedParameter, PlannedService } from '../compiler/plan.js';
import { envUsesOf } from './env-uses.js';
import { featuresOf, formatOf } from './features.js';
import { abstractClassEntries, aliasEntry, idMembers } from './id-writer.js';
import type { ModuleContext } from './module-context.js';
import { list, object, scalarLiteral, stringLiteral } from '../support/js-syntax.js';
import { ValueWriter } from './value-writer.js';

/** A message names no more of a variable's users than this. */
const MOST_USERS_NAMED = 5;

/** The `Blueprint` literal. `entries` are those of the services that have code, and `more` are further members. */
export function writeBlueprint(module: ModuleContext, entries: readonly string[], more: readonly string[]): string {
  const { plan, lazyImports } = module;
  const { expressions, options } = envUsesOf(plan);
  const namesOf = (users: ReadonlySet<string>): string[] => [...users].slice(0, MOST_USERS_NAMED);
  const sections = {
    aliases: plan.aliases.map((alias) => aliasEntry(module, alias)),
    formerIds: [...plan.services, ...plan.aliases].flatMap(({ id, typeId }) =>
      typeId?.formerId === undefined ? [] : list([typeId.formerId, String(id)].map(stringLiteral)),
    ),
    abstractClasses: abstractClassEntries(module),
    parameters: plan.parameters.map((parameter) => parameterEntry(module, parameter)),
    env: [...expressions].map(([expression, users]) => list([expression, ...namesOf(users)].map(stringLiteral))),
    options: [...new Set(options.map((option) => ValueWriter.thunk(module, option)))],
    envProcessors: plan.envProcessors
      .map(({ prefix, service, method }) => list([prefix, module.indexOf(service), method].map(scalarLiteral)))
      .reverse(),
    constants: plan.constants
      .map(({ name, service }) => list([name, module.indexOf(service)].map(scalarLiteral)))
      .reverse(),
  };
  const firstContainerUser = plan.services.findIndex(({ containerUsers }) => containerUsers);
  const features = featuresOf(module);
  return object([
    `format: ${formatOf(module)}`,
    ...(plan.services.some(({ lifetime }) => lifetime === 'transient') ? ['tracksTransients: true'] : []),
    ...(features.length > 0 ? [`features: ${list(features)}`] : []),
    `services: ${list(entries)}`,
    ...(firstContainerUser >= 0 ? [`firstContainerUser: ${firstContainerUser}`] : []),
    ...more,
    ...(lazyImports ? [`lazyModules: ${lazyImports.blueprintMember()}`] : []),
    ...Object.entries(sections).flatMap(([name, items]) => (items.length > 0 ? `${name}: ${list(items)}` : [])),
  ]);
}

/** Comes after the service's functions are written. */
export function serviceEntry(module: ModuleContext, service: PlannedService, functions: readonly string[]): string {
  const members = [...idMembers(module, service), ...functions];
  if (service.lifetime !== 'singleton') members.push(`lifetime: '${service.lifetime}'`);
  members.push(...disposalMembers(module, service), ...lazyMembers(module, service));
  const { cycle, eagerCycle, waitsBelow } = service;
  const numbers = {
    slot: module.slotOf(service),
    cycle,
    knot: eagerCycle,
    waitsBelow: waitsBelow && module.countBelow(waitsBelow),
  };
  for (const [key, number] of Object.entries(numbers)) if (number !== undefined) members.push(`${key}: ${number}`);
  for (const key of ['async', 'needsScope', 'defers'] as const) if (service[key]) members.push(`${key}: true`);
  return `{ ${[...members, ...dependencyMembers(module, service)].join(', ')} }`;
}

function disposalMembers(module: ModuleContext, service: PlannedService): string[] {
  const { dispose, disposer, callArguments, async } = service;
  const type = (): string => `NonNullable<${module.types.service(service)}>`;
  const members = callArguments && async ? ['callerOwned: true'] : [];
  if (disposer)
    members.push(`dispose: (instance${module.annotation(type)}) => ${module.code(disposer, service)}(instance)`);
  else if (dispose !== undefined) {
    const literal = scalarLiteral(dispose);
    // `Pick` refuses a misspelt method. So would `satisfies`, but that needs TypeScript 4.9.
    const method = (): string => `keyof Pick<${type()}, ${literal}>`;
    members.push(`dispose: ${typeof dispose === 'string' ? module.cast(literal, method) : literal}`);
  }
  return members;
}

function lazyMembers(module: ModuleContext, service: PlannedService): string[] {
  if (!service.lazy) return [];
  if (!service.class) return ['lazy: true'];
  const type = module.code(service.class, service);
  return module.lazyImports?.covers(service) ? ['lazy: true', `lazyClass: () => ${type}`] : [`lazy: ${type}`];
}

function dependencyMembers(module: ModuleContext, service: PlannedService): string[] {
  const { lazyImports } = module;
  const indexesOf = (services: readonly PlannedService[] = []): number[] =>
    services.map((each) => module.indexOf(each));
  const imported = (services: readonly PlannedService[] = []): readonly PlannedService[] =>
    lazyImports?.withoutDeferred(service, services) ?? services;
  const lists = {
    needs: indexesOf(service.needs),
    waits: indexesOf(imported(service.waits)),
    alsoWaits: indexesOf(imported(service.alsoWaits)),
    containerUsers: indexesOf(service.containerUsers?.filter(({ index }) => index < service.index)),
    imports: lazyImports?.modulesOf(service) ?? [],
    importsWith: indexesOf(lazyImports?.importedWith(service)),
  };
  return Object.entries(lists).flatMap(([key, items]) => (items.length > 0 ? `${key}: [${items.join(', ')}]` : []));
}

function parameterEntry(module: ModuleContext, { name, value, deprecated }: PlannedParameter): string {
  const code = value.kind === 'scalar' ? scalarLiteral(value.value) : ValueWriter.thunk(module, value);
  return list([stringLiteral(name), code, ...(deprecated ? [stringLiteral(deprecated)] : [])]);
}
