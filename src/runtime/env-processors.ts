import {
  parseBase64,
  parseBoolean,
  parseCsv,
  parseFloatStrictly,
  parseInteger,
  parseJson,
  parseQueryString,
  parseUrl,
  urlEncode,
  type Refuse,
} from './env-parsers.js';
import { ServiceError } from './errors.js';
import { readTextFile } from './platform.js';
import { quote } from './service-id.js';

/** What a processor can ask of the container. */
export interface Processing {
  /** The result of the processors to its right. */
  readonly input: () => unknown;
  /** Like `input`, but fails as `missing` does where the variable, or what a processor makes of it, is empty. */
  readonly nonEmptyInput: () => unknown;
  readonly argument: string;
  readonly refuse: Refuse;
  /** Fails in the way that `default:` and `defined:` catch. */
  readonly missing: (problem: string) => never;
  /** Whether the input came from the config alone, so that a message may show it. */
  readonly inputIsDeclared: () => boolean;
  readonly projectDir: string;
  readonly hasParameter: (name: string) => boolean;
  readonly parameter: (name: string) => unknown;
  readonly env: (expression: string) => unknown;
  /** A constant registered at build time, or `undefined`. */
  readonly constant: (name: string) => unknown;
}

export type Processor = (processing: Processing) => unknown;

/** As Symfony does: true is "1", and false and null are empty. */
function asText(value: unknown, refuse: Refuse): string {
  if (value === null || typeof value === 'boolean') return value ? '1' : '';
  return typeof value === 'string' || typeof value === 'number' ? String(value) : refuse('text, not a list or a map');
}

/** A processor of text, which gives `whenNull` for null. */
/* @__NO_SIDE_EFFECTS__ */
function ofText(
  convert: (text: string, refuse: Refuse, processing: Processing) => unknown,
  whenNull: unknown = null,
): Processor {
  return (processing) => {
    const value = processing.input();
    return value === null ? whenNull : convert(asText(value, processing.refuse), processing.refuse, processing);
  };
}

/** The input, or null when it is unset or empty. */
function ifPresent({ nonEmptyInput }: Processing): unknown {
  try {
    return nonEmptyInput();
  } catch (error) {
    if (error instanceof ServiceError && error.code === 'ENV_MISSING') return null;
    throw error;
  }
}

function fallBack(processing: Processing): unknown {
  const { argument, hasParameter, parameter, refuse } = processing;
  if (argument && !hasParameter(argument))
    refuse(`a parameter ${quote(argument)} to fall back to, which is not defined`);
  return ifPresent(processing) ?? (argument ? parameter(argument) : null);
}

function pickKey({ input, argument, refuse, missing }: Processing): unknown {
  const value = input();
  if (typeof value !== 'object' || value === null) return refuse('a list or a map');
  if (!Object.prototype.propertyIsEnumerable.call(value, argument)) missing(`has no key ${quote(argument)}`);
  return (value as Record<string, unknown>)[argument];
}

function readFile({ input, refuse, missing, projectDir, inputIsDeclared }: Processing): string {
  const file = asText(input(), refuse);
  const result = readTextFile(projectDir, file);
  if (typeof result === 'string') return result;
  const problem = `names a file${inputIsDeclared() ? `, ${quote(file)},` : ''} that cannot be read (${result.code})`;
  return ['ENOENT', 'ENOTDIR', 'EISDIR'].includes(result.code)
    ? missing(problem)
    : refuse(`a readable file, but it ${problem}`);
}

/** A password may hold `%x%` by chance, so only what is unmistakably a parameter's name is shown. */
const DOTTED_NAME = /^[a-z_]+(?:\.[a-z_]+)+$/;

function resolvePlaceholders(text: string, refuse: Refuse, processing: Processing): string {
  return text.replace(/%%|%([^%\s]+)%/g, (_, name: string | undefined) => {
    if (name === undefined) return '%';
    const expression = /^env\((.+)\)$/.exec(name)?.[1];
    const shown = DOTTED_NAME.test(name) || processing.inputIsDeclared() ? quote(name) : 'one of them';
    if (expression === undefined && !processing.hasParameter(name)) {
      refuse(`defined parameters between percent signs, and ${shown} is not (write %% for a percent sign)`);
    }
    const value = expression === undefined ? processing.parameter(name) : processing.env(expression);
    const refuseValue = (): never => refuse(`placeholders for text or numbers, and ${shown} is neither`);
    return value === null ? refuseValue() : asText(value, refuseValue);
  });
}

function shuffle({ input, refuse }: Processing): unknown {
  const value = input();
  if (value === null) return null;
  const items = typeof value === 'object' ? Object.values(value) : refuse('a list');
  for (let i = items.length - 1; i > 0; i--) {
    const j = Math.floor(Math.random() * (i + 1));
    [items[i], items[j]] = [items[j] as unknown, items[i] as unknown];
  }
  return items;
}

function constantNamed(name: string, refuse: Refuse, { constant }: Processing): unknown {
  const [, holder = '', member = ''] = /^(.+)(?:\.|::)([^.:]+)$/.exec(name) ?? [];
  let value = constant(name);
  const members = value === undefined ? constant(holder) : undefined;
  if (members && Object.prototype.propertyIsEnumerable.call(members, member))
    value = (members as Record<string, unknown>)[member];
  return value === undefined ? refuse('the name of a registered constant') : value;
}

function enumMember(text: string, refuse: Refuse, { constant, argument }: Processing): unknown {
  const members = Object(constant(argument)) as Record<string, unknown>;
  // A numeric enum also maps its values back to their names.
  const isReverse = ([key, value]: [string, unknown]): boolean =>
    typeof value === 'string' && members[value] === Number(key);
  const values = Object.entries(members).flatMap((entry) => (isReverse(entry) ? [] : [entry[1]]));
  return (
    values.find((value) => String(value) === text) ?? refuse(`a value of ${argument}: ${values.map(String).join(', ')}`)
  );
}

/** In place of `satisfies`, which TypeScript 4.3 could not read in the copy beside a standalone dump. */
function processorsByName<Name extends string>(processors: Record<Name, Processor>): Record<Name, Processor> {
  return processors;
}

export const BUILT_IN_PROCESSORS = /* @__PURE__ */ processorsByName({
  string: ofText((text) => text, ''),
  bool: ofText(parseBoolean, false),
  not: ofText((text, refuse) => !parseBoolean(text, refuse), true),
  int: ofText(parseInteger, 0),
  float: ofText(parseFloatStrictly, 0),
  base64: ofText(parseBase64),
  json: ofText(parseJson),
  csv: ofText(parseCsv),
  url: ofText(parseUrl),
  query_string: ofText(parseQueryString),
  urlencode: ofText(urlEncode),
  trim: ofText((text) => text.trim()),
  resolve: ofText(resolvePlaceholders),
  const: ofText(constantNamed),
  enum: ofText(enumMember),
  defined: (processing) => ifPresent(processing) !== null,
  default: fallBack,
  key: pickKey,
  file: readFile,
  shuffle,
});

export type BuiltInProcessor = keyof typeof BUILT_IN_PROCESSORS;

export function isBuiltInProcessor(name: string): name is BuiltInProcessor {
  return Object.hasOwn(BUILT_IN_PROCESSORS, name);
}
