import { inBatches } from '../analysis/batches.js';
import type { DecoratedClass, DecoratorUse } from '../analysis/read-decorators.js';
import { KilnCall, NamedClass } from '../analysis/written-values.js';
import * as made from '../decorators/make-marks.js';
import type { Injected, Mark } from '../decorators/mark.js';
import type { Code, CodeUse } from '../model/code.js';
import { lineageOf } from '../model/lineage.js';
import { publicValue } from '../model/stand-in.js';
import { isPlainObject, setOwn } from '../runtime/plain-data.js';
import { BuildError, Faults } from '../support/fault.js';
import { mayHaveMarks, mayWrapMarkedClass, methodMarks, ownMarks } from './live-marks.js';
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

  constructor(private readonly reflection: Reflection) {}

  /** For a class that `read` was given. */
  of(type: Code | undefined): ClassMarks {
    return this.#known.get(type!) ?? NO_MARKS;
  }

  async read(classes: readonly CodeUse[]): Promise<void> {
    const { facts, tracer, loader } = this.reflection;
    const unread = classes.filter(({ code }) => code.kind !== 'object' && !this.#known.has(code));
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
    for (const [at, { code }] of unrun.entries())
      this.#known.set(
        code,
        lines[at]!.some(({ uses }) => uses.length > 0) ? await this.#fromUses(lines[at]!) : NO_MARKS,
      );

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

  async #marksOf({ decorator, args: written, parameter }: DecoratorUse): Promise<Mark[]> {
    const [args] = (await this.#settle(written)) as readonly [never[]];
    if (typeof decorator !== 'string')
      return [{ kind: 'custom', decorator: (await this.#settle(decorator))[0] as object, args }];
    if (parameter !== undefined) return [{ kind: 'inject', parameter, injected: inject(decorator, args) }];
    return (made.marks[decorator as 'When'] as ((...args: never[]) => Mark[]) | undefined)?.(...args) ?? [];
  }

  /** Replaces the names of classes with their values, and Kiln's calls with their results. */
  async #settle(value: unknown): Promise<readonly [unknown]> {
    if (value instanceof NamedClass) return [publicValue((await this.reflection.loader.load(value)).code)];
    if (value instanceof KilnCall)
      return [{ injected: inject(value.name, (await this.#settle(value.args))[0] as never[]) }];
    if (!Array.isArray(value) && !isPlainObject(value)) return [value];
    const copy = Array.isArray(value) ? [] : {};
    for (const [key, item] of Object.entries(value)) setOwn(copy, key, (await this.#settle(item))[0]);
    return [copy];
  }
}

function classesIn(value: unknown): NamedClass[] {
  if (value instanceof NamedClass) return [value];
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(classesIn) : [];
}

function inject(name: string, args: readonly never[]): Injected {
  return (made.injections[name as 'Inject'] as (...args: never[]) => Injected)(...args);
}
