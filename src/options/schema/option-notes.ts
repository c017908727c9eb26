import type { CodeRef } from '../../model/value.js';
import { describeType, type OptionSpec } from '../option-spec.js';
import { asJson } from './described-extension.js';

/** What a reader should know of an option's rules, in one line: "An integer, at least 1. Required." */
export function rulesOf(spec: OptionSpec): string {
  const measure = spec.type === 'string' ? 'length ' : spec.type === 'list' || spec.type === 'map' ? 'size ' : '';
  const type = [
    describeType(spec) + (spec.nullable ? ' or null' : ''),
    spec.type === 'service' && spec.serviceType && `of the type ${typeName(spec.serviceType)}`,
    spec.notEmpty && 'not empty',
    spec.min !== undefined && `${measure}at least ${spec.min}`,
    spec.max !== undefined && `${measure}at most ${spec.max}`,
    ...spec.validators.map(({ expected }) => expected),
  ]
    .filter(Boolean)
    .join(', ');
  return [
    `${type[0]!.toUpperCase()}${type.slice(1)}.`,
    spec.toggle && 'Also takes true or false.',
    spec.required && 'Required.',
    spec.static === 'all' && 'Takes no %env()%.',
    spec.cannotBeOverwritten && 'Can be set only once.',
  ]
    .filter(Boolean)
    .join(' ');
}

function typeName(type: CodeRef): string {
  return type.kind === 'named' ? type.reference.replace(/^.*#/, '') : (type.value as { name: string }).name;
}

export function examplesOf(spec: OptionSpec): unknown[] {
  return spec.examples.map(asJson).filter((example) => example !== undefined);
}

export function deprecationOf(spec: OptionSpec): string | undefined {
  return spec.deprecated === '' ? 'This option is deprecated.' : spec.deprecated;
}

/** Splits at everything that some reader takes for a line break, and blanks other control characters. */
export function linesOf(text: string): string[] {
  return text
    .split(/\r\n|[\n\r\x85\u2028\u2029]/)
    .map((line) => line.replace(/[\p{Cc}\p{Cs}\ufeff\ufffe\uffff]/gu, ' '));
}

/** JSON on one line, which is also YAML and TypeScript. */
export function inlineJson(value: unknown): string {
  return JSON.stringify(value).replace(
    /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
