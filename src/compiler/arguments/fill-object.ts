import { sideBySide } from '../../analysis/batches.js';
import type { TypeInfo } from '../../analysis/type-info.js';
import type { Members, Parameter } from '../../analysis/signature.js';
import type { Argument } from '../../model/service-spec.js';
import type { Entry, MapValue, Value } from '../../model/value.js';
import { Faults, type Fault } from '../../support/fault.js';
import { LIMITS } from '../../support/limits.js';
import { memo } from '../../support/memo.js';
import type { SourceLocation } from '../../support/source-location.js';

const MOST_NESTED_ALIKE = 3;

/** An object parameter with as many members as could be filled. */
export interface FilledObject {
  readonly argument: Argument;
  /** Why the others could not. */
  readonly faults: readonly Fault[];
  /** Some member got a service or a value from the config, as against a closure or an empty list. */
  readonly isWired: boolean;
  readonly hasEveryMember: boolean;
  readonly isEmpty: boolean;
}

/** Gives a member its argument, or the faults that keep it from having one. */
export type FillMember = (member: Parameter) => { argument?: Argument; faults: readonly Fault[] };

/** Fills an object member by member, around those that are written. */
export function fillObject(
  { all, isPartial }: Members,
  written: (Argument & { value: MapValue }) | undefined,
  location: SourceLocation,
  fill: FillMember,
): FilledObject {
  const entries: Entry[] = [...(written?.value.entries ?? [])];
  const [reasons, faults] = [[] as string[], new Faults()];
  let isWired = false;
  const isGiven = ({ name }: Parameter): boolean => entries.some(({ key }) => key === name);
  const open = all.filter((member) => member.name !== undefined && !isGiven(member));
  for (const [at, { argument, faults: own }] of sideBySide(open, fill).entries()) {
    const name = open[at]!.name!;
    for (const fault of own) faults.add(fault);
    if (!argument || own.length > 0) continue;
    entries.push({ key: name, value: argument.value, location });
    if (argument.reason) reasons.push(`${name}: ${argument.reason}`);
    isWired ||= holdsService(argument.value) || isFromConfig(argument);
  }
  const isLess = isPartial || all.some((member) => member.hasDefault && !member.optional && !isGiven(member));
  const value: MapValue = { ...written?.value, kind: 'map', entries, location, ...(isLess && { isPartial: true }) };
  return {
    argument: { value, reason: reasons.join('; ') || written?.reason },
    faults: faults.all,
    isWired,
    hasEveryMember: all.every(isGiven),
    isEmpty: entries.length === 0,
  };
}

/** Keeps the filling of objects inside objects finite, though their types may all refer to one another. */
export class ObjectTrail {
  readonly #inside: (TypeInfo | undefined)[] = [];
  /** Within one parameter, what could not be wired once is not tried again by another path. */
  readonly #failed = new Map<string, Map<TypeInfo | undefined, FilledObject>>();
  #entered = 0;

  enter(
    parameter: Parameter,
    isWritten: boolean,
    location: SourceLocation,
    fill: (members: Members) => FilledObject,
  ): FilledObject | undefined {
    const type = parameter.type?.present();
    if (this.#inside.length === 0) {
      this.#failed.clear();
      this.#entered = 0;
    }
    const isByType = !isWritten && !parameter.isDestructured;
    const failed = memo(this.#failed, String(parameter.optional || parameter.hasDefault), () => new Map());
    if (isByType && failed.has(type)) return failed.get(type);
    const members = !parameter.isDestructured && this.#holdsItself(type) ? undefined : parameter.members?.();
    if (!members) return undefined;
    if (isByType && ++this.#entered > LIMITS.filledObjects) return tooMany(parameter.location ?? location);
    this.#inside.push(type);
    try {
      const object = fill(members);
      if (isByType && (!object.isWired || object.faults.length > 0)) failed.set(type, object);
      return object;
    } finally {
      this.#inside.pop();
    }
  }

  /** A generic type may hold itself with new arguments at every level. */
  #holdsItself(type: TypeInfo | undefined): boolean {
    return (
      this.#inside.includes(type) || this.#inside.filter((each) => each?.key === type?.key).length > MOST_NESTED_ALIKE
    );
  }
}

function tooMany(location: SourceLocation): FilledObject {
  const message = `Filling this parameter member by member would take more than ${LIMITS.filledObjects} objects.`;
  const faults = [{ code: 'LIMIT_EXCEEDED', message, location, hint: 'Give it by hand in "arguments".' }];
  return {
    argument: { value: { kind: 'map', entries: [], location } },
    faults,
    isWired: true,
    hasEveryMember: false,
    isEmpty: false,
  };
}

function isFromConfig({ value, reason }: Argument): boolean {
  return value.kind === 'map'
    ? value.entries.length > 0 && !reason?.includes('autowired')
    : !reason?.startsWith('autowired');
}

function holdsService(value: Value): boolean {
  if (value.kind === 'collection') return holdsService(value.items);
  if (value.kind === 'list') return value.items.length > 0;
  return (
    value.kind === 'reference' || (value.kind === 'map' && value.entries.some((entry) => holdsService(entry.value)))
  );
}

/** Whether the source itself spells the object out: as a pattern, or as a type with no name. */
export function isSpelledOut({ isDestructured, type }: Parameter): boolean {
  return isDestructured === true || type?.present().isWrittenInPlace === true;
}
