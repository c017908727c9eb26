import path from 'node:path';
import { isProjectCode } from '../support/file-kinds.js';
import { memo } from '../support/memo.js';
import type { Project } from './project.js';
import type { Loading } from './read-loading.js';

interface Step {
  readonly imports: readonly string[];
  readonly uses: readonly string[];
  /** The files whose functions it calls at once. Those may use whatever their own files import. */
  readonly calls: readonly string[];
}

/**
 * Files that import one another load only when entered at the right one: a subclass has to run after its base. This
 * finds where to enter. It reads source only for modules that reach a cycle.
 */
export class LoadOrder {
  readonly #reachesCycle = new Map<string, boolean>();
  readonly #steps = new Map<string, Step>();
  readonly #early = new Map<string, string[]>();
  readonly #entries = new Map<string, readonly string[]>();

  constructor(
    private readonly project: Project,
    private readonly loadingOf: (files: readonly string[]) => Map<string, Loading>,
  ) {}

  /** Reads at once all that `entriesFor` will need for these modules. */
  prepare(modules: Iterable<string>): void {
    const { imports, resolver } = this.project;
    const reached = [...imports.reachableFrom([...modules].filter(isProjectCode))].filter(isProjectCode);
    const files = reached.filter((file) => this.#findCycles(file) && !this.#steps.has(file));
    for (const [file, { imports: specifiers, uses }] of files.length > 0 ? this.loadingOf(files) : []) {
      const resolve = (specifier: string): string[] =>
        [resolver.resolve(specifier, file, this.project.verbOf(file))?.module ?? []].flat();
      this.#steps.set(file, {
        imports: specifiers.flatMap(resolve),
        uses: uses.flatMap((use) => ('file' in use ? use.file : resolve(use.specifier))),
        calls: uses.flatMap((use) => ('file' in use && use.isCalled ? use.file : [])),
      });
    }
  }

  /** The modules to import first, in order, for this one to load. Usually none. */
  entriesFor(module: string): readonly string[] {
    return memo(this.#entries, module, () => {
      if (!isProjectCode(module) || !this.#findCycles(module)) return [];
      if (!this.#steps.has(module)) this.prepare([module]);
      const entries: string[] = [];
      // First for what is sure to run too early, and then for what a call may reach too early.
      for (const withCalls of [false, true]) {
        for (const tried = new Set<string>(); ;) {
          const early = this.#tooEarly([...entries, module], withCalls).find((file) => !tried.has(file));
          if (early === undefined) break;
          const cycle = this.#cycleOf(early);
          const loads = (entry: string, strictly: boolean): boolean =>
            !this.#tooEarly([...entries, entry], strictly).some((file) => cycle.includes(file));
          const entry =
            cycle.find((file) => loads(file, true)) ?? cycle.find((file) => !withCalls && loads(file, false));
          if (entry !== undefined) entries.push(entry);
          for (const file of cycle) tried.add(file);
        }
      }
      return entries;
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

  /** The files that import it and that it imports, however indirectly, in the order in which to try them. */
  #cycleOf(file: string): string[] {
    const imported = new Set(this.#runOrder([file]));
    const importers = new Map<string, string[]>();
    for (const each of imported)
      for (const next of this.#steps.get(each)!.imports) memo(importers, next, () => []).push(each);
    const cycle = new Set([file]);
    for (const member of cycle) for (const importer of importers.get(member) ?? []) cycle.add(importer);
    return [...cycle].sort(barrelsFirst);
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
  #tooEarly(entries: readonly string[], withCalls: boolean): string[] {
    return memo(this.#early, [withCalls, ...entries].join('\0'), () => this.#findTooEarly(entries, withCalls));
  }

  #findTooEarly(entries: readonly string[], withCalls: boolean): string[] {
    const order = this.#runOrder(entries);
    const places = new Map(order.map((file, place) => [file, place]));
    const neededBy = ({ uses, calls }: Step): readonly string[] =>
      withCalls ? [...uses, ...calls.flatMap((called) => this.#steps.get(called)?.imports ?? [])] : uses;
    return order.filter((file, at) => neededBy(this.#steps.get(file)!).some((used) => (places.get(used) ?? -1) > at));
  }
}

function barrelsFirst(a: string, b: string): number {
  const rank = (file: string): number => (path.basename(file).startsWith('index.') ? 0 : 1);
  return rank(a) - rank(b) || (a < b ? -1 : 1);
}
