import { isProjectCode } from '../support/file-kinds.js';
import { memo } from '../support/memo.js';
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

/** Which files import which, found without a parser. */
export class ImportGraph {
  readonly #imports = new Map<string, string[]>();

  /** `follows` picks the specifiers that are worth resolving. */
  constructor(
    private readonly project: Project,
    private readonly follows: (specifier: string) => boolean = () => true,
  ) {}

  specifiersIn(file: string): string[] {
    const text = this.project.disk.text(file) ?? '';
    return Array.from(text.matchAll(IMPORT), (match) => (match[1] ?? match[2] ?? match[3])!);
  }

  /** Whether a file imports something whose name is known only when it runs. */
  hasComputedImport(file: string): boolean {
    return isProjectCode(file) && COMPUTED_IMPORT.test(this.project.disk.text(file) ?? '');
  }

  /** Empty for installed packages, which are taken as a whole. */
  importsOf(file: string): readonly string[] {
    return memo(this.#imports, file, () => {
      return (isProjectCode(file) ? this.specifiersIn(file) : [])
        .filter(this.follows)
        .flatMap(
          (specifier) => this.project.resolver.resolve(specifier, file, this.project.verbOf(file))?.module ?? [],
        );
    });
  }

  /** The given files and all that they import, however indirectly, short of those in `known`. */
  reachableFrom(files: Iterable<string>, known?: ReadonlySet<string>): Set<string> {
    const reached = new Set(files);
    for (const file of reached) {
      for (const imported of this.importsOf(file)) if (!known?.has(imported)) reached.add(imported);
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
