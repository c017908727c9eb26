import { isAlias, isMap, isScalar, isSeq, type Node, type Pair } from 'yaml';
import type { Setting } from '../../support/config-addition.js';
import { isServiceSetting, yamlValue, yamlWord } from './print-setting.js';

/** The entries of a map that is yet to be written. Keys and values are YAML, each on one line. */
export type Entries = Map<string, string | Entries>;

export function addSettings(entries: Entries, settings: readonly Setting[]): Entries {
  for (const setting of settings) {
    if (!isServiceSetting(setting)) entries.set(setting.key, yamlValue(setting));
    else {
      const known = entries.get(setting.key);
      const inner: Entries = known instanceof Map ? known : new Map<string, string>();
      entries.set(setting.key, inner.set(yamlWord(setting.name), yamlValue(setting)));
    }
  }
  return entries;
}

/** Without the braces. */
export function inFlow(entries: Entries): string {
  return Array.from(entries, ([key, value]) => `${key}: ${typeof value === 'string' ? value : braced(value)}`).join(
    ', ',
  );
}

export function braced(entries: Entries): string {
  return entries.size === 0 ? '{}' : `{ ${inFlow(entries)} }`;
}

/** Each line starts with its break. */
export function inBlock(entries: Entries, indent: string, step: string): string {
  const lines = Array.from(entries, ([key, value]) =>
    typeof value === 'string'
      ? `\n${indent}${key}: ${value}`
      : `\n${indent}${key}:${inBlock(value, indent + step, step)}`,
  );
  return lines.join('');
}

export function entriesOf(text: string, pairs: readonly Pair[]): Entries {
  return new Map(pairs.map(({ key, value }) => [oneLine(text, key as Node), oneLine(text, value as Node | null)]));
}

/** A copy of a node that fits on one line, in a block or between braces. It has no comments, and no anchor. */
export function oneLine(text: string, node: Node | null): string {
  if (isAlias(node)) return `*${node.source}`;
  const tag = node?.tag ? `${node.tag.replace('tag:yaml.org,2002:', '!!')} ` : '';
  if (isMap(node)) return tag + braced(entriesOf(text, node.items));
  if (isSeq(node)) return `${tag}[${node.items.map((item) => oneLine(text, item as Node)).join(', ')}]`;
  if (!isScalar(node)) return '~';
  const written = text.slice(node.range![0], node.range![1]);
  const needsQuotes = /[\r\n]/.test(written) || (node.type === 'PLAIN' && /[,[\]{}]/.test(written));
  return tag + (needsQuotes ? JSON.stringify(node.source) : written || '~');
}
