import type { Plan, PlannedAlias, PlannedParameter, PlannedService } from '../compiler/plan.js';
import type { SourceLocation } from '../support/source-location.js';
import { FORMAT } from '../runtime/blueprint.js';
import { envUsesOf } from './env-uses.js';
import { featuresOf } from './features.js';
import type { ModuleContext } from './module-context.js';
import { list, object, scalarLiteral, stringLiteral } from '../support/js-syntax.js';
import { ValueWriter } from './value-writer.js';

/** A message names no more of a variable's users than this. */
const MOST_USERS_NAMED = 5;

/** The `Blueprint` literal. `entries` are those of the services that have code. */
export function writeBlueprint(
  module: ModuleContext,
  plan: Plan,
  entries: readonly string[],
  table: string | undefined,
): string {
  const { expressions, options } = envUsesOf(plan);
  const namesOf = (users: ReadonlySet<string>): string[] => [...users].slice(0, MOST_USERS_NAMED);
  const sections = {
    aliases: plan.aliases.map((alias) => aliasEntry(module, alias)),
    parameters: plan.parameters.map((parameter) => parameterEntry(module, parameter)),
    env: [...expressions].map(([expression, users]) => list([expression, ...namesOf(users)].map(stringLiteral))),
    options: [...new Set(options.map((option) => ValueWriter.thunk(module, option)))],
    envProcessors: plan.envProcessors
      .map(({ prefix, service, method }) => list([prefix, service.index, method].map(scalarLiteral)))
      .reverse(),
    constants: plan.constants.map(({ name, service }) => list([name, service.index].map(scalarLiteral))).reverse(),
  };
  const features = featuresOf(module, plan, table !== undefined);
  return object([
    `format: ${FORMAT}`,
    ...(features.length > 0 ? [`features: ${list(features)}`] : []),
    `services: ${list(entries)}`,
    ...(table ? [`table: ${table}`] : []),
    ...Object.entries(sections).flatMap(([name, items]) => (items.length > 0 ? `${name}: ${list(items)}` : [])),
  ]);
}

function idMembers(module: ModuleContext, listing: PlannedService | PlannedAlias, location: SourceLocation): string[] {
  const { id, name } = listing;
  const members =
    typeof id === 'string'
      ? [`id: ${stringLiteral(id)}`]
      : [`id: ${module.imports.value({ value: id, location })}`, `name: ${stringLiteral(name)}`];
  if (listing.public) members.push('public: true');
  if (listing.public && listing.deprecated) members.push(`deprecated: ${stringLiteral(listing.deprecated)}`);
  return members;
}

export function serviceEntry(module: ModuleContext, service: PlannedService, functions: readonly string[]): string {
  const members = [...idMembers(module, service, service.spec.location), ...functions];
  if (service.lifetime !== 'singleton') members.push(`lifetime: '${service.lifetime}'`);
  if (service.dispose !== undefined) {
    const check =
      module.typed && typeof service.dispose === 'string'
        ? ` satisfies keyof NonNullable<${module.types.service(service)}>`
        : '';
    members.push(`dispose: ${scalarLiteral(service.dispose)}${check}`);
  }
  if (service.lazy) members.push(`lazy: ${service.class ? module.imports.value(service.class) : 'true'}`);
  for (const key of ['slot', 'cycle', 'knot', 'waitsBelow'] as const)
    if (service[key] !== undefined) members.push(`${key}: ${scalarLiteral(service[key])}`);
  for (const key of ['async', 'needsScope', 'defers'] as const) if (service[key]) members.push(`${key}: true`);
  for (const key of ['needs', 'waits', 'alsoWaits'] as const) {
    if (service[key]?.length) members.push(`${key}: [${service[key].map(({ index }) => index).join(', ')}]`);
  }
  return `{ ${members.join(', ')} }`;
}

function aliasEntry(module: ModuleContext, alias: PlannedAlias): string {
  return `{ ${[...idMembers(module, alias, alias.location), `service: ${alias.service.index}`].join(', ')} }`;
}

function parameterEntry(module: ModuleContext, { name, value, deprecated }: PlannedParameter): string {
  const code = value.kind === 'scalar' ? scalarLiteral(value.value) : ValueWriter.thunk(module, value);
  return list([stringLiteral(name), code, ...(deprecated ? [stringLiteral(deprecated)] : [])]);
}
