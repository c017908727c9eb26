import { withTheirSwitches } from '../compiler/graph/roots.js';
import { ServiceGraph } from '../compiler/graph/service-graph.js';
import type { EnvUser, Plan, PlannedParameter, PlannedService, PlanValue } from '../compiler/plan.js';
import { envExpressionIn } from '../model/placeholder-text.js';
import { parseEnvExpression, type EnvStep } from '../runtime/env-expression.js';
import { nameOf, quote, type Id } from '../model/id.js';
import { didYouMean } from '../runtime/suggest.js';
import { fail, Faults } from '../support/fault.js';
import { locationOf, serviceOf, type Listing } from './listing.js';

/** The part of a plan that some public services need. */
export function keepOnly(plan: Plan, ids: readonly Id[]): Plan {
  const listings = [...plan.services, ...plan.aliases];
  const faults = new Faults();
  const wanted = ids.flatMap((id) => faults.attempt(() => publicService(listings, id)) ?? []);
  faults.throwIfAny();

  // All synthetic services stay, so that code which provides them works with each small container.
  const roots = new Set([...wanted, ...plan.services.filter(({ spec }) => spec.synthetic)]);
  for (;;) {
    const kept = ServiceGraph.reach(withTheirSwitches(plan, roots));
    const services = plan.services.filter((service) => kept.has(service));
    const parameters = keptParameters(plan.parameters, services);
    // A processor is a service too, and may read variables that need another.
    const used = processorsIn([...services, ...parameters]);
    const isUsed = (...prefixes: string[]): boolean => [...prefixes, 'resolve'].some((prefix) => used.has(prefix));
    const envProcessors = plan.envProcessors.filter(({ prefix }) => isUsed(prefix));
    const constants = isUsed('const', 'enum') ? plan.constants : [];
    const lacking = [...envProcessors, ...constants].filter(({ service }) => !kept.has(service));
    if (lacking.length === 0)
      return {
        ...plan,
        services,
        aliases: plan.aliases.filter(({ service }) => kept.has(service)),
        parameters,
        envProcessors,
        constants,
      };
    for (const { service } of lacking) roots.add(service);
  }
}

function publicService(listings: readonly Listing[], id: Id): PlannedService {
  const exact = listings.find((listing) => listing.id === id);
  const found = exact ? [exact] : namedClasses(listings, id);
  const [listing, other] =
    found.length > 1 && found.some((each) => each.public) ? found.filter((each) => each.public) : found;
  const subject = `Cannot dump only ${quote(id)}`;
  if (!listing) {
    const names = listings.filter((each) => each.public).map(({ name }) => name);
    const hint = didYouMean(nameOf(id), names) ?? 'Name a public service. "kiln debug" lists them.';
    return fail('SERVICE_NOT_FOUND', `${subject}: no public service has that id.`, undefined, hint);
  }
  const [service, location] = [serviceOf(listing), locationOf(listing)];
  if (!listing.public && !service.isKept)
    fail('SERVICE_PRIVATE', `${subject}: it is private.`, location, 'Make it public, or name a service that needs it.');
  if (other)
    fail(
      'AMBIGUOUS_ID',
      `${subject}: several classes have that name.`,
      location,
      `Add its file, as in ./src/file.ts#${listing.name}.`,
    );
  return service;
}

/** By a class's name, or by `./file.ts#Name`. */
function namedClasses(listings: readonly Listing[], id: Id): Listing[] {
  const [name, file] = nameOf(id).split('#').reverse();
  const withoutExtension = (path: string): string => path.replaceAll('\\', '/').replace(/\.[cm]?[jt]sx?$/, '');
  const ending = file?.startsWith('.') ? `/${withoutExtension(file).replace(/^(?:\.\.?\/)+/, '')}` : '';
  return listings.filter(
    (listing) =>
      typeof listing.id !== 'string' &&
      listing.name === name &&
      withoutExtension(listing.id.site?.module ?? '').endsWith(ending),
  );
}

/** `getParameter()` may ask for any, so only an unused one that would cost an import is dropped. */
function keptParameters(
  parameters: readonly PlannedParameter[],
  services: readonly PlannedService[],
): PlannedParameter[] {
  const byName = new Map(parameters.map((parameter) => [parameter.name, parameter]));
  const users = new Set<PlannedService | PlannedParameter | undefined>(services);
  for (const parameter of parameters) if (envExpressionIn(parameter.name) !== undefined) users.add(parameter);
  for (const user of users) {
    for (const name of user?.lookedUp ?? []) users.add(byName.get(name));
    for (const { processor, argument } of user ? stepsIn(user) : [])
      if (processor === 'default') users.add(byName.get(argument!));
  }
  const mayAskForAny =
    services.some(({ usesContainer }) => usesContainer) || processorsIn([...services, ...parameters]).has('resolve');
  const isDroppable = ({ value }: PlannedParameter): boolean => !mayAskForAny && holdsCode(value, byName);
  return parameters.flatMap((parameter) => {
    if (users.has(parameter)) return parameter;
    return isDroppable(parameter) ? [] : { ...parameter, isUnused: true };
  });
}

function holdsCode(value: PlanValue, parameters: ReadonlyMap<string, PlannedParameter>): boolean {
  switch (value.kind) {
    case 'list':
      return value.items.some((item) => holdsCode(item, parameters));
    case 'map':
      return value.entries.some(([, item]) => holdsCode(item, parameters));
    case 'parameter':
      return holdsCode(parameters.get(value.name)!.value, parameters);
    case 'option':
      return value.tests.length > 0 || value.parsed !== undefined;
    default:
      return value.kind === 'code';
  }
}

function stepsIn({ env }: EnvUser): EnvStep[] {
  return env.flatMap(({ expression }) => parseEnvExpression(expression).steps);
}

function processorsIn(users: readonly EnvUser[]): Set<string> {
  return new Set(users.flatMap(stepsIn).map(({ processor }) => processor));
}
