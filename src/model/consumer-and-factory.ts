import { fail } from '../support/fault.js';
import type { SourceLocation } from '../support/source-location.js';
import type { ConsumerValue, InlineValue, ReferenceValue, ServiceFactoryValue } from './value.js';

// Every format makes these two values here, so that each refuses the same input.

export function consumerValue(property: unknown, location: SourceLocation): ConsumerValue {
  if (property === 'name') return { kind: 'consumer', property, location };
  const message = `A service cannot be told the ${JSON.stringify(property)} of its consumer.`;
  return fail('INVALID_VALUE', message, location, 'Ask for "name".');
}

/** A parameter's name may have the `$` that it has as the key of an argument. */
export function serviceFactoryValue(
  service: ReferenceValue | InlineValue,
  names: readonly string[] | undefined,
  location: SourceLocation,
): ServiceFactoryValue {
  if (service.kind === 'reference' && service.onMissing !== 'error') {
    fail('INVALID_VALUE', 'The service of a service factory cannot be optional.', location, 'Define the service.');
  }
  if (names === undefined) return { kind: 'serviceFactory', service, location };
  const parameters = new Set<string>();
  for (const written of names) {
    const name = /^\$?([\p{ID_Start}$_][\p{ID_Continue}$]*)$/u.exec(written)?.[1];
    if (name === undefined) {
      const message = `${JSON.stringify(written)} is not the name of a parameter.`;
      fail('INVALID_VALUE', message, location, "List the constructor's parameters that each call fills.");
    }
    if (parameters.has(name)) fail('INVALID_VALUE', `The parameter "${name}" is listed twice.`, location);
    parameters.add(name);
  }
  return { kind: 'serviceFactory', service, parameters: [...parameters], location };
}

/** The names as a file writes them. One that itself starts with `$` needs the `$` that reading takes off. */
export function writtenParameters({ parameters }: ServiceFactoryValue): string[] | undefined {
  return parameters?.map((name) => (name.startsWith('$') ? `$${name}` : name));
}
