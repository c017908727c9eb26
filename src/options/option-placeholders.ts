import { PROJECT_DIR } from '../model/parameter-resolver.js';
import { splitPlaceholders, type EnvType } from '../model/placeholder-text.js';
import { Placeholder } from '../model/wire.js';
import { parseEnvExpression } from '../runtime/env-expression.js';
import type { OptionScope } from './option-scope.js';
import { describeType, holdsStatic, isContainer, type OptionSpec } from './option-spec.js';
import { placeOf, someLeaf, toSetting, type Setting } from './setting.js';

/** A value that will be known only at run time. */
export interface Deferred {
  readonly text: string;
  /** Set when the whole text is one `%env()%`. */
  readonly expression?: string;
}

export function deferredIn(setting: Setting): Deferred | undefined {
  if (setting.kind !== 'leaf' || typeof setting.value !== 'string' || !mentionsEnv(setting.value)) return undefined;
  const [first, second] = splitPlaceholders(setting.value);
  return { text: setting.value, expression: first?.kind === 'env' && !second ? first.expression : undefined };
}

export function mentionsEnv(text: string): boolean {
  return text.includes('%env(') && splitPlaceholders(text).some((part) => part.kind === 'env');
}

/**
 * Turns `env()` and `param()` into their text. Files arrive with their parameters substituted, but a default such as
 * `'%kernel.debug%'` does not. Where text will do it is left for later, since the extension may yet set the parameter.
 */
export function spelledOut(spec: OptionSpec, setting: Setting, scope: OptionScope): Setting {
  if (setting.kind !== 'leaf') return setting;
  const text = setting.value instanceof Placeholder ? String(setting.value) : setting.value;
  if (typeof text !== 'string') return setting;
  const textWillDo =
    ['string', 'scalar', 'variable'].includes(spec.type) && !scope.underStatic && !spec.static && !mentionsEnv(text);
  const expand = setting.source === 'default' && !textWillDo ? scope.context.expand : undefined;
  return toSetting(expand ? expand(text) : text, placeOf(setting));
}

/** In `prepend()`, reports a parameter that no `load()` has set yet, unless the text is only going to be passed on. */
export function takesUnsetParameter(spec: OptionSpec, setting: Setting, scope: OptionScope): boolean {
  const parts = setting.kind === 'leaf' && typeof setting.value === 'string' ? splitPlaceholders(setting.value) : [];
  const unset = parts.find((part) => part.kind === 'parameter' && part.name !== PROJECT_DIR);
  if (unset?.kind !== 'parameter') return true;
  const message = `Option ${scope.name} is read by prepend(), when the parameter "${unset.name}" is not defined.`;
  const hint = 'Define it under "parameters": prepend() runs before any extension has loaded.';
  const takesText = ['string', 'scalar', 'variable', 'enum', 'path', 'schema'].includes(spec.type);
  if (!takesText) scope.refuse('PARAMETER_NOT_FOUND', message, setting, hint);
  else if (spec.static ?? scope.underStatic) scope.warn('PARAMETER_NOT_FOUND', message, setting, hint);
  return takesText;
}

/** The text as its reader will see it: `%%` undone, parameters left by name. */
export function unescaped(value: unknown): unknown {
  if (typeof value !== 'string' || !value.includes('%%')) return value;
  return splitPlaceholders(value)
    .map((part) =>
      part.kind === 'text' ? part.text : `%${part.kind === 'env' ? `env(${part.expression})` : part.name}%`,
    )
    .join('');
}

export function holdsEnv(setting: Setting): boolean {
  return someLeaf(setting, (part) => deferredIn(part) !== undefined);
}

function typesTaken(spec: OptionSpec): EnvType[] {
  switch (spec.type) {
    case 'path':
      return ['string'];
    case 'service':
    case 'code':
      return [];
    case 'schema':
    case 'variable':
      return ['string', 'boolean', 'integer', 'float', 'list', 'map'];
    case 'scalar':
      return ['string', 'boolean', 'integer', 'float'];
    case 'float':
      return ['float', 'integer'];
    case 'object':
      return ['map'];
    case 'enum':
      return spec.values.flatMap((value): EnvType[] => {
        if (typeof value === 'number') return Number.isInteger(value) ? ['integer', 'float'] : ['float'];
        return value === null ? [] : [typeof value === 'string' ? 'string' : 'boolean'];
      });
    default:
      return [spec.type];
  }
}

function outermostProcessor({ expression }: Deferred): string | undefined {
  return expression === undefined ? undefined : parseEnvExpression(expression).steps[0]?.processor;
}

/** Whether what the placeholder gives can be the option's whole value. */
export function fits(spec: OptionSpec, deferred: Deferred, scope: OptionScope): boolean {
  const { expression } = deferred;
  const gives = expression === undefined ? ['string'] : scope.context.envTypes(expression);
  const processor = outermostProcessor(deferred);
  if (spec.type === 'list' && processor === 'csv' && !typesTaken(spec.item).includes('string')) return false;
  if (typesTaken(spec).some((type) => gives.includes(type))) return true;
  // Where a scalar is a shorthand, a value of unknown type is far more likely to be that.
  const hasShorthand = isContainer(spec) && (spec.castToList === true || spec.normalizers.length > 0);
  return gives.includes('unknown') && (!hasShorthand || processor === 'json');
}

/** Returns the setting if the option takes the placeholder; else reports why not. */
export function admit(spec: OptionSpec, setting: Setting, deferred: Deferred, scope: OptionScope): Setting {
  const shown = JSON.stringify(deferred.text);
  if (scope.underStatic || holdsStatic(spec) || scope.path === scope.context.root) {
    const message = `Option ${scope.name} is needed while the container is built, so it cannot be ${shown}.`;
    const partsMay = (isContainer(spec) || spec.type === 'schema') && !scope.underStatic && spec.static !== 'all';
    const hint = partsMay
      ? 'Write its keys out; those that are not static may each be an %env()%.'
      : 'Write the value itself, and use when@<environment> to vary it.';
    return scope.refuse('STATIC_OPTION', message, setting, hint);
  }
  return scope.guard(setting, () => {
    if (fits(spec, deferred, scope)) return setting;
    const message = `Option ${scope.name} must be ${describeType(spec)}, which ${shown} does not give.`;
    return scope.refuse('INVALID_OPTION', message, setting, processorHint(spec, deferred));
  });
}

const PROCESSOR_FOR = { string: 'string', boolean: 'bool', integer: 'int', float: 'float', list: 'json', map: 'json' };
const CASTS = /^(?:string|bool|int|float|csv):/;

function processorHint(spec: OptionSpec, { expression }: Deferred): string | undefined {
  const [type] = typesTaken(spec);
  if (type === undefined || type === 'unknown') return undefined;
  const takesCsv = spec.type === 'list' && typesTaken(spec.item).includes('string');
  const input = expression?.replace(CASTS, '') ?? 'NAME';
  const ways = [PROCESSOR_FOR[type], ...(takesCsv ? ['csv'] : [])]
    .map((name) => `%env(${name}:${input})%`)
    .join(' or ');
  return expression === undefined
    ? `Text around a placeholder makes it a string. Write ${ways} alone.`
    : `Name the processor that gives it: ${ways}.`;
}
