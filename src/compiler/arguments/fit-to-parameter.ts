import type { Parameter } from '../../analysis/signature.js';
import type { Value } from '../../model/value.js';

/** Whether a value takes its form from the type of the parameter that it is given to. */
export function dependsOnParameter(value: Value): boolean {
  if (value.kind === 'map') return value.entries.some((entry) => dependsOnParameter(entry.value));
  return value.kind === 'tagged' || value.kind === 'collection' || value.kind === 'serviceFactory';
}

/** A collection becomes the array, map or record that its parameter is declared to be, and a factory gets its names. */
export function fitToParameter(value: Value, parameter: Parameter): Value {
  if (!dependsOnParameter(value) || parameter.rest) return value;
  if (value.kind === 'map') {
    const members = new Map(parameter.members?.()?.all.map((member) => [member.name, member]));
    const entries = value.entries.map((entry) =>
      members.has(entry.key) ? { ...entry, value: fitToParameter(entry.value, members.get(entry.key)!) } : entry,
    );
    return { ...value, entries };
  }
  const form = parameter.type?.present().form;
  if (value.kind === 'serviceFactory' && form?.kind === 'function') {
    const returnsPromise = form.result.isPromise;
    return { ...value, parameters: value.parameters ?? form.parameters, returnsPromise };
  }
  const isPlain = form?.kind === 'array' || form?.kind === 'map' || form?.kind === 'record';
  return isPlain && (value.kind === 'tagged' || value.kind === 'collection') ? { ...value, builtAs: form.kind } : value;
}
