import path from 'node:path';
import type { Location } from 'vscode-languageserver';
import { readPattern } from '../../loader/file-pattern.js';
import { isCode, isDeclarationFile, isInstalled, isKilnFile, isTypeScript } from '../../support/file-kinds.js';
import { Files } from '../../support/files.js';
import { GENERATED_HEADER } from '../../support/generated-file.js';
import { findSpots, type Found } from './text/find-spots.js';
import type { Span, Spot } from './text/spot.js';
import type { Workspace } from './workspace.js';

/** A spot, and the file that has it. */
export interface Placed {
  readonly file: string;
  readonly spot: Spot;
}

const SCRIPTS = '**/*.{ts,mts,cts,tsx,js,mjs,cjs}';
const IS_DATA = /\.(?:ya?ml|xml|json)$/i;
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
    for (const file of all) {
      for (const spot of this.#read(file, true).spots) {
        if (spot.kind !== 'path' || spot.role === 'scan') continue;
        for (const each of filesAt(spot.text, this.folderOf({ file, spot }), files)) all.add(files.realPath(each));
      }
    }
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
    const { root, project, documents, filesRead } = this.workspace;
    const config = this.all;
    const isOwn = (file: string): boolean =>
      project.files.manifestOf(path.dirname(file))?.file === project.files.manifestOf(root)?.file;
    const source = new Files().match(root, SCRIPTS, ['**/node_modules/**']).filter(isOwn);
    // JavaScript beside TypeScript is most likely what was compiled from it.
    const written = source.some(isTypeScript) ? source.filter(isTypeScript) : source;
    const read = filesRead.filter((file) => isCode(file) && !isInstalled(file) && !isKilnFile(file));
    return [...new Set([...config, ...written, ...read])].flatMap((file) => {
      const text = isDeclarationFile(file) ? '' : documents.get(file).getText();
      if (!text.includes(word) || text.startsWith(GENERATED_HEADER)) return [];
      if (!config.has(file) && !/kiln-di|container|scope/i.test(text)) return [];
      return this.#read(file, config.has(file) || this.#isScript(file)).spots.map((spot) => ({ file, spot }));
    });
  }

  /** Those of the config alone, which is quicker. */
  get spots(): Placed[] {
    return [...this.all].flatMap((file) => this.#read(file, true).spots.map((spot) => ({ file, spot })));
  }

  locate(file: string, { start, end }: Span): Location {
    const document = this.workspace.documents.get(file);
    return { uri: document.uri, range: { start: document.positionAt(start), end: document.positionAt(end) } };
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
  const source = found.path.replace(/\.([cm]?)js$/, '.$1ts');
  if (found.kind === 'file') return [found.path];
  if (found.kind === 'missing') return files.kindOf(source) === 'file' ? [source] : [];
  const matches = files.match(found.path, found.kind === 'glob' ? found.pattern : '**/*', ['**/node_modules/**']);
  return matches.filter(
    (file) => (IS_DATA.test(file) || isCode(file)) && !/[./\\]schema\.json$|\.gen\.|\.d\.ts$/.test(file),
  );
}
