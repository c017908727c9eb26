import { inBatches } from '../../../analysis/batches.js';
import { guarded } from '../../../analysis/doubt.js';
import type { Parameter } from '../../../analysis/signature.js';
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
  /** Only if it is given an object. */
  readonly members?: readonly Slot[];
}

/** What each parameter of each service's constructor, factory and calls is given. */
export function injectionsOf(
  compilation: Compilation,
  services: readonly (readonly [Id, ServiceSpec])[],
  positions: ReadonlyMap<Id, number>,
): Injection[] {
  const types = new ServiceTypes(compilation);
  const slotsOf = (spec: ServiceSpec, method: string | undefined, args: readonly Argument[]): readonly Slot[] => {
    const areObjects = args.map(({ value }) => value.kind === 'map');
    const read = (): Slot[] => {
      const signature = method === undefined ? types.creationOf(spec) : types.methodOf(spec, method);
      return (signature?.parameters ?? []).map((parameter, at) => slotOf(parameter, areObjects[at]));
    };
    return orElse(
      () => guarded(spec.location, () => types.keep(spec, `slots of ${method} ${areObjects.join()}`, read)),
      [],
    );
  };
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
    const pair = (slots: readonly Slot[], argumentOf: (slot: Slot, at: number) => Argument | undefined): Injection[] =>
      slots.flatMap((slot, at) => {
        const { name, mayBeLeft, location, members = [] } = slot;
        const given = argumentOf(slot, at);
        // The compiler fills the place of an argument that it could not choose, so as to check the others.
        const isLacking = !given || (!given.reason && given.value.location === spec.location && isNothing(given.value));
        if (!location || (isLacking && !mayBeLeft)) return [];
        const inner = given ? pair(members, (member) => memberOf(given, member.name)) : [];
        return [...inner, injection(name, location, isLacking ? undefined : given)];
      });
    return [{ method: undefined, arguments: spec.arguments }, ...spec.calls].flatMap(({ method, arguments: args }) =>
      pair(slotsOf(spec, method, args), ({ rest }, at) => (rest ? asOne(args.slice(at)) : args[at])),
    );
  }).flat();
}

function slotOf({ name, rest, optional, hasDefault, location, members }: Parameter, isObject = false): Slot {
  const inner = isObject ? members?.()?.all.flatMap(slotsOfMember) : undefined;
  return {
    name,
    rest,
    mayBeLeft: optional || hasDefault || rest,
    location: portableLocation(location),
    members: inner,
  };
}

function slotsOfMember(member: Parameter): Slot[] {
  return [slotOf(member), ...(member.takenAt ? [slotOf({ ...member, location: member.takenAt })] : [])];
}

function asOne(args: readonly Argument[]): Argument | undefined {
  const items = args.map(({ value }) => value);
  return args[0] && { ...args[0], value: { kind: 'list', items, location: args[0].value.location } };
}

/** A member's reason is part of that of its object. */
function memberOf({ value, reason = '' }: Argument, name: string | undefined): Argument | undefined {
  const entry = value.kind === 'map' ? value.entries.find(({ key }) => key === name) : undefined;
  const own = reason.split('; ').find((each) => each.startsWith(`${name}: `));
  return entry && { value: entry.value, reason: own?.slice(`${name}: `.length) };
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
