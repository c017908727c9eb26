import path from 'node:path';
import type { Location } from 'vscode-languageserver';
import { syntaxErrorIn } from '../../analysis/syntax.js';
import { readPattern } from '../../loader/file-pattern.js';
import { isCode, isDeclarationFile, isInstalled, isProjectCode, isTypeScript } from '../../support/file-kinds.js';
import { Files } from '../../support/files.js';
import { GENERATED_HEADER } from '../../support/generated-file.js';
import { sourceName } from '../../support/relative-specifier.js';
import { findSpots, type Found } from './text/find-spots.js';
import type { Span, Spot } from './text/spot.js';
import type { Workspace } from './workspace.js';

/** A spot, and the file that has it. */
export interface Placed {
  readonly file: string;
  readonly spot: Spot;
}

const SCRIPTS = '**/*.{ts,mts,cts,tsx,js,mjs,cjs}';
export const IS_DATA = /\.(?:ya?ml|xml|json)$/i;
const COMPUTED_IMPORT = /\.(load|import)\(\s*`([^`$][^`]*)`/g;
const COMPUTED_PART = /\$\{[^}]*\}|(?<=.)%[^%\s]+%/g;
const CALLS_KILN = /['"]kiln-di['"]|\.(?:register|setAlias|setParameter|loadFromExtension)\(/;

/** Which files are config, and the spots in each. They come from the text as it is now, whether or not that builds. */
export class ConfigFiles {
  readonly #found = new Map<string, Found & { text: string; isConfig: boolean; options: unknown }>();

  constructor(private readonly workspace: Workspace) {}

  /** The entry, what a build has taken definitions from, and all that those import in any environment. */
  get all(): Set<string> {
    const { entry, request, root, wiring, documents } = this.workspace;
    const files = new Files(documents.unsaved);
    const defining = wiring.all.configFiles.filter((file) => !isCode(file) || this.#isScript(file));
    const start = entry ?? (request.entry === undefined ? [] : filesAt(request.entry, root, files));
    const all = new Set([start, defining].flat().map((file) => files.realPath(file)));
    for (const file of all) for (const each of this.#importedBy(file, files)) all.add(files.realPath(each));
    return all;
  }

  isConfig(file: string): boolean {
    return (isCode(file) && this.#isScript(file)) || this.all.has(file);
  }

  /** The folder that a path starts at. */
  folderOf({ file, spot }: Placed): string {
    return spot.kind === 'path' && spot.role === 'load' ? this.workspace.root : path.dirname(file);
  }

  in(file: string): Found {
    return this.#read(file, this.isConfig(file));
  }

  /** The innermost spot at an offset. */
  at(file: string, offset: number): Spot | undefined {
    return this.in(file).spots.findLast(({ start, end }) => start <= offset && offset <= end);
  }

  /** Those of the config and of the project's source, but only of the files in which `word` is written. */
  mentioning(word: string): Placed[] {
    const config = this.all;
    return [...this.textsWith(word)].flatMap(([file, text]) => {
      if (!config.has(file) && !/kiln-di|container|scope/i.test(text)) return [];
      return this.#read(file, config.has(file) || this.#isScript(file)).spots.map((spot) => ({ file, spot }));
    });
  }

  /** The files of the config and of the project's source in which `word` is written, with their text. */
  textsWith(word: string): Map<string, string> {
    const { root, project, documents, filesRead } = this.workspace;
    const isOwn = (file: string): boolean =>
      project.files.manifestOf(path.dirname(file))?.file === project.files.manifestOf(root)?.file;
    const source = new Files().match(root, SCRIPTS, ['**/node_modules/**']).filter(isOwn);
    // JavaScript beside TypeScript is most likely what was compiled from it.
    const written = source.some(isTypeScript) ? source.filter(isTypeScript) : source;
    const files = [...new Set([...this.all, ...written, ...filesRead.filter(isProjectCode)])];
    const texts = files
      .filter((file) => !isDeclarationFile(file))
      .map((file) => [file, documents.get(file).getText()] as const);
    return new Map(texts.filter(([, text]) => text.includes(word) && !text.startsWith(GENERATED_HEADER)));
  }

  /** The first config file with a slip of syntax, which may hide spots. */
  get broken(): string | undefined {
    const hasSlip = (file: string): boolean =>
      isCode(file)
        ? syntaxErrorIn(file, this.workspace.documents.get(file).getText()) !== undefined
        : !this.#read(file, true).isWhole;
    return [...this.all].find((file) => !isInstalled(file) && hasSlip(file));
  }

  /** Those of the config alone, which is quicker. */
  get spots(): Placed[] {
    return [...this.all].flatMap((file) => this.#read(file, true).spots.map((spot) => ({ file, spot })));
  }

  locate(file: string, { start, end }: Span): Location {
    const document = this.workspace.documents.get(file);
    return { uri: document.uri, range: { start: document.positionAt(start), end: document.positionAt(end) } };
  }

  /** A part of a path that is computed may be anything, as the environment in `services_${env}.yaml` may. */
  #importedBy(file: string, files: Files): string[] {
    const { documents, root, project } = this.workspace;
    const paths = this.#read(file, true).spots.flatMap((spot) =>
      spot.kind === 'path' && spot.role !== 'scan' ? { text: spot.text, folder: this.folderOf({ file, spot }) } : [],
    );
    const code = isCode(file) && !isInstalled(file) ? documents.get(file).getText() : '';
    for (const [, call, text] of code.matchAll(COMPUTED_IMPORT))
      paths.push({ text: text!, folder: call === 'load' ? root : path.dirname(file) });
    const helpers = (code === '' ? [] : project.imports.specifiersIn(file, code))
      .flatMap((specifier) => project.resolver.resolve(specifier, file, 'import')?.module ?? [])
      .filter((module) => isProjectCode(module) && CALLS_KILN.test(documents.get(module).getText()));
    const named = paths.flatMap(({ text, folder }) => filesAt(text.replace(COMPUTED_PART, '*'), folder, files));
    return [...named, ...helpers.filter((module) => !documents.get(module).getText().startsWith(GENERATED_HEADER))];
  }

  /** One that the build has run, and that calls Kiln. */
  #isScript(file: string): boolean {
    return this.workspace.hasRun(file) && CALLS_KILN.test(this.workspace.documents.get(file).getText());
  }

  #read(file: string, isConfig: boolean): Found {
    const { documents, wiring } = this.workspace;
    const [text, options] = [documents.get(file).getText(), wiring.extensionsKey];
    const known = this.#found.get(file);
    if (known?.text === text && known.isConfig === isConfig && known.options === options) return known;
    const found = { ...findSpots(file, text, isConfig, wiring.optionAt), text, isConfig, options };
    this.#found.set(file, found);
    return found;
  }
}

function filesAt(written: string, folder: string, files: Files): string[] {
  const found = readPattern(written, folder, files);
  const source = sourceName(found.path);
  if (found.kind === 'file') return [found.path];
  if (found.kind === 'missing') return files.kindOf(source) === 'file' ? [source] : [];
  const matches = files.match(found.path, found.kind === 'glob' ? found.pattern : '**/*', ['**/node_modules/**']);
  return matches.filter(
    (file) => (IS_DATA.test(file) || isCode(file)) && !/[./\\]schema\.json$|\.gen\.|\.d\.ts$/.test(file),
  );
}
