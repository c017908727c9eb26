import type { ConfigAddition, NewAlias, Setting } from '../../support/config-addition.js';
import { isCode } from '../../support/file-kinds.js';
import { memo } from '../../support/memo.js';
import { SourceFile } from '../../support/source-location.js';
import { isServiceSetting, isXml } from './print-setting.js';
import type { Change, Editor, TextEdit } from './text-edit.js';

type Addition = ConfigAddition<Setting | NewAlias>;

/**
 * The edits that write `additions` into the text that their locations came from, in order and with no overlap. The rest
 * of the text stays as it is. Gives nothing unless every addition is for this file and can be written for certain.
 */
export function configEdits(file: string, text: string, additions: readonly Addition[]): TextEdit[] | undefined {
  if (additions.some((addition) => addition.file !== file)) return undefined;
  // Locations do not count a byte-order mark.
  const skipped = text.startsWith('\ufeff') ? 1 : 0;
  const source = new SourceFile(file, text.slice(skipped));
  const newline = /\r\n?|\n/.exec(text)?.[0] ?? '\n';
  const changes = changesOf(source, additions);
  return (changes && editorFor(file)?.(source, changes))
    ?.map((edit) => ({
      start: edit.start + skipped,
      end: edit.end + skipped,
      text: edit.text.replace(/\r\n?|\n/g, newline),
    }))
    .sort((a, b) => a.start - b.start);
}

/** Each parser is heavy, and a project seldom needs them all. */
function editorFor(file: string): Editor | undefined {
  if (/\.ya?ml$/i.test(file)) return (require('./edit-yaml.js') as typeof import('./edit-yaml.js')).editYaml;
  if (isXml(file)) return (require('./edit-xml.js') as typeof import('./edit-xml.js')).editXml;
  return isCode(file) ? (require('./edit-script.js') as typeof import('./edit-script.js')).editScript : undefined;
}

/** Nothing if two additions give one key two values. */
function changesOf(source: SourceFile, additions: readonly Addition[]): Change[] | undefined {
  const changes = new Map<string, Omit<Change, 'settings'> & { settings: Map<string, Setting> }>();
  for (const { line, column, scanned, setting } of additions) {
    const offset = source.startOf(line) + column - 1;
    if (setting.key === 'alias') {
      changes.set(setting.id, { offset, alias: setting, settings: new Map() });
      continue;
    }
    const { settings } = memo(changes, `${offset} ${scanned?.id}`, () => ({ offset, scanned, settings: new Map() }));
    const key = isServiceSetting(setting) ? `${setting.key} ${setting.name}` : setting.key;
    if (String(memo(settings, key, () => setting).value) !== String(setting.value)) return undefined;
  }
  return Array.from(changes.values(), (change) => ({ ...change, settings: [...change.settings.values()] }));
}
