import type { TypeInfo } from '../../analysis/type-info.js';
import type { ListValue, MapValue, Value } from '../../model/value.js';
import { visitValue } from '../../model/walk-values.js';
import { takesForm } from './open-arguments.js';

/** A collection becomes the array, map or record that its place is declared to be, and a factory gets its names. */
export function fitToType(value: Value, declared: () => TypeInfo | undefined): Value {
  let depends = false;
  visitValue(value, (each) => (depends ||= takesForm(each)));
  const type = depends ? declared()?.present() : undefined;
  if (!type) return value;
  const { form } = type;
  if (value.kind === 'list' || value.kind === 'map') return fitItems(value, (key) => type.partAt(key));
  if (value.kind === 'serviceFactory' && form.kind === 'function')
    return { ...value, parameters: value.parameters ?? form.parameters, returnsPromise: form.result.isPromise };
  if (value.kind === 'serviceClosure' && form.kind === 'function')
    return { ...value, returnsPromise: form.result.isPromise };
  if (value.kind !== 'tagged' && value.kind !== 'collection') return value;
  const builtAs = form.kind === 'array' || form.kind === 'map' || form.kind === 'record' ? form.kind : value.builtAs;
  const isScoped = value.shape === 'locator' && type.isKilnType('ScopedLocator');
  return value.kind === 'tagged'
    ? { ...value, builtAs, isScoped }
    : { ...value, builtAs, isScoped, items: fitItems(value.items, () => type.item) };
}

function fitItems(value: ListValue | MapValue, typeAt: (key: string) => TypeInfo | undefined): ListValue | MapValue {
  return value.kind === 'list'
    ? { ...value, items: value.items.map((item, at) => fitToType(item, () => typeAt(String(at)))) }
    : {
        ...value,
        entries: value.entries.map((entry) => ({ ...entry, value: fitToType(entry.value, () => typeAt(entry.key)) })),
      };
}
