import type { OptionTest } from './blueprint.js';
import { Environment } from './environment.js';
import { ServiceError } from './errors.js';
import type { OptionRule } from './option-rule.js';
import { quote } from './service-id.js';
import { keysOfIssue, leadsThrough, parseBy } from './standard-schema.js';
import type { SchemaIssue, SchemaResult, SchemaRule } from './standard-schema.js';

/** A complaint that shares this many characters in a row with a variable's value may be quoting it. */
const SHORTEST_QUOTATION = 4;

/** The variables of a container in which a schema checks some option. */
export class SchemaEnvironment extends Environment {
  override checkOption(
    path: string,
    source: string,
    value: unknown,
    rule: OptionRule | SchemaRule,
    tests: readonly OptionTest[],
  ): unknown {
    if (rule.type !== 'schema') return super.checkOption(path, source, value, rule, tests);
    let result: SchemaResult | undefined;
    try {
      result = parseBy(rule.schema, value);
    } catch {
      // What it threw may quote the value.
    }
    if (!result || result.issues) {
      const complaints = (result?.issues ?? [{ message: '' }]).map((issue) => complaintOf(issue, path, value, rule));
      throw new ServiceError('ENV_MALFORMED', [...new Set(complaints)].join('\n'));
    }
    const part = valueAt(result.value, rule.keys);
    // What a schema makes of a variable is as secret as the variable.
    for (const [keys] of rule.variables) this.secrets.add(valueAt(result.value, keys) ?? part);
    return super.checkOption(path, source, part, { type: 'variable' }, tests);
  }
}

function valueAt(whole: unknown, keys: readonly string[]): unknown {
  return keys.reduce((value, key) => (value as Record<string, unknown> | undefined)?.[key], whole);
}

function complaintOf(issue: SchemaIssue, path: string, input: unknown, { variables }: SchemaRule): string {
  const at = keysOfIssue(issue);
  const own = variables.find(([keys]) => leadsThrough(at, keys));
  // Below a variable, even the keys are a part of its value.
  const name = quote([path, ...(own?.[0] ?? at)].join('.'));
  const below = own ? [own] : variables.filter(([keys]) => leadsThrough(keys, at));
  const sources = [...new Set((below.length > 0 ? below : variables).map(([, source]) => source))].join(' and ');
  const values = variables.map(([keys]) => valueAt(input, keys));
  const reason = reasonOf(issue, values);
  const subject = `Option ${name}, which ${own ? 'is read from' : 'is checked together with'} ${sources},`;
  return `${subject} is refused by its schema${reason ? `: ${reason.replace(/\.$/, '')}` : ''}.`;
}

/** The schema's own words, unless they could give a value away. */
function reasonOf(issue: SchemaIssue, values: readonly unknown[]): string {
  // Valibot ends each message with what it received.
  const message = issue.message.replace(/(?::| but)? received ["\d-].*$/is, '');
  const due = new Set(values);
  for (const item of due) {
    if (typeof item === 'object' && item !== null) {
      for (const [key, inner] of Object.entries(item)) due.add(inner).add(Array.isArray(item) ? inner : key);
    } else if (quotes(message.toLowerCase(), String(item).trim().toLowerCase())) return '';
  }
  return message;
}

function quotes(message: string, text: string): boolean {
  const length = Math.min(text.length, SHORTEST_QUOTATION);
  for (let start = 0; length > 0 && start + length <= message.length; start++)
    if (text.includes(message.slice(start, start + length))) return true;
  return false;
}
