import { inBatches } from '../analysis/batches.js';
import type { DecoratedClass, DecoratorUse } from '../analysis/read-decorators.js';
import { Doubt } from '../analysis/doubt.js';
import { mayHaveMarks } from '../decorators/mark-store.js';
import type { Mark } from '../decorators/mark.js';
import type { Code, CodeUse } from '../model/code.js';
import { lineageOf } from '../model/lineage.js';
import { BuildError, Faults } from '../support/fault.js';
import { memo } from '../support/memo.js';
import { mayWrapMarkedClass, methodMarks, ownMarks } from './live-marks.js';
import type { SourceLocation } from '../support/source-location.js';
import { classesIn, marksOfUse } from './written-marks.js';
import type { Reflection } from './reflection.js';

/** What Kiln's decorators say of a class. */
export interface ClassMarks {
  /** Of the class itself. A subclass inherits none of them. */
  readonly own: readonly Mark[];
  /** The injections of the constructor that `new` runs, which may be an inherited one. */
  readonly injections: readonly Mark[];
  /** Of each method, inherited ones too. */
  readonly methods: ReadonlyMap<string, readonly Mark[]>;
  /** Of the classes that it extends. */
  readonly ancestors: readonly { readonly name: string; readonly marks: readonly Mark[] }[];
}

const NO_MARKS: ClassMarks = { own: [], injections: [], methods: new Map(), ancestors: [] };
const isInjection = (mark: Mark): boolean => mark.kind === 'inject';

/** Reads decorators: from a class that has run, or from the source of one that has not. */
export class MarkReader {
  readonly #known = new Map<Code, ClassMarks>();
  readonly #places = new Map<Mark, SourceLocation>();

  constructor(private readonly reflection: Reflection) {}

  /** For a class that `read` was given. */
  of(type: Code | undefined): ClassMarks {
    return this.#known.get(type!) ?? NO_MARKS;
  }

  async read(classes: readonly CodeUse[]): Promise<void> {
    const { facts, tracer, loader } = this.reflection;
    const firstUses = new Map<Code, CodeUse>();
    for (const use of classes) memo(firstUses, use.code, () => use);
    const unread = [...firstUses.values()].filter(({ code }) => code.kind !== 'object' && !this.#known.has(code));
    const unrun = unread.filter(({ code }) => !code.live);
    const written = await facts.learn(unrun, ({ code }) =>
      code.live ? undefined : facts.fromSource(code, () => this.reflection.analysis.decoratorsOf(code)),
    );
    const faults = new Faults();
    const lines = written.map((each) => (each instanceof BuildError ? faults.absorb(each) : each) ?? []);
    faults.throwIfAny();
    loader.prepare(
      lines.flat().flatMap(({ uses }) => uses.flatMap(({ decorator, args }) => classesIn([decorator, args]))),
    );
    for (const [at, { code }] of unrun.entries()) {
      try {
        this.#known.set(
          code,
          lines[at]!.some(({ uses }) => uses.length > 0) ? await this.#fromUses(lines[at]!) : NO_MARKS,
        );
      } catch (error) {
        if (!(error instanceof Doubt)) throw error;
        if (loader.withholds(code.site!, error)) this.#known.set(code, NO_MARKS);
        else await loader.run(code, error).catch((failure) => faults.absorb(failure));
      }
    }
    faults.throwIfAny();

    const live = mayHaveMarks() ? unread.filter(({ code }) => code.live) : [];
    // Only the source tells a wrapper from a subclass, and an own constructor from an inherited one.
    const inherits = ({ code }: CodeUse): boolean =>
      lineageOf(code.live!.value).some((each, at) => at > 0 && ownMarks(each).length > 0);
    await tracer.trace(live.filter(inherits));
    const marks = inBatches(live, ({ code }) => this.#ofLive(code));
    live.forEach(({ code }, at) => this.#known.set(code, marks[at]!));
  }

  #ofLive(known: Code): ClassMarks {
    const type = known.live!.value;
    const line = lineageOf(type);
    const original = mayWrapMarkedClass(type) ? this.#originalIn(line, known) : 0;
    const ancestors = line.slice(original + 1).map((each) => ({ name: each.name, marks: ownMarks(each) }));
    const own = line.slice(0, original + 1).flatMap(ownMarks);
    const injected = own.some(isInjection) ? undefined : ancestors.findIndex(({ marks }) => marks.some(isInjection));
    const inherits =
      injected !== undefined && injected >= 0 && this.#runsConstructorOf(line, original + 1 + injected, known);
    const injections = (inherits ? ancestors[injected]!.marks : own).filter(isInjection);
    return { own, injections, methods: methodMarks(type), ancestors };
  }

  /** A legacy decorator may have put a subclass in the marked class's place, which is then exported under its name. */
  #originalIn(line: readonly NewableFunction[], known: Code): number {
    const exportName = known.site?.name ?? 'default';
    const name = exportName === 'default' ? line.find((each) => each.name)?.name : exportName;
    const namesakes = line.flatMap((each, at) => (each.name === name ? at : []));
    if (namesakes.length < 2) return namesakes[0] ?? 0;
    const declared = this.reflection.analysis.instanceOf(known)?.classNames.filter((each) => each === name).length ?? 1;
    return namesakes.at(-Math.max(declared, 1)) ?? 0;
  }

  #runsConstructorOf(line: readonly NewableFunction[], owner: number, known: Code): boolean {
    const declaredBy = this.reflection.facts.signatureOf(known, { kind: 'constructor' })?.declaredBy;
    if (declaredBy === undefined) return line.slice(0, owner).every((each) => each.length === 0);
    return line.findLastIndex((each) => each.name === declaredBy) >= owner;
  }

  async #fromUses(classes: readonly DecoratedClass[]): Promise<ClassMarks> {
    const line = [];
    const methods = new Map<string, readonly Mark[]>();
    for (const { name, uses, hasConstructor } of classes) {
      const byPlace = new Map<string | undefined, Mark[]>();
      for (const use of uses)
        byPlace.set(use.method, [...(byPlace.get(use.method) ?? []), ...(await this.#marksOf(use))]);
      for (const [method, marks] of byPlace)
        if (method !== undefined && !methods.has(method)) methods.set(method, marks);
      line.push({ name, marks: byPlace.get(undefined) ?? [], hasConstructor });
    }
    const runs = line.find(({ marks, hasConstructor }) => hasConstructor || marks.some(isInjection));
    return {
      own: line[0]!.marks,
      injections: runs?.marks.filter(isInjection) ?? [],
      methods,
      ancestors: line.slice(1),
    };
  }

  async #marksOf(use: DecoratorUse): Promise<readonly Mark[]> {
    const marks = await marksOfUse(use, this.reflection);
    // A decorator that is a constant gives the same marks wherever it stands.
    return marks.map((mark) => {
      const own = { ...mark };
      this.#places.set(own, use.location);
      return own;
    });
  }

  /** A mark that was left by running a class does not know its line, so the class's source is asked. */
  async locateCustom(classes: readonly CodeUse[]): Promise<void> {
    const { tracer, analysis } = this.reflection;
    const customOf = (marks: readonly Mark[]): Mark[] => marks.filter(({ kind }) => kind === 'custom');
    await tracer.trace(classes);
    inBatches(classes, ({ code }) => {
      const { own, methods } = this.of(code);
      const line = sourceOf(() => analysis.decoratorsOf(code));
      for (const [method, marks] of [[undefined, own] as const, ...methods]) {
        const usesIn = ({ uses }: DecoratedClass): DecoratorUse[] =>
          uses.filter(
            (use) => use.method === method && use.parameter === undefined && typeof use.decorator !== 'string',
          );
        const uses = line.map(usesIn).find((each) => each.length > 0) ?? [];
        const custom = customOf(marks);
        if (uses.length === custom.length) custom.forEach((mark, at) => this.#places.set(mark, uses[at]!.location));
      }
    });
  }

  /** Where the decorator that left a mark stands, if that is known. */
  placeOf(mark: Mark): SourceLocation | undefined {
    return this.#places.get(mark);
  }
}

function sourceOf(read: () => DecoratedClass[]): DecoratedClass[] {
  try {
    return read();
  } catch (error) {
    if (error instanceof Doubt || error instanceof BuildError) return [];
    throw error;
  }
}
