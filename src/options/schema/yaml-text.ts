import { formatLocation } from '../../support/fault-report.js';
import { CodeReference, Placeholder, Reference, Wire } from '../../model/wire.js';
import { isCollection, isJsonScalar, type OptionSpec } from '../option-spec.js';
import type { Option } from '../option.js';
import { dataOf, mapLeaves, partsOf, toSetting, type Setting } from '../setting.js';
import { outlined } from '../standard/outline.js';
import { deprecationOf, examplesOf, inlineJson, linesOf, rulesOf } from './option-notes.js';

const LONGEST_IMPLICIT_KEY = 1000;

/** Every option of a tree as YAML, with its default and what it takes. `~` marks one that has no default. */
export function referenceText(alias: string, tree: Option): string {
  return `${describe(keyText(alias), outlined(tree.spec)).join('\n')}\n`;
}

/** What `traceOptions` gives, as YAML, with the source of each value beside it. Paths are relative to `baseDir`. */
export function tracedText(alias: string, traced: Setting, baseDir: string): string {
  const sourceOf = ({ source }: Setting): string | undefined => {
    if (source === 'default') return source;
    return source.file ? formatLocation(source, baseDir) : undefined;
  };
  return `${print(keyText(alias), traced, sourceOf).join('\n')}\n`;
}

/** The same as JSON data, with text for what JSON cannot hold. */
export function tracedData(traced: Setting): unknown {
  return dataOf(
    mapLeaves(traced, (value) => (isJsonScalar(value) ? value : value === undefined ? null : textFor(value))),
  );
}

/** `lead` is a key with its colon, or the dash of an item. */
function describe(lead: string, spec: OptionSpec): string[] {
  const deprecation = deprecationOf(spec);
  const notes = [
    ...(spec.info ? [spec.info] : []),
    ...(spec.type === 'object' && rulesOf(spec) === 'A map.' ? [] : [rulesOf(spec)]),
    ...examplesOf(spec).map((example) => `Example: ${inlineJson(example)}`),
    ...(deprecation === undefined ? [] : [`Deprecated: ${deprecation}`]),
  ];
  const inside = describeInside(spec);
  const lines = comment(notes.flatMap(linesOf));
  if (spec.type === 'object' && spec.default === undefined && inside.length > 0)
    return [...lines, lead, ...indent(inside)];
  const blank = spec.type === 'list' ? [] : spec.type === 'map' || spec.type === 'object' ? {} : undefined;
  const value = spec.default === undefined ? blank : spec.default;
  const own = value === undefined ? [`${lead} ~`] : print(lead, toSetting(value, { source: 'default' }));
  return [...lines, ...own, ...indent(comment(inside))];
}

function describeInside(spec: OptionSpec): string[] {
  if (spec.type === 'object') return [...spec.members].flatMap(([name, member]) => describe(keyText(name), member));
  if (!isCollection(spec)) return [];
  const lines = describe(spec.type === 'list' ? '-' : keyText(spec.keyAttribute ?? 'name'), spec.item);
  // An item with one note reads better on one line.
  return lines.length === 2 && lines[0]!.startsWith('#') ? [`${lines[1]} ${lines[0]}`] : lines;
}

function print(lead: string, setting: Setting, noteOf?: (setting: Setting) => string | undefined): string[] {
  const parts = partsOf(setting);
  if (parts.length > 0) {
    const lines = parts.flatMap(([key, part]) => print(setting.kind === 'list' ? '-' : keyText(key), part, noteOf));
    return [lead, ...indent(lines)];
  }
  const text = setting.kind === 'leaf' ? scalarText(setting.value) : setting.kind === 'list' ? '[]' : '{}';
  const note = noteOf?.(setting);
  return [`${lead} ${text}${note === undefined ? '' : ` # ${linesOf(note).join(' ')}`}`];
}

function indent(lines: readonly string[]): string[] {
  return lines.flatMap((line) => line.split('\n')).map((line) => `  ${line}`);
}

function comment(lines: readonly string[]): string[] {
  return lines.flatMap((line) => line.split('\n')).map((line) => `# ${line}`.trimEnd());
}

function keyText(key: string): string {
  const text = scalarText(key);
  return text.length > LONGEST_IMPLICIT_KEY ? `? ${text}\n:` : `${text}:`;
}

function scalarText(value: unknown): string {
  if (typeof value === 'string') {
    const isPlain = /^[A-Za-z_][\w./-]*$/.test(value) && !/^(?:true|false|null|yes|no|on|off|y|n)$/i.test(value);
    return isPlain ? value : inlineJson(value);
  }
  if (typeof value === 'number' && !Number.isFinite(value))
    return String(value).replace(/Infinity|NaN/, (word) => (word === 'NaN' ? '.nan' : '.inf'));
  if (typeof value === 'number' || typeof value === 'boolean' || typeof value === 'bigint') return String(value);
  if (value === null || value === undefined) return 'null';
  return inlineJson(textFor(value));
}

function textFor(value: unknown): string {
  if (value instanceof Placeholder || typeof value === 'number' || typeof value === 'bigint') return String(value);
  if (value instanceof Reference) {
    const { id, node } = value;
    return typeof id === 'string' ? `@${node.onMissing === 'error' ? '' : '?'}${id}` : `(service ${id.name})`;
  }
  if (value instanceof CodeReference && value.node.code.kind === 'named') return value.node.code.reference;
  if (!(value instanceof Wire)) return typeof value === 'function' ? `(function ${value.name})` : `(${typeof value})`;
  const { node } = value;
  if (node.kind === 'constant' && node.code.kind === 'given') return textFor(node.code.value);
  return node.kind === 'constant' && node.code.kind === 'named'
    ? `(constant ${node.code.reference})`
    : `(${node.kind})`;
}
