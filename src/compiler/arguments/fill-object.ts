import type { Members, Parameter } from '../../analysis/signature.js';
import type { Argument } from '../../model/service-spec.js';
import type { Entry, MapValue, Value } from '../../model/value.js';
import type { Fault } from '../../support/fault.js';
import type { SourceLocation } from '../../support/source-location.js';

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
  const [reasons, faults] = [[] as string[], [] as Fault[]];
  let isWired = false;
  for (const member of all) {
    if (member.name === undefined || entries.some((entry) => entry.key === member.name)) continue;
    const { argument, faults: own } = fill(member);
    faults.push(...own);
    if (!argument || own.length > 0) continue;
    entries.push({ key: member.name, value: argument.value, location });
    if (argument.reason) reasons.push(`${member.name}: ${argument.reason}`);
    isWired ||= holdsService(argument.value) || isFromConfig(argument);
  }
  const isGiven = ({ name }: Parameter): boolean => entries.some(({ key }) => key === name);
  const isLess = isPartial || all.some((member) => member.hasDefault && !member.optional && !isGiven(member));
  const value: MapValue = { ...written?.value, kind: 'map', entries, location, ...(isLess && { isPartial: true }) };
  return {
    argument: { value, reason: reasons.join('; ') || written?.reason },
    faults,
    isWired,
    hasEveryMember: all.every(isGiven),
    isEmpty: entries.length === 0,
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
