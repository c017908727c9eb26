import { toValue } from '../../model/plain-value.js';
import type { ParsedPart, Value } from '../../model/value.js';
import { Placeholder } from '../../model/wire.js';
import type { OptionRule } from '../../runtime/option-rule.js';
import { parseBy, type StandardSchema } from '../../runtime/standard-schema.js';
import { quietly } from '../../support/quietly.js';
import { NOWHERE, type SourceLocation } from '../../support/source-location.js';
import { deferredIn, holdsEnv, unescaped } from '../option-placeholders.js';
import type { OptionScope } from '../option-scope.js';
import type { SpecOf } from '../option-spec.js';
import { dataOf, leaf, listSetting, mapSetting, partsOf, type Setting } from '../setting.js';
import { checksOnlyParts, plainRuleOf } from './plain-rule.js';
import { keysAsked, runSchema, settingAt, sureComplaints, variablesIn, type Keys } from './run-schema.js';
import { fieldsOf, partsOfSchema, typeWantedBy, type SchemaParts } from './schema-parts.js';
import { resultSetting } from './schema-result.js';

const SAMPLES = new Map<string, unknown>(Object.entries({ string: '1', integer: 1, float: 1, boolean: true }));
const PROCESSORS = new Map(Object.entries({ string: 'string:', number: 'int: or float:', boolean: 'bool:' }));

/**
 * The result of a schema whose input has variables in it. Each part that has none is parsed now, by its own schema. Each
 * other part is a placeholder. Unless a plain rule will do for it, the whole schema runs on the whole input when it is read.
 */
export class DeferredSchema {
  readonly #parsed: Omit<ParsedPart, 'keys'>;

  constructor(
    private readonly spec: SpecOf<'schema'>,
    private readonly input: Setting,
    private readonly scope: OptionScope,
  ) {
    const { schema, declaredBy } = spec;
    const variables = variablesIn(input).map(([keys, text]) => [runTimeKeys(keys), text] as const);
    this.#parsed = { schema, declaredBy, variables, input: this.#valueOf(input) };
  }

  result(): Setting {
    const { spec, input, scope } = this;
    const needsKeys = scope.path === scope.context.root || spec.static !== undefined;
    if (!needsKeys || this.#partsFor(spec.schema, input)) return this.#settle(spec.schema, input, [], true);
    if (input.kind === 'map' && !fieldsOf(spec.schema)) {
      const keys = new Set([...input.entries.keys(), ...(keysAsked(spec.schema, input).get(input) ?? [])]);
      return mapSetting(
        Array.from(keys, (key) => [key, this.#later([key])] as const),
        input,
      );
    }
    const [keys, text] = variablesIn(input)[0]!;
    const message = `Option ${scope.name} is needed while the container is built, and its schema works only on the whole, so it cannot hold ${JSON.stringify(text)}.`;
    const hint =
      'Write the value itself. The extension can allow a variable by transforming single keys and not the whole.';
    return scope.refuse('STATIC_OPTION', message, settingAt(input, keys)!, hint);
  }

  /** With `isFree`, no schema above this one has a rule that could read this part. */
  #settle(schema: StandardSchema, setting: Setting, keys: Keys, isFree: boolean): Setting {
    if (!holdsEnv(setting)) {
      const { result } = runSchema(schema, setting);
      return result ? resultSetting(result.value, setting) : this.#later(keys);
    }
    const parts = this.#partsFor(schema, setting);
    if (!parts) {
      const rule = isFree && setting.kind === 'leaf' ? plainRuleOf(schema) : undefined;
      return this.#refuseType(schema, setting, keys) ?? this.#later(keys, rule);
    }
    if (parts.shape !== setting.kind) return this.#scopeAt(keys).mustBe(`a ${parts.shape}`, setting);
    const areFree = isFree && parts.isFree;
    const { members = {}, rest } = parts;
    const settled = partsOf(setting).flatMap(([key, part]) => {
      const own = Object.hasOwn(members, key) ? members[key] : rest;
      return own ? [[key, this.#settle(own, part, [...keys, key], areFree)] as const] : [];
    });
    if (setting.kind !== 'map')
      return listSetting(
        settled.map(([, part]) => part),
        setting,
      );
    const defaults = Object.entries(members).flatMap(([key, member]) => {
      const value = setting.entries.has(key) ? undefined : runSchema(member, undefined).result?.value;
      return value === undefined ? [] : [[key, resultSetting(value, undefined)] as const];
    });
    return mapSetting([...settled, ...defaults], setting);
  }

  /** Of a union, the parts of the only schema that the input can fit. */
  #partsFor(schema: StandardSchema, setting: Setting): (SchemaParts & { readonly isFree: boolean }) | undefined {
    const parts = setting.kind === 'leaf' ? undefined : partsOfSchema(schema);
    const isFree = checksOnlyParts(schema);
    if (!parts?.choices) return parts && { ...parts, isFree };
    const [only, other] = parts.choices.filter(
      (choice) => mayTake(choice, setting) && sureComplaints(choice, setting).length === 0,
    );
    const chosen = only && !other ? this.#partsFor(only, setting) : undefined;
    return chosen && { ...chosen, isFree: isFree && chosen.isFree };
  }

  #scopeAt(keys: Keys): OptionScope {
    return keys.reduce((outer, key) => outer.child(key, {}), this.scope);
  }

  #refuseType(schema: StandardSchema, setting: Setting, keys: Keys): Setting | undefined {
    const deferred = deferredIn(setting);
    if (!deferred) return undefined;
    const { text, expression } = deferred;
    const wanted = (expression === undefined ? ['string'] : this.scope.context.envTypes(expression)).map((type) => {
      const issue = SAMPLES.has(type) ? quietly(() => parseBy(schema, SAMPLES.get(type))?.issues?.[0]) : undefined;
      return issue && typeWantedBy(issue);
    });
    if (wanted.includes(undefined) || !wanted[0]) return undefined;
    const scope = this.#scopeAt(keys);
    const message = `Option ${scope.name} must be a ${wanted[0]}, which ${JSON.stringify(text)} does not give.`;
    return scope.refuse(
      'INVALID_OPTION',
      message,
      setting,
      `Name the processor that gives it: ${PROCESSORS.get(wanted[0])}.`,
    );
  }

  /** With a `rule`, that is all that the schema asks of the part. */
  #later(keys: Keys, rule?: OptionRule): Setting {
    const written = settingAt(this.input, keys);
    const data = written && dataOf(written);
    const node = {
      kind: 'checked',
      // No parameter has this name, so a part that has no text of its own cannot be spliced into any.
      text: typeof data === 'string' ? data : `%result(${this.#scopeAt(keys).path.replace(/[%\s]/g, '_')})%`,
      path: (rule ? this.#scopeAt(keys) : this.scope).path,
      rule: rule ?? { type: 'variable' },
      validators: keys.length === 0 ? this.spec.validators : [],
      parsed: rule ? undefined : { ...this.#parsed, keys: runTimeKeys(keys) },
      location: this.#locate(written ?? this.input),
    } as const;
    return leaf(new Placeholder(node), written ?? { source: 'default' });
  }

  #valueOf(setting: Setting): Value {
    const location = this.#locate(setting);
    if (setting.kind === 'leaf') return toValue(setting.value, location);
    const entries = partsOf(setting).map(([key, part]) => ({ key, value: this.#valueOf(part), location }));
    return setting.kind === 'map'
      ? { kind: 'map', entries, location }
      : { kind: 'list', items: entries.map(({ value }) => value), location };
  }

  #locate(setting: Setting): SourceLocation {
    return this.scope.locate(setting) ?? NOWHERE;
  }
}

function runTimeKeys(keys: Keys): Keys {
  return keys.map((key) => unescaped(key) as string);
}

function mayTake(schema: StandardSchema, { kind }: Setting): boolean {
  return (partsOfSchema(schema)?.shape ?? kind) === kind && !plainRuleOf(schema);
}
