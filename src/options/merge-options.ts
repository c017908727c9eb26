import { formatLocation } from '../support/fault-report.js';
import { atKey, type OptionScope } from './option-scope.js';
import { isContainer, type OptionSpec } from './option-spec.js';
import { isRefused, listSetting, mapSetting, type Setting } from './setting.js';

/** Lays a later file's normalised value over an earlier one's. A placeholder replaces, and is replaced, whole. */
export function mergeSettings(spec: OptionSpec, earlier: Setting, later: Setting, scope: OptionScope): Setting {
  if (isRefused(later)) return later;
  if (isRefused(earlier)) return isContainer(spec) ? earlier : later;
  if (spec.cannotBeOverwritten) {
    const first = scope.locate(atKey(earlier));
    const hint = first && `It was first set at ${formatLocation(first, process.cwd())}.`;
    return scope.refuse('OPTION_OVERWRITTEN', `Option ${scope.name} can be set only once.`, atKey(later), hint);
  }
  if (spec.type === 'schema') return mergeData(earlier, later);
  if (later.kind === 'leaf' && later.implied && earlier.kind === 'leaf')
    return { ...later, implied: { over: earlier.value === false ? earlier : earlier.implied?.over } };
  if (!isContainer(spec) || spec.noDeepMerge) return later;
  if (earlier.kind === 'list' && later.kind === 'list') return listSetting([...earlier.items, ...later.items], later);
  if (earlier.kind !== 'map' || later.kind !== 'map') return later;
  const entries = new Map(earlier.entries);
  for (const [key, part] of later.entries) {
    const before = entries.get(key);
    const member = spec.type === 'object' ? spec.members.get(key) : spec.item;
    entries.set(key, before && member ? mergeSettings(member, before, part, scope.child(key, spec)) : part);
  }
  return mapSetting(entries, later);
}

/** Only a schema knows what a list means, which may be a tuple, so a later list replaces an earlier one. */
function mergeData(earlier: Setting | undefined, later: Setting): Setting {
  if (earlier?.kind !== 'map' || later.kind !== 'map') return later;
  const merged = [...later.entries].map(([key, part]) => [key, mergeData(earlier.entries.get(key), part)] as const);
  return mapSetting([...earlier.entries, ...merged], later);
}
