import { inBatches } from '../../analysis/batches.js';
import type { ForeignToken, Injection } from '../../analysis/foreign/foreign-class.js';
import { readMember } from '../../analysis/read-parameters.js';
import type { Parameter } from '../../analysis/signature.js';
import { Code } from '../../model/code.js';
import type { Id } from '../../model/id.js';
import type { Argument } from '../../model/service-spec.js';
import type { Value } from '../../model/value.js';
import { Autowiring } from '../arguments/autowire.js';
import { Filling } from '../arguments/filling.js';
import type { Compilation } from '../compilation.js';
import type { PlannedService } from '../plan.js';
import { coveredMembers, quietly, type ForeignService } from './foreign-service.js';

/** One service, or a list of them. */
export type Given = Id | readonly Id[];

/** A parameter or a field of one service, with what its token says and what Kiln gives it. */
export interface TokenUse {
  readonly service: PlannedService;
  readonly injection: Injection;
  /** Missing for a field. */
  readonly position?: number;
  /** For a field that the config leaves empty, what autowiring would give it. */
  readonly given?: Given;
  /** The config says what it gets, so that is what the user wants. */
  readonly isChosen: boolean;
  /** The token is the id of the service that is given, or is named for that service's class or type. */
  readonly isConfirmed: boolean;
  /** Another service, which the token names and which fits. */
  readonly named?: Id;
}

type Place = Pick<TokenUse, 'service' | 'injection' | 'position'>;

export function isList(given: Given | undefined): given is readonly Id[] {
  return Array.isArray(given);
}

export function tokenUsesOf(compilation: Compilation, services: readonly ForeignService[]): TokenUse[] {
  const withEmptyFields = services.filter(({ service, said }) =>
    said.fields.some(({ name }) => !service.spec.properties.some(({ key }) => key === name)),
  );
  const covered = coveredMembers(compilation, withEmptyFields);
  const places = services.flatMap(({ service, said }): Place[] => [
    // The arguments of a service with a fault are not what it would get.
    ...(service.faults.length > 0 ? [] : said.parameters).flatMap((injection, position) =>
      injection?.token ? { service, injection, position } : [],
    ),
    ...said.fields.map((injection) => ({ service, injection })),
  ]);
  const read = (place: Place): TokenUse => {
    const { service, injection, position } = place;
    const { arguments: args, properties } = service.spec;
    const isEmpty = position === undefined && covered.get(service)?.has(injection.name!) === false;
    const argument = position === undefined ? properties.find(({ key }) => key === injection.name) : args[position];
    const value = isEmpty ? autowiredField(compilation, place) : argument?.value;
    const given = value && servicesIn(compilation, value);
    const isChosen = position === undefined ? !isEmpty : isFromConfig(args[position]);
    // A parameter with no decorator is wired by its type in both containers.
    const isSettled = isChosen || injection.text === '';
    return { ...place, given, isChosen, ...(isSettled ? { isConfirmed: true } : compare(compilation, place, given)) };
  };
  return inBatches(places, (place) => quietly(place.service, () => read(place)) ?? []).flat();
}

function isFromConfig(argument: Argument | undefined): boolean {
  if (argument?.value.kind === 'reference' && argument.value.autowired?.isByName) return true;
  return argument !== undefined && !/^(?:autowired|left to its default)/.test(argument.reason ?? '');
}

function compare(
  compilation: Compilation,
  place: Place,
  given: Given | undefined,
): Pick<TokenUse, 'isConfirmed' | 'named'> {
  const { token, isList: wantsList } = place.injection;
  if (!token || wantsList || isList(given)) return { isConfirmed: false };
  const named = serviceNamedBy(compilation, place, token);
  if (given !== undefined && (named === given || isNamedForType(compilation, token, given)))
    return { isConfirmed: true };
  return { isConfirmed: false, named: named !== undefined && fits(compilation, place, named) ? named : undefined };
}

function serviceNamedBy(
  compilation: Compilation,
  { service }: Place,
  { name, classKey }: ForeignToken,
): Id | undefined {
  const { registry, ids, reflection } = compilation;
  if (name === undefined) return undefined;
  const id =
    classKey === undefined ? ids.resolveQuietly({ id: name, location: service.spec.location }) : ids.classNamed(name);
  if (id === undefined || !registry.has(id)) return undefined;
  const isNamesake =
    classKey !== undefined && !(id instanceof Code && reflection.analysis.instanceOf(id)?.key === classKey);
  return isNamesake ? undefined : knownIdOf(compilation, id);
}

/** A token such as `'Mailer'` is bound to whichever class is a Mailer, unless the config has that very id. */
function isNamedForType({ registry, ids, types }: Compilation, { name, classKey }: ForeignToken, given: Id): boolean {
  if (name === undefined || (classKey === undefined && registry.has(name))) return false;
  const spec = registry.services.get(ids.follow(given));
  const ancestry = (spec && types.offerOf(spec)?.type.ancestry) ?? [];
  return ancestry.some(({ key }) => (classKey === undefined ? key.endsWith(`#${name}`) : key === classKey));
}

/** An id may be spelt like a token by chance. */
function fits(compilation: Compilation, place: Place, id: Id): boolean {
  const spec = compilation.registry.services.get(compilation.ids.follow(id));
  if (!spec || spec.abstract || spec === place.service.spec) return false;
  const [offered, wanted] = [compilation.types.offerOf(spec)?.type, parameterAt(compilation, place)?.type?.present()];
  return !offered || !wanted || offered.match(wanted) !== undefined || offered.isAssignableTo(wanted);
}

function parameterAt({ types }: Compilation, { service, injection, position }: Place): Parameter | undefined {
  if (position !== undefined) return types.creationOf(service.spec)?.parameters[position];
  const instance = types.offerOf(service.spec)?.type;
  const symbol = instance?.type.getProperty(injection.name!);
  return symbol && readMember(instance!.reading, symbol);
}

/** What a parameter of the field's name and type would get. */
function autowiredField(compilation: Compilation, place: Place): Value | undefined {
  const { id, spec } = place.service;
  const parameter = parameterAt(compilation, place);
  if (!parameter) return undefined;
  const request = { compilation, id, spec, filling: new Filling(compilation, id, spec), parameter };
  const value = quietly(place.service, () => new Autowiring(request).find()?.value);
  // A setting has no way to ask for a function or a promise.
  return value?.kind === 'list' || (value?.kind === 'reference' && !value.autowired?.asPromise) ? value : undefined;
}

function servicesIn(compilation: Compilation, value: Value): Given | undefined {
  if (value.kind === 'reference') return knownIdOf(compilation, compilation.ids.resolveQuietly(value));
  if (value.kind === 'serviceClosure' || value.kind === 'serviceFactory') return servicesIn(compilation, value.service);
  if (value.kind === 'collection') return servicesIn(compilation, value.items);
  if (value.kind !== 'list') return undefined;
  return value.items.flatMap((item) => servicesIn(compilation, item) ?? []);
}

/** One id for a service, its copies and the services that decorate it. */
function knownIdOf({ registry, ids, copies, sharedIds }: Compilation, id: Id): Id {
  const target = ids.follow(id);
  const found = registry.services.get(target);
  const original = (found && copies.get(found)) ?? target;
  const spec = registry.services.get(original);
  return (spec && sharedIds.get(spec)) ?? original;
}
