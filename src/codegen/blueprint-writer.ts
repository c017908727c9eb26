import type { PlannedParameter, PlannedService } from '../compiler/plan.js';
import { INNERMOST } from '../runtime/catalog.js';
import { memo } from '../support/memo.js';
import { conditionMembers } from './condition-writer.js';
import { envUsesOf, readerName, type EnvReader } from './env-uses.js';
import { featuresOf, formatOf } from './features.js';
import { abstractClassEntries, aliasEntry, idMembers } from './id-writer.js';
import type { ModuleContext } from './module-context.js';
import { list, object, scalarLiteral, stringLiteral } from '../support/js-syntax.js';
import { writeUsage } from './usage-writer.js';
import { ValueWriter } from './value-writer.js';

/** A message names no more of a variable's users than this. */
const MOST_USERS_NAMED = 5;

/** The `Blueprint` literal. `entries` are those of the services that have code, and `more` are further members. */
export function writeBlueprint(module: ModuleContext, entries: readonly string[], more: readonly string[]): string {
  const { plan, lazyImports } = module;
  const { expressions, readersOfOption } = envUsesOf(plan);
  const namesOf = (users: ReadonlySet<EnvReader>): string[] =>
    [...new Set(Array.from(users, readerName))].slice(0, MOST_USERS_NAMED);
  const optionReaders = new Map<string, Set<EnvReader>>();
  for (const [option, readers] of readersOfOption)
    for (const reader of readers) memo(optionReaders, ValueWriter.thunk(module, option), () => new Set()).add(reader);
  const usage = writeUsage(module, [...expressions.values()], [...optionReaders.values()]);
  const sections = {
    aliases: plan.aliases.map((alias) => aliasEntry(module, alias)),
    formerIds: [...plan.services, ...plan.aliases].flatMap(({ id, typeId }) =>
      typeId?.formerId === undefined ? [] : list([typeId.formerId, String(id)].map(stringLiteral)),
    ),
    abstractClasses: abstractClassEntries(module),
    parameters: plan.parameters.map((parameter) => parameterEntry(module, parameter)),
    env: [...expressions].map(([expression, users]) => list([expression, ...namesOf(users)].map(stringLiteral))),
    options: [...optionReaders.keys()],
    levels: plan.levels.map(stringLiteral),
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
    ...(usage ? [`usage: ${usage}`] : []),
    ...(lazyImports ? [`lazyModules: ${lazyImports.blueprintMember()}`] : []),
    ...Object.entries(sections).flatMap(([name, items]) => (items.length > 0 ? `${name}: ${list(items)}` : [])),
  ]);
}

/** Comes after the service's functions are written. */
export function serviceEntry(module: ModuleContext, service: PlannedService, functions: readonly string[]): string {
  const members = [...idMembers(module, service), ...functions];
  if (service.lifetime !== 'singleton') members.push(`lifetime: '${service.lifetime}'`);
  members.push(
    ...disposalMembers(module, service),
    ...lazyMembers(module, service),
    ...lifecycleMembers(module, service),
    ...conditionMembers(module, service),
  );
  const { cycle, eagerCycle, waitsBelow } = service;
  const numbers = {
    slot: module.slotOf(service),
    level: service.depth > 0 && service.depth < INNERMOST ? service.depth : undefined,
    cycle,
    knot: eagerCycle,
    waitsBelow: waitsBelow && module.countBelow(waitsBelow),
  };
  for (const [key, number] of Object.entries(numbers)) if (number !== undefined) members.push(`${key}: ${number}`);
  const flags = { async: service.async, needsScope: service.depth > 0, defers: service.defers };
  for (const [key, flag] of Object.entries(flags)) if (flag) members.push(`${key}: true`);
  return `{ ${[...members, ...dependencyMembers(module, service)].join(', ')} }`;
}

function disposalMembers(module: ModuleContext, service: PlannedService): string[] {
  const { dispose, disposer, callArguments, async } = service;
  const type = (): string => `NonNullable<${module.types.service(service)}>`;
  const members = callArguments && async ? ['callerOwned: true'] : [];
  if (disposer)
    members.push(`dispose: (instance${module.annotation(type)}) => ${module.code(disposer, service)}(instance)`);
  else if (dispose !== undefined) members.push(`dispose: ${methodName(module, service, dispose)}`);
  return members;
}

/** `Pick` refuses a misspelt method. So would `satisfies`, but that needs TypeScript 4.9. */
function methodName(module: ModuleContext, service: PlannedService, name: string | boolean): string {
  const literal = scalarLiteral(name);
  const type = (): string => `keyof Pick<NonNullable<${module.types.service(service)}>, ${literal}>`;
  return typeof name === 'string' && !service.inaccessible?.includes(name) ? module.cast(literal, type) : literal;
}

function lifecycleMembers(module: ModuleContext, service: PlannedService): string[] {
  const { start, stop, onSuccess, onFailure } = service.spec;
  const named = (methods: Record<string, string | boolean | undefined>): string[] =>
    Object.entries(methods).flatMap(([key, name]) => (name ? `${key}: ${methodName(module, service, name)}` : []));
  const outcome = onSuccess || onFailure ? named({ success: onSuccess, failure: onFailure }) : [];
  return [
    ...(start || stop ? named({ start, stop }) : []),
    ...(outcome.length > 0 ? [`outcome: ${object(outcome)}`] : []),
  ];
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
    lazyImports?.withoutLocated(service, services) ?? services;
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
