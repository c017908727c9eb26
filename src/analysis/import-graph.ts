import { isProjectCode } from '../support/file-kinds.js';
import { isKilnSpecifier } from '../support/kiln-packages.js';
import { memo } from '../support/memo.js';
import { SourceFile, type SourceLocation } from '../support/source-location.js';
import { inBatches, sideBySide } from './batches.js';
import type { Project } from './project.js';

const GAP = String.raw`(?:\s|/\*[^*]*\*/)*`;
/** Errs on the side of too many: an import in a comment counts. The string is not consumed, so it hides no other. */
const IMPORT = new RegExp(
  String.raw`\b(?:from|import|require)${GAP}(?:\(${GAP})?(?='([^'\n]+)'|"([^"\n]+)"|\x60([^\x60\n]+)\x60)`,
  'g',
);
const COMPUTED_IMPORT = new RegExp(
  String.raw`\b(?:import|require)${GAP}\((?!${GAP}(?:'[^'\n]*'|"[^"\n]*"|\x60[^\x60$\n]*\x60)${GAP}[,)])`,
);

/** Which files may import which, found without a parser. */
export class ImportGraph {
  readonly #imports = new Map<string, string[]>();

  constructor(private readonly project: Project) {}

  specifiersIn(file: string, text = this.project.files.text(file) ?? ''): string[] {
    return Array.from(text.matchAll(IMPORT), (match) => (match[1] ?? match[2] ?? match[3])!);
  }

  /** Where a file imports something whose specifier passes `test`. */
  placeOfImport(file: string, test: (specifier: string) => boolean): SourceLocation | undefined {
    const text = this.project.files.text(file) ?? '';
    const found = [...text.matchAll(IMPORT)].find((match) => test((match[1] ?? match[2] ?? match[3])!));
    return found && new SourceFile(file, text).at(found.index + found[0].length);
  }

  /** Whether a file imports something whose name is known only when it runs. */
  hasComputedImport(file: string): boolean {
    return isProjectCode(file) && COMPUTED_IMPORT.test(this.project.files.text(file) ?? '');
  }

  /** Empty for installed packages, which are taken as a whole. Kiln itself is left out. */
  importsOf(file: string): readonly string[] {
    const find = (): string[] => {
      const { resolver } = this.project;
      const specifiers = (isProjectCode(file) ? this.specifiersIn(file) : []).filter((each) => !isKilnSpecifier(each));
      return sideBySide(
        specifiers,
        (each) => resolver.resolve(each, file, this.project.verbOf(file))?.module ?? [],
      ).flat();
    };
    return memo(this.#imports, file, () => this.project.keep(file, 'imports', find));
  }

  /** The given files and all that they import, however indirectly, short of those in `known`. */
  reachableFrom(files: Iterable<string>, known?: ReadonlySet<string>): Set<string> {
    const reached = new Set(files);
    for (let level = [...reached]; level.length > 0;) {
      const imported = new Set(inBatches(level, (file) => this.importsOf(file)).flat());
      level = [...imported].filter((file) => !known?.has(file) && !reached.has(file));
      for (const file of level) reached.add(file);
    }
    return reached;
  }

  /** A file and those that share an import cycle with it. */
  cycleOf(file: string): Set<string> {
    const importers = new Map<string, string[]>();
    for (const importer of this.reachableFrom([file])) {
      for (const imported of this.importsOf(importer)) memo(importers, imported, () => []).push(importer);
    }
    const cycle = new Set([file]);
    for (const member of cycle) for (const importer of importers.get(member) ?? []) cycle.add(importer);
    return cycle;
  }
}
