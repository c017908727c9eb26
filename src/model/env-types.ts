import { ALL_VARIABLES, parseEnvExpression } from '../runtime/env-expression.js';
import type { BuiltInProcessor } from '../runtime/env-processors.js';
import type { EnvType } from './placeholder-text.js';
import { tagAttribute, type ServiceSpec } from './service-spec.js';

/** Marks a service as a processor. Attributes: `prefix`, and optionally `type` and `method`. */
export const ENV_PROCESSOR_TAG = 'kiln.env_processor';
/** Marks a service as a constant for `const:` and `enum:`. Attribute: `as`. */
export const CONSTANT_TAG = 'kiln.constant';

export const ENV_TYPES: readonly EnvType[] = ['string', 'boolean', 'integer', 'float', 'list', 'map', 'unknown'];

const BUILT_IN: Record<BuiltInProcessor, readonly EnvType[]> = {
  string: ['string'],
  bool: ['boolean'],
  not: ['boolean'],
  int: ['integer'],
  float: ['float'],
  base64: ['string'],
  json: ['list', 'map'],
  csv: ['list'],
  url: ['map'],
  query_string: ['map'],
  urlencode: ['string'],
  trim: ['string'],
  resolve: ['string'],
  const: ['unknown'],
  enum: ['unknown'],
  defined: ['boolean'],
  default: ['unknown'],
  key: ['unknown'],
  file: ['string'],
  shuffle: ['list'],
};

export type ProcessorTypes = ReadonlyMap<string, readonly EnvType[]>;

/** The built-in processors and those among `services`, with what each gives. */
export function processorTypes(services: Iterable<ServiceSpec>): ProcessorTypes {
  const types = new Map(Object.entries(BUILT_IN));
  for (const { tags } of services) {
    for (const tag of tags) {
      if (tag.name !== ENV_PROCESSOR_TAG) continue;
      const declared = ENV_TYPES.find((type) => type === tagAttribute(tag, 'type'));
      types.set(String(tagAttribute(tag, 'prefix')), [declared ?? 'unknown']);
    }
  }
  return types;
}

export function envTypesOf(expression: string, processors: ProcessorTypes): readonly EnvType[] {
  const { steps, variable } = parseEnvExpression(expression);
  if (steps[0]) return processors.get(steps[0].processor) ?? ['unknown'];
  return [variable === ALL_VARIABLES ? 'map' : 'string'];
}
