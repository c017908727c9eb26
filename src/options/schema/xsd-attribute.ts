import type { EnumValue, OptionSpec } from '../option-spec.js';
import { rewrites, shorthandWords } from './described-extension.js';
import { tag } from './xsd-text.js';

const WHOLE_PLACEHOLDER = '%[^%\\s]+%';
const ANY_PLACEHOLDER = '.*%[^%\\s]*%.*';
/** Numbers that the loader reads and XML Schema's types do not, so their bounds are left to the build. */
const OTHER_BASES = '0[xX][0-9a-fA-F]+|0b[01]+';
const WHOLE_DECIMALS = '\\s*[+\\-]?([0-9]*\\.0*|[0-9.]+[eE][+\\-]?[0-9]+)\\s*';

/** The simple type of an attribute that sets the option, or `undefined` when any text will do. */
export function attributeForms(spec: OptionSpec): string | undefined {
  const forms = formsOf(spec);
  return forms && tag('simpleType', {}, [tag('union', {}, [...new Set(forms)])]);
}

function formsOf(spec: OptionSpec): string[] | undefined {
  if (rewrites(spec, 'string') || rewrites(spec, 'number')) return undefined;
  const own = ownForms(spec);
  const words = [
    ...shorthandWords(spec),
    ...(spec.type === 'boolean' || rewrites(spec, 'boolean') ? [true, false] : []),
  ];
  return own && [...own, matching([WHOLE_PLACEHOLDER, ...new Set(words.map(anyCase))])];
}

function ownForms(spec: OptionSpec): string[] | undefined {
  switch (spec.type) {
    case 'string':
    case 'scalar':
    case 'variable':
    case 'code':
    case 'path':
    case 'schema':
      return undefined;
    case 'service':
      return [matching(['@.+'])];
    case 'boolean':
      return [oneOf('xs:string', ['true', 'false'])];
    case 'integer': {
      const [min, max] = [
        spec.min === undefined ? undefined : Math.floor(spec.min),
        spec.max === undefined ? undefined : Math.ceil(spec.max),
      ];
      const safe = (bound?: number): number | undefined => (Number.isSafeInteger(bound) ? bound : undefined);
      return [between('xs:integer', safe(min), safe(max)), matching([OTHER_BASES, WHOLE_DECIMALS])];
    }
    case 'float':
      return [between('xs:double', spec.min, spec.max), matching([OTHER_BASES])];
    case 'enum':
      return enumForms(spec.values);
    case 'list':
      return spec.castToList ? formsOf(spec.item) : [];
    case 'map':
    case 'object':
      return [];
  }
}

function enumForms(values: readonly EnumValue[]): string[] {
  const numbers = values.filter((value) => typeof value === 'number');
  const words = values.filter((value) => value === null || typeof value === 'boolean');
  return [
    oneOf('xs:string', values.map(String)),
    ...(numbers.length > 0 ? [oneOf('xs:double', numbers.map(String)), matching([OTHER_BASES])] : []),
    matching([ANY_PLACEHOLDER, ...words.map(anyCase)]),
  ];
}

function anyCase(word: null | boolean): string {
  return String(word).replace(/./g, (letter) => `[${letter}${letter.toUpperCase()}]`);
}

function restrict(
  base: string,
  facets: readonly (readonly [facet: string, value: string | number | undefined])[],
): string {
  const tags = facets.flatMap(([facet, value]) => (value === undefined ? [] : [tag(facet, { value: String(value) })]));
  return tag('simpleType', {}, [tag('restriction', { base }, tags)]);
}

function between(base: string, min: number | undefined, max: number | undefined): string {
  return restrict(base, Object.entries({ minInclusive: min, maxInclusive: max }));
}

function oneOf(base: string, values: readonly string[]): string {
  const facets = values.map((value) => ['enumeration', value] as const);
  return restrict(base, facets);
}

function matching(patterns: readonly string[]): string {
  return restrict('xs:string', [['pattern', patterns.join('|')]]);
}
