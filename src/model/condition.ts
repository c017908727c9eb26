import { isPlainObject } from '../runtime/plain-data.js';
import { fail } from '../support/fault.js';
import type { SourceLocation } from '../support/source-location.js';
import { toServiceValue, type ServiceInput } from './callable.js';
import { toValue } from './plain-value.js';
import type { ServiceSpec } from './service-spec.js';
import type { Value } from './value.js';

export function toCondition(input: unknown, location: SourceLocation): Value {
  if (input !== undefined) return toValue(input, location);
  return fail('INVALID_VALUE', 'A condition cannot be undefined.', location, 'Give true, false or a placeholder.');
}

export function toSwitch(
  by: unknown,
  cases: Readonly<Record<string, ServiceInput>>,
  otherwise: ServiceInput | undefined,
  location: SourceLocation,
): Pick<ServiceSpec, 'switch' | 'cases' | 'defaultCase'> {
  if (!isPlainObject(cases))
    fail('INVALID_VALUE', 'The cases of a switch are a map.', location, "Write: { s3: ref('s3'), disk: ref('disk') }");
  return {
    switch: toCondition(by, location),
    cases: Object.entries(cases).map(([key, service]) => ({ key, value: toServiceValue(service, location), location })),
    defaultCase: otherwise === undefined ? undefined : toServiceValue(otherwise, location),
  };
}

/** All that has to be true for a service to be on. */
export function conditionsOf({ outerIfs = [], if: own }: ServiceSpec): readonly Value[] {
  return own ? [...outerIfs, own] : outerIfs;
}
