import { MarkupKind, type Hover, type Position } from 'vscode-languageserver';
import type { Declared } from '../../../analysis/source-browser.js';
import { displayPath } from '../../../support/fault-report.js';
import type { SourceLocation } from '../../../support/source-location.js';
import { count } from '../../terminal.js';
import type { Injection, ServiceEntry } from '../build/messages.js';
import type { Placed } from '../config-files.js';
import { injectionsAt } from '../injections-at.js';
import { Meanings } from '../meanings.js';
import type { Workspace } from '../workspace.js';
import { definitionsOf } from './definition.js';
import { block, code, plain } from './markdown.js';

const MOST_LISTED = 10;
const BUILT_IN = new Map([
  ['kernel.project_dir', "The container's projectDir, at run time."],
  ['kernel.environment', "The builder's environment."],
  ['kernel.debug', "The builder's debug."],
]);

export function hoverAt(workspace: Workspace, file: string, position: Position): Hover | undefined {
  const { documents, config } = workspace;
  const spot = config.at(file, documents.get(file).offsetAt(position));
  const parameter = spot ? undefined : injectionsAt(workspace, file, position);
  const range = spot ? config.locate(file, spot).range : parameter?.range;
  const parts = spot
    ? aboutSpot(workspace, { file, spot })
    : limited(parameter?.injections ?? [], (each) => aboutInjection(workspace, each));
  const value = parts.filter(Boolean).join('\n\n');
  return value ? { contents: { kind: MarkupKind.Markdown, value }, range } : undefined;
}

function aboutInjection(workspace: Workspace, { service, what, services, why, writtenAt }: Injection): string {
  const all = workspace.wiring.all.services;
  const given = services.map((at) => all[at]!);
  const gets = [plain(what), limited(given, ({ name }) => code(name)).join(', ')].filter(Boolean).join(': ');
  const written = writtenAt && `written at ${link(workspace, writtenAt)}`;
  const reasons = [why && plain(why), written].filter(Boolean).join(', ');
  const sentence = `${code(all[service]!.name)} gets ${gets || 'no service'}${reasons && ` (${reasons})`}.`;
  return given.length === 1 ? `${sentence}\n\n${aboutService(workspace, given[0]!)}` : sentence;
}

function aboutSpot(workspace: Workspace, placed: Placed): (string | undefined)[] {
  const { wiring } = workspace;
  const { spot } = placed;
  const meanings = new Meanings(workspace, placed.file);
  switch (spot.kind) {
    case 'id':
    case 'code': {
      const [site, service] = [meanings.siteAt(spot), meanings.serviceOf(spot.text)];
      // The editor's own server describes an imported name.
      const declared = site && !spot.isImported ? workspace.browser.declarationAt(site) : undefined;
      return [...aboutCode(declared), service && aboutService(workspace, service)];
    }
    case 'parameter':
      return BUILT_IN.has(spot.text) ? [BUILT_IN.get(spot.text)] : aboutParameter(workspace, placed);
    case 'processor': {
      const gives = wiring.all.processors.find(({ name }) => name === spot.text)?.gives;
      return [gives && `The env processor ${code(spot.text)} gives: ${gives}.`];
    }
    case 'tag': {
      const tagged = wiring.all.services.filter(({ tags }) => tags.includes(spot.text));
      const names = limited(tagged, ({ name }) => code(name)).join(', ');
      return [`${code(spot.text)} is on ${count(tagged.length, 'service')}${names && `: ${names}`}.`];
    }
    case 'argument':
    case 'method':
      return aboutCode(meanings.memberAt(spot));
    case 'option': {
      const { notes = [], preset } = wiring.optionAt(spot.path) ?? {};
      return [...notes.map(plain), preset && `Default: ${plain(preset)}`];
    }
    default:
      return [];
  }
}

function aboutCode(declared: Declared | undefined): (string | undefined)[] {
  return [declared?.head && block('ts', declared.head), declared?.documentation];
}

function aboutService(workspace: Workspace, entry: ServiceEntry): string {
  const target = workspace.wiring.follow(entry);
  const { name, madeBy, traits, tags, location } = target;
  const facts = [
    madeBy && code(madeBy),
    plain(traits.join(', ')),
    tags.length > 0 && `tagged ${tags.map(code).join(', ')}`,
    location && `defined at ${link(workspace, location)}`,
  ];
  const alias = target === entry ? '' : `${code(entry.name)} stands for ${code(name)}.\n\n`;
  return `${alias}**Service** ${[code(name), ...facts].filter(Boolean).join(' · ')}`;
}

/** Shows how it is written, and never its value, which a script may have taken from the environment. */
function aboutParameter(workspace: Workspace, placed: Placed): string[] {
  const { documents, root } = workspace;
  return limited(definitionsOf(workspace, placed), ({ uri, range: { start } }) => {
    const file = documents.fileOf(uri)!;
    const [line = '', ...rest] = documents
      .get(file)
      .getText()
      .split(/\r?\n/)
      .slice(start.line, start.line + MOST_LISTED);
    const indent = line.search(/\S/);
    const end = rest.findIndex((each) => each.search(/\S/) <= indent);
    const lines = [line, ...rest.slice(0, end < 0 ? undefined : end)].map((each) => each.slice(indent));
    const place = `[${plain(displayPath(file, root))}:${start.line + 1}](${target(uri, start.line + 1)})`;
    return `${block(file.replace(/.*\./, ''), lines.join('\n'))}\n\n**Parameter** · defined at ${place}`;
  });
}

function link({ documents, wiring, root }: Workspace, location: SourceLocation): string {
  const line = (documents.locate(location, wiring.since)?.range.start.line ?? location.line - 1) + 1;
  return `[${plain(displayPath(location.file, root))}:${line}](${target(documents.uriOf(location.file), line)})`;
}

function target(uri: string, line: number): string {
  return `${uri.replaceAll('(', '%28').replaceAll(')', '%29')}#L${line}`;
}

function limited<T>(items: readonly T[], describe: (item: T) => string): string[] {
  const more = items.length - MOST_LISTED;
  return [...items.slice(0, MOST_LISTED).map(describe), ...(more > 0 ? [`and ${more} more`] : [])];
}
