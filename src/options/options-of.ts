import { fail } from '../support/fault.js';
import type { SourceLocation } from '../support/source-location.js';
import type { Configuration } from './option-types.js';
import { isSchema, schemaOption, type Option } from './option.js';

/** An extension's `configuration` as a tree, whether it is one or is a schema. */
export function optionsOf(
  extension: { readonly alias?: string; readonly configuration?: Configuration },
  location?: SourceLocation,
): Option | undefined {
  const { alias, configuration } = extension;
  if (isSchema(configuration)) return schemaOption(configuration, { extension });
  if (!configuration || configuration.spec) return configuration;
  const message = `The "configuration" of ${alias ? `extension "${alias}"` : 'this extension'} is neither an option tree nor a Standard Schema.`;
  return fail(
    'INVALID_EXTENSION',
    message,
    location,
    'Declare it with option.object(), or give a schema of zod or valibot.',
  );
}
