import { inBatches } from '../../../analysis/batches.js';
import { guarded } from '../../../analysis/doubt.js';
import type { Signature } from '../../../analysis/signature.js';
import { ServiceTypes } from '../../../compiler/arguments/service-types.js';
import type { Compilation } from '../../../compiler/compilation.js';
import type { Id } from '../../../model/id.js';
import { splitPlaceholders } from '../../../model/placeholder-text.js';
import type { Argument, ServiceSpec } from '../../../model/service-spec.js';
import type { Value } from '../../../model/value.js';
import { visitValue } from '../../../model/walk-values.js';
import { portableLocation, type SourceLocation } from '../../../support/source-location.js';
import { orElse } from '../../report.js';
import type { Injection } from './messages.js';

interface Slot {
  readonly name?: string;
  readonly rest: boolean;
  readonly mayBeLeft: boolean;
  readonly location?: SourceLocation;
}

/** What each parameter of each service's constructor, factory and calls is given. */
export function injectionsOf(
  compilation: Compilation,
  services: readonly (readonly [Id, ServiceSpec])[],
  positions: ReadonlyMap<Id, number>,
): Injection[] {
  const types = new ServiceTypes(compilation);
  const slotsOf = (spec: ServiceSpec, name: string, read: () => Signature | undefined): readonly Slot[] =>
    orElse(() => guarded(spec.location, () => types.keep(spec, `slots of ${name}`, () => slotsIn(read()))), []);
  const servicesIn = (value: Value): number[] => {
    const found: (number | undefined)[] = [];
    visitValue(value, (each) => each.kind === 'reference' && found.push(positions.get(compilation.ids.targetOf(each))));
    return found.filter((each) => each !== undefined);
  };

  const sound = services.filter(([, spec]) => !spec.abstract && !compilation.broken.has(spec));
  return inBatches(sound, ([id, spec]) => {
    const service = positions.get(id)!;
    const injection = (
      name: string | undefined,
      parameter: SourceLocation,
      given: Argument | undefined,
    ): Injection => ({
      name,
      parameter,
      service,
      what: given ? whatIs(given.value) : 'nothing',
      services: given ? servicesIn(given.value) : [],
      why: given?.reason,
      writtenAt: given?.reason?.includes('autowired') ? undefined : portableLocation(given?.value.location),
    });
    const pair = (slots: readonly Slot[], args: readonly Argument[]): Injection[] =>
      slots.flatMap(({ name, rest, mayBeLeft, location }, at) => {
        const given = rest ? asOne(args.slice(at)) : args[at];
        // The compiler fills the place of an argument that it could not choose, so as to check the others.
        const isLacking = !given || (!given.reason && given.value.location === spec.location && isNothing(given.value));
        if (!location || (isLacking && !mayBeLeft)) return [];
        const members = given ? autowiredMembers(given) : [];
        return [
          ...members.map(([key, member]) => injection(key, portableLocation(member.value.location)!, member)),
          injection(name, location, isLacking ? undefined : given),
        ];
      });
    return [
      ...pair(
        slotsOf(spec, 'new', () => types.creationOf(spec)),
        spec.arguments,
      ),
      ...spec.calls.flatMap(({ method, arguments: args }) =>
        pair(
          slotsOf(spec, `${method}()`, () => types.methodOf(spec, method)),
          args,
        ),
      ),
    ];
  }).flat();
}

function slotsIn(signature: Signature | undefined): Slot[] {
  return (signature?.parameters ?? []).map(({ name, rest, optional, hasDefault, location }) => ({
    name,
    rest,
    mayBeLeft: optional || hasDefault || rest,
    location: portableLocation(location),
  }));
}

function asOne(args: readonly Argument[]): Argument | undefined {
  const items = args.map(({ value }) => value);
  return args[0] && { ...args[0], value: { kind: 'list', items, location: args[0].value.location } };
}

/** The value of such a member has the member's own location, and its reason is part of that of the object. */
function autowiredMembers({ value, reason = '' }: Argument): [string, Argument][] {
  return (value.kind === 'map' ? value.entries : []).flatMap(({ key, value: member }) => {
    const own = reason.split('; ').find((each) => each.startsWith(`${key}: autowired`));
    const isPlaced = own !== undefined && member.location !== value.location && member.location.file !== '';
    return isPlaced ? [[key, { value: member, reason: own.slice(key.length + 2) }] as [string, Argument]] : [];
  });
}

function isNothing(value: Value): boolean {
  return value.kind === 'literal' && value.value === undefined;
}

function whatIs(value: Value): string {
  switch (value.kind) {
    case 'reference':
      return value.id === 'service_container' ? 'the container' : '';
    case 'literal':
    case 'checked': {
      const data = value.kind === 'literal' ? value.value : value.text;
      if (data === undefined || data === null) return data === null ? 'null' : 'nothing';
      const names = splitPlaceholders(String(data)).flatMap((part) =>
        part.kind === 'text' ? [] : part.kind === 'env' ? `%env(${part.expression})%` : `%${part.name}%`,
      );
      return names.length > 0 ? `a value from ${names.join(' and ')}` : 'a value';
    }
    case 'list':
      return value.items.length > 0 ? 'a list' : 'an empty list';
    case 'map':
      return 'an object';
    case 'collection':
    case 'tagged':
      return `${value.shape === 'locator' ? 'a locator' : 'a collection'}${value.tag ? ` of those tagged ${value.tag}` : ''}`;
    case 'serviceClosure':
    case 'serviceFactory':
    case 'closure':
      return 'a function';
    default:
      return 'a value';
  }
}
