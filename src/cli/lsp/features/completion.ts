import path from 'node:path';
import { CompletionItemKind as Kind, type CompletionItem, type Position } from 'vscode-languageserver';
import type { Declared } from '../../../analysis/source-browser.js';
import { exportPathOf, type ExportSite } from '../../../model/code.js';
import { withDashes } from '../../../options/option-keys.js';
import { isCode, isDeclarationFile } from '../../../support/file-kinds.js';
import { dottedPath } from '../../../support/relative-specifier.js';
import type { OptionEntry } from '../build/messages.js';
import type { Placed } from '../config-files.js';
import { Meanings } from '../meanings.js';
import { findSpots } from '../text/find-spots.js';
import { CURSOR, isDefinition, type OptionPath, type Spot } from '../text/spot.js';
import type { Workspace } from '../workspace.js';

interface Choice extends Pick<CompletionItem, 'label' | 'kind' | 'detail' | 'documentation'> {
  /** How much of the spot's text stays before it. */
  readonly from?: number;
  /** What is written, if that is not the label. */
  readonly text?: string;
}

const KINDS: Record<Declared['kind'], Kind> = {
  class: Kind.Class,
  type: Kind.Interface,
  function: Kind.Function,
  value: Kind.Constant,
  method: Kind.Method,
  parameter: Kind.Variable,
};

export function completionsAt(workspace: Workspace, file: string, position: Position): CompletionItem[] {
  const { documents, config, wiring } = workspace;
  const document = documents.get(file);
  const [text, offset] = [document.getText().replaceAll(CURSOR, '_'), document.offsetAt(position)];
  const marked = text.slice(0, offset) + CURSOR + text.slice(offset);
  const { spots } = findSpots(file, marked, config.isConfig(file), wiring.optionAt);
  return spots
    .filter((spot) => spot.text.includes(CURSOR) && !spot.isImported)
    .flatMap((spot) => {
      const typed = spot.text.slice(0, spot.text.indexOf(CURSOR));
      // What follows the cursor is replaced only as far as it is the same word.
      const end = offset + /^[\p{L}\p{N}_$.-]*/u.exec(spot.text.slice(typed.length + 1))![0].length;
      // YAML refuses these marks at the start of a plain value.
      const bare = /\.ya?ml$/i.test(file)
        ? /(?<=(?:[:-]\s|[[,])\s*)[@%][^\s,'"]*$/.exec(text.slice(Math.max(0, offset - 300), offset))
        : null;
      const needsQuotes = bare !== null && !isInQuotes(text, offset);
      return choicesFor(workspace, { file, spot }, typed).map(({ from = 0, text: written, ...item }, at) => {
        const start = needsQuotes ? offset - bare[0].length : spot.start + from;
        const whole = text.slice(start, spot.start + from) + (written ?? item.label) + (spot.closer ?? '');
        const range = { start: document.positionAt(start), end: document.positionAt(end) };
        const filterText = text.slice(start, spot.start + from) + item.label;
        const sortText = spot.kind === 'argument' ? String(at).padStart(4, '0') : undefined;
        return { ...item, filterText, sortText, textEdit: { range, newText: needsQuotes ? `'${whole}'` : whole } };
      });
    });
}

function isInQuotes(text: string, offset: number): boolean {
  const line = text.slice(text.lastIndexOf('\n', offset - 1) + 1, offset);
  return /['"]/.test(line.replace(/'[^']*'|"[^"]*"/g, ''));
}

function choicesFor(workspace: Workspace, placed: Placed, typed: string): Choice[] {
  const { spot, file } = placed;
  const { all } = workspace.wiring;
  const words = (names: Iterable<string>, kind: Kind): Choice[] =>
    Array.from(new Set(names), (label) => ({ label, kind }));
  /** With those that have been typed since the last build. */
  const written = (): string[] =>
    workspace.config.spots.flatMap(({ spot: other }) =>
      other.kind === spot.kind && (isDefinition(other) || other.kind === 'tag') && other.start !== spot.start
        ? other.text
        : [],
    );
  switch (spot.kind) {
    case 'id':
      if (/^\.\.?\/|#/.test(typed)) return codeChoices(workspace, placed, typed);
      return spot.defines ? [] : idChoices(workspace, file, written());
    case 'code':
      return codeChoices(workspace, placed, typed);
    case 'path':
      return fileChoices(workspace, placed, typed, () => true);
    case 'parameter':
      return spot.defines ? [] : words([...all.parameters.map(({ name }) => name), ...written()], Kind.Constant);
    case 'tag':
      return words([...all.services.flatMap(({ tags }) => tags), ...written()], Kind.EnumMember);
    case 'processor':
      return all.processors.map(({ name, gives }) => ({
        label: name,
        text: spot.isLast ? `${name}:` : name,
        kind: Kind.Function,
        detail: gives,
      }));
    case 'lifetime':
      return words(all.lifetimes, Kind.EnumMember);
    case 'word':
      return words(spot.choices, Kind.Keyword);
    case 'optionValue':
      return words(workspace.wiring.optionAt(spot.path)?.choices ?? [], Kind.EnumMember);
    case 'option':
      return optionChoices(workspace, file, spot.path);
    case 'method':
    case 'argument':
      return memberChoices(workspace, file, spot);
  }
}

function idChoices({ wiring }: Workspace, file: string, written: readonly string[]): Choice[] {
  const services = wiring.all.services.filter(({ isUnnamed, name }) => !isUnnamed && !name.includes(' $'));
  const choices = services.map(({ name, site, madeBy, aliasOf }) => ({
    label: site && wiring.named(name).length > 1 ? referenceFrom(file, site) : name,
    kind: site ? Kind.Class : Kind.Reference,
    detail: aliasOf === undefined ? madeBy : `alias of ${wiring.all.services[aliasOf]!.name}`,
  }));
  const fresh = [...new Set(written)].filter((id) => wiring.named(id).length === 0 && !/[#/]/.test(id));
  return [...choices, ...[...fresh, 'service_container', '.inner'].map((label) => ({ label, kind: Kind.Reference }))];
}

function referenceFrom(file: string, site: ExportSite): string {
  return `${site.packageSpecifier ?? dottedPath(path.dirname(file), site.module)}#${exportPathOf(site)}`;
}

function codeChoices(workspace: Workspace, placed: Placed, typed: string): Choice[] {
  if (typed.lastIndexOf('#') <= 0)
    return fileChoices(workspace, placed, typed, (name) => isCode(name) && !isDeclarationFile(name));
  const from = Math.max(typed.lastIndexOf('#'), typed.lastIndexOf('.')) + 1;
  const site = new Meanings(workspace, placed.file).siteOf(`${typed.slice(0, from)}_`, false);
  return (site ? workspace.browser.choicesAt(site) : []).map(({ name, kind }) => ({
    label: name,
    kind: KINDS[kind],
    from,
  }));
}

function fileChoices(
  workspace: Workspace,
  placed: Placed,
  typed: string,
  isWanted: (name: string) => boolean,
): Choice[] {
  const { files } = workspace.project;
  const from = typed.lastIndexOf('/') + 1;
  // Without its dot, a code reference would name a package.
  const start = from === 0 && placed.spot.kind !== 'path' ? './' : '';
  const folder = path.resolve(workspace.config.folderOf(placed), typed.slice(0, from));
  return files.namesIn(folder).flatMap((name): Choice[] => {
    if (name.startsWith('.') || name === 'node_modules') return [];
    if (files.kindOf(path.join(folder, name)) === 'folder')
      return [{ label: `${start}${name}/`, kind: Kind.Folder, from }];
    return isWanted(name) ? [{ label: start + name, kind: Kind.File, from }] : [];
  });
}

function memberChoices(workspace: Workspace, file: string, spot: Spot & { kind: 'argument' | 'method' }): Choice[] {
  const sign = spot.kind === 'argument' ? '$' : '';
  const members = new Meanings(workspace, file).membersAt(spot);
  // The bindings of a whole file or folder can go to any service.
  const isOpen = sign !== '' && !Object.values(spot.owner).some(Boolean);
  const anywhere = new Set(isOpen ? workspace.wiring.all.injections.flatMap(({ name }) => name ?? []) : []);
  return [
    ...members.map(({ name, kind, head }) => ({ label: sign + name, kind: KINDS[kind], detail: head })),
    ...Array.from(anywhere, (name) => ({ label: sign + name, kind: Kind.Variable })),
  ];
}

function optionChoices({ wiring }: Workspace, file: string, at: OptionPath): Choice[] {
  const isXml = /\.xml$/i.test(file);
  const parent = wiring.optionAt(at.slice(0, -1));
  const members: readonly (readonly [string, OptionEntry])[] =
    at.length === 1
      ? wiring.all.extensions.map(({ alias, options }) => [alias, options])
      : (parent?.members ?? (isXml ? parent?.item?.members : undefined) ?? []);
  return members.map(([name, { type, notes, singular }]) => ({
    label: isXml ? withDashes(singular ?? name) : name,
    kind: Kind.Property,
    detail: type,
    documentation: notes.join('\n'),
  }));
}
