import path from 'node:path';
import { isProjectCode } from '../support/file-kinds.js';
import { memo } from '../support/memo.js';
import type { Project } from './project.js';
import type { Loading } from './read-loading.js';

interface Step {
  readonly imports: readonly string[];
  readonly uses: readonly string[];
}

/**
 * Files that import one another load only when entered at the right one: a subclass has to run after its base. This
 * finds where to enter. It reads source only for modules that reach a cycle.
 */
export class LoadOrder {
  readonly #reachesCycle = new Map<string, boolean>();
  readonly #steps = new Map<string, Step>();
  readonly #entries = new Map<string, readonly string[]>();

  constructor(
    private readonly project: Project,
    private readonly loadingOf: (files: readonly string[]) => Map<string, Loading>,
  ) {}

  /** The modules to import first, in order, for this one to load. Usually none. */
  entriesFor(module: string): readonly string[] {
    return memo(this.#entries, module, () => {
      if (!isProjectCode(module) || !this.#findCycles(module)) return [];
      this.#read(module);
      const entries: string[] = [];
      for (const tried = new Set<string>(); ;) {
        const early = this.#tooEarly([...entries, module]).find((file) => !tried.has(file));
        if (early === undefined) return entries;
        const cycle = this.project.imports.cycleOf(early);
        const loads = (entry: string): boolean => !this.#tooEarly([...entries, entry]).some((file) => cycle.has(file));
        const isImportedByCycle = (file: string): boolean => this.#runOrder([file]).includes(early);
        const entry = [...cycle].sort(barrelsFirst).find((file) => isImportedByCycle(file) && loads(file));
        if (entry !== undefined) entries.push(entry);
        tried.add(early);
      }
    });
  }

  /** Depth first, with a stack of its own. A file that is still open when it is met again is in a cycle. */
  #findCycles(start: string): boolean {
    const known = this.#reachesCycle;
    const visit = (file: string): { file: string; imports: Iterator<string, undefined>; reaches: boolean } => {
      known.set(file, true);
      return { file, imports: this.project.imports.importsOf(file).filter(isProjectCode).values(), reaches: false };
    };
    const trail = known.has(start) ? [] : [visit(start)];
    for (let top = trail.at(-1); top; top = trail.at(-1)) {
      const next = top.imports.next().value;
      if (next === undefined) {
        known.set(trail.pop()!.file, top.reaches);
        if (trail.length > 0) trail.at(-1)!.reaches ||= top.reaches;
      } else if (known.has(next)) top.reaches ||= known.get(next)!;
      else trail.push(visit(next));
    }
    return known.get(start)!;
  }

  #read(module: string): void {
    const { imports, resolver } = this.project;
    const files = [...imports.reachableFrom([module])].filter(
      (file) => this.#reachesCycle.get(file) && !this.#steps.has(file),
    );
    for (const [file, loading] of files.length > 0 ? this.loadingOf(files) : []) {
      const resolve = (specifier: string): string[] =>
        [resolver.resolve(specifier, file, this.project.verbOf(file))?.module ?? []].flat();
      const uses = loading.uses.flatMap((use) => ('file' in use ? use.file : resolve(use.specifier)));
      this.#steps.set(file, { imports: loading.imports.flatMap(resolve), uses });
    }
  }

  /** The order in which the bodies of modules run, when these are imported in turn. */
  #runOrder(entries: readonly string[]): string[] {
    const [order, entered] = [[] as string[], new Set<string>()];
    const trail: { file?: string; imports: Iterator<string, undefined> }[] = [{ imports: entries.values() }];
    for (let top = trail.at(-1); top; top = trail.at(-1)) {
      const next = top.imports.next().value;
      if (next === undefined) order.push(...[trail.pop()!.file ?? []].flat());
      else if (this.#steps.has(next) && !entered.has(next)) {
        entered.add(next);
        trail.push({ file: next, imports: this.#steps.get(next)!.imports.values() });
      }
    }
    return order;
  }

  /** The files that would run before one whose exports they use at once. */
  #tooEarly(entries: readonly string[]): string[] {
    const order = this.#runOrder(entries);
    const places = new Map(order.map((file, place) => [file, place]));
    return order.filter((file, place) => this.#steps.get(file)!.uses.some((used) => (places.get(used) ?? -1) > place));
  }
}

function barrelsFirst(a: string, b: string): number {
  const rank = (file: string): number => (path.basename(file).startsWith('index.') ? 0 : 1);
  return rank(a) - rank(b) || (a < b ? -1 : 1);
}
