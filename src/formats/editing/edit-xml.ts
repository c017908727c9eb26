import type { NewAlias, Setting } from '../../support/config-addition.js';
import { Faults } from '../../support/fault.js';
import type { SourceFile } from '../../support/source-location.js';
import { SCAN_KEYS } from '../syntax/service-settings.js';
import { attributeOf } from '../xml/xml-file.js';
import { readXmlTree, type XmlElement } from '../xml/xml-tree.js';
import { isServiceSetting, xmlSetting, xmlText } from './print-setting.js';
import { afterComment, allOrNone, indentAt, insertion, type Change, type Editor, type TextEdit } from './text-edit.js';

const COMMENT = /^<!--(?:(?!-->).)*-->$/;

export const editXml: Editor = (source, changes) => {
  const root = new Faults().attempt(() => readXmlTree(source));
  const found = new Map<number, { element: XmlElement; step: string }>();
  const visit = (parent: XmlElement): void => {
    for (const element of parent.children) {
      const step = indentAt(source, element.start).slice(indentAt(source, parent.start).length) || '  ';
      if (parent.name === 'services') found.set(element.start, { element, step });
      else visit(element);
    }
  };
  if (root) visit(root);
  return allOrNone(
    changes.map(({ offset, scanned, settings, alias }) => {
      const { element, step = '' } = found.get(offset) ?? {};
      if (element && alias) return [aliasAfter(source, element, alias)];
      if (element?.name !== (scanned ? 'prototype' : 'service')) return undefined;
      return scanned
        ? [defineAfterScan(source, element, step, scanned, settings)]
        : addTo(source, element, step, settings);
    }),
  );
};

function aliasAfter(source: SourceFile, element: XmlElement, { id, target }: NewAlias): TextEdit {
  const line = `<${prefixOf(source, element)}service id=${xmlText(id)} alias=${xmlText(target)} />`;
  return insertion(afterComment(source, element.end, COMMENT), `\n${indentAt(source, element.start)}${line}`);
}

function addTo(source: SourceFile, element: XmlElement, step: string, settings: readonly Setting[]): TextEdit[] {
  const { text } = source;
  const { start, tagEnd, end, attributes, children } = element;
  const headEnd = start + text.slice(start, tagEnd).replace(/\s*\/?>$/, '').length;
  const edits = settings.flatMap((setting) => {
    if (isServiceSetting(setting)) return [];
    const known = attributes.find(({ name }) => name === setting.key);
    const written = xmlSetting(setting);
    return known ? { start: known.start, end: known.valueEnd + 1, text: written } : insertion(headEnd, ` ${written}`);
  });
  const [indent, prefix] = [indentAt(source, start), prefixOf(source, element)];
  const added = settings.filter(isServiceSetting).map((each) => `\n${indent}${step}${xmlSetting(each, prefix)}`);
  if (added.length === 0) return edits;
  if (tagEnd === end)
    return [...edits, { start: headEnd, end, text: `>${added.join('')}\n${indent}</${prefix}service>` }];
  return [...edits, insertion(afterComment(source, children.at(-1)?.end ?? tagEnd, COMMENT), added.join(''))];
}

/** A definition replaces the scanned one, so it repeats what the scan sets. A binding that it did not use would be a fault. */
function defineAfterScan(
  source: SourceFile,
  scan: XmlElement,
  step: string,
  { id, bindings }: NonNullable<Change['scanned']>,
  settings: readonly Setting[],
): TextEdit {
  const { text } = source;
  const [indent, prefix] = [indentAt(source, scan.start), prefixOf(source, scan)];
  const words = settings.filter((each) => !isServiceSetting(each));
  const replaced = [...SCAN_KEYS, ...words.flatMap(({ key }) => (key === 'lifetime' ? [key, 'shared'] : key))];
  const attributes = [
    `id=${xmlText(id)}`,
    ...scan.attributes
      .filter(({ name }) => !replaced.includes(name))
      .map(({ start, valueEnd }) => text.slice(start, valueEnd + 1)),
    ...words.map((each) => xmlSetting(each)),
  ];
  const isKept = (child: XmlElement): boolean =>
    child.name === 'bind'
      ? bindings.includes(attributeOf(child, 'key')!)
      : !['exclude', 'factory-pattern'].includes(child.name);
  const children = [
    ...scan.children.filter(isKept).map(({ start, end }) => text.slice(start, end)),
    ...settings.filter(isServiceSetting).map((each) => xmlSetting(each, prefix)),
  ];
  const body = children.map((child) => `\n${indent}${step}${child}`).join('');
  const rest = body === '' ? ' />' : `>${body}\n${indent}</${prefix}service>`;
  return insertion(
    afterComment(source, scan.end, COMMENT),
    `\n${indent}<${prefix}service ${attributes.join(' ')}${rest}`,
  );
}

function prefixOf({ text }: SourceFile, { start, tagEnd }: XmlElement): string {
  return /^<([^\s:/>]+:)?/.exec(text.slice(start, tagEnd))![1] ?? '';
}
