import { KilnCall, NamedCode, NotConstant } from '../analysis/constant-values.js';
import type { DecoratedClass, DecoratorUse } from '../analysis/read-decorators.js';
import * as made from '../decorators/make-marks.js';
import type { Injected, Mark } from '../decorators/mark.js';
import { isStandIn } from '../model/code-identity.js';
import { lineageOf } from '../model/lineage.js';
import { isPlainObject, setOwn } from '../runtime/plain-data.js';
import type { SourceLocation } from '../support/source-location.js';
import type { CodeFacts } from './code-facts.js';
import { mayHaveMarks, mayWrapMarkedClass, methodMarks, ownMarks } from './live-marks.js';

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

export interface MarkSources {
  readonly facts: CodeFacts;
  exportNameOf(type: unknown): string | undefined;
  trace(given: ReadonlyMap<unknown, SourceLocation>): Promise<void>;
  load(reference: string, from: SourceLocation): Promise<{ readonly value: unknown }>;
  importFor(standIn: unknown, reason: NotConstant): Promise<readonly [unknown]>;
}

const NO_MARKS: ClassMarks = { own: [], injections: [], methods: new Map(), ancestors: [] };
const isInjection = (mark: Mark): boolean => mark.kind === 'inject';

/** Reads decorators: from a class that has run, or from the source of one that has not. */
export class MarkReader {
  readonly #known = new Map<unknown, ClassMarks>();

  constructor(private readonly sources: MarkSources) {}

  /** For a class that `read` was given. */
  of(type: unknown): ClassMarks {
    return this.#known.get(type) ?? NO_MARKS;
  }

  async read(classes: ReadonlyMap<unknown, SourceLocation>): Promise<void> {
    const unread = [...classes].filter(([type]) => typeof type === 'function' && !this.#known.has(type));
    const live = mayHaveMarks() ? unread.filter(([type]) => !isStandIn(type)) : [];
    // Only the source tells a wrapper from a subclass, and an own constructor from an inherited one.
    const inheriting = live.filter(([type]) =>
      lineageOf(type)
        .slice(1)
        .some((each) => ownMarks(each).length > 0),
    );
    if (inheriting.length > 0) await this.sources.trace(new Map(inheriting));
    for (const [type] of live) this.#known.set(type, this.#ofLive(type, type));
    for (const [type] of unread) {
      const marks = isStandIn(type) ? this.#ofSource(type) : undefined;
      if (marks) this.#known.set(type, marks instanceof Promise ? await marks : marks);
    }
  }

  /** `known` is the value by which the build knows the class: itself, or its stand-in. */
  #ofLive(type: unknown, known: unknown): ClassMarks {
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
  #originalIn(line: readonly NewableFunction[], known: unknown): number {
    const exportName = this.sources.exportNameOf(known) ?? 'default';
    const name = exportName === 'default' ? line.find((each) => each.name)?.name : exportName;
    const namesakes = line.flatMap((each, at) => (each.name === name ? at : []));
    if (namesakes.length < 2) return namesakes[0] ?? 0;
    const declared = this.sources.facts.instanceOf(known)?.classNames.filter((each) => each === name).length ?? 1;
    return namesakes.at(-Math.max(declared, 1)) ?? 0;
  }

  #runsConstructorOf(line: readonly NewableFunction[], owner: number, known: unknown): boolean {
    const declaredBy = this.sources.facts.signatureOf({ value: known }, { kind: 'constructor' })?.declaredBy;
    if (declaredBy === undefined) return line.slice(0, owner).every((each) => each.length === 0);
    return line.findLastIndex((each) => each.name === declaredBy) >= owner;
  }

  #ofSource(type: unknown): ClassMarks | Promise<ClassMarks> {
    const importInstead = async (error: unknown): Promise<ClassMarks> => {
      if (!(error instanceof NotConstant)) throw error;
      return this.#ofLive((await this.sources.importFor(type, error))[0], type);
    };
    try {
      const classes =
        this.sources.facts.ask({ value: type }, (analysis, target) => analysis.decoratorsOf(target)) ?? [];
      return classes.some(({ uses }) => uses.length > 0) ? this.#fromUses(classes).catch(importInstead) : NO_MARKS;
    } catch (error) {
      return importInstead(error);
    }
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

  async #marksOf({ decorator, args: written, parameter }: DecoratorUse): Promise<Mark[]> {
    const [args] = (await this.#settle(written)) as readonly [never[]];
    if (typeof decorator !== 'string')
      return [{ kind: 'custom', decorator: (await this.#settle(decorator))[0] as object, args }];
    if (parameter !== undefined) return [{ kind: 'inject', parameter, injected: inject(decorator, args) }];
    return (made.marks[decorator as 'When'] as ((...args: never[]) => Mark[]) | undefined)?.(...args) ?? [];
  }

  /** Replaces the names of classes with their values, and Kiln's calls with their results. */
  async #settle(value: unknown): Promise<readonly [unknown]> {
    if (value instanceof NamedCode) return [(await this.sources.load(value.reference, value.from)).value];
    if (value instanceof KilnCall)
      return [{ injected: inject(value.name, (await this.#settle(value.args))[0] as never[]) }];
    if (!Array.isArray(value) && !isPlainObject(value)) return [value];
    const copy = Array.isArray(value) ? [] : {};
    for (const [key, item] of Object.entries(value)) setOwn(copy, key, (await this.#settle(item))[0]);
    return [copy];
  }
}

function inject(name: string, args: readonly never[]): Injected {
  return (made.injections[name as 'Inject'] as (...args: never[]) => Injected)(...args);
}
