import { isBuiltin } from 'node:module';
import { inBatches } from '../analysis/batches.js';
import { Doubt, guarded } from '../analysis/doubt.js';
import { isRequired, type Member, type Signature } from '../analysis/signature.js';
import { Code, GLOBAL_MODULE, type ExportSite, type TypeKey } from '../model/code.js';
import { inheritedValue, lineageOf } from '../model/lineage.js';
import { BuildError, failedIn } from '../support/fault.js';
import { isHostModule, isInstalled, isTypeScript, typeScriptTwins } from '../support/file-kinds.js';
import { memo } from '../support/memo.js';
import type { SourceLocation } from '../support/source-location.js';
import { withRecordedClasses } from './recorded-classes.js';
import type { Reflection } from './reflection.js';

/** Whether a class has a member. Where it may not, `known` are those that it does have. */
export interface Presence {
  readonly answer: 'yes' | 'no' | 'unknown';
  readonly known: readonly string[];
}

export interface Construction {
  readonly visibility?: 'private' | 'protected';
  readonly location?: SourceLocation;
  /** A parameter that is a pattern has no name. */
  readonly parameters: readonly {
    readonly name?: string;
    readonly isRequired: boolean;
    readonly location?: SourceLocation;
  }[];
}

/** What is true of one `Code`, as far as it has been asked. It is plain data, so it outlives the compiler's program. */
interface FactRecord {
  isFactory: boolean;
  isAbstract: boolean;
  construction: Construction | undefined;
  /** The `extends` clause, where that cannot be traced and its constructor takes arguments. */
  unseenConstructor: { readonly written: string; readonly location: SourceLocation } | undefined;
  [member: `has ${string}`]: Presence;
  [result: `promise from ${string}`]: boolean;
  [result: `result of ${string}`]: { readonly value: unknown } | undefined;
}

/** A fact that is neither yes nor no until the module of `code` has run. */
class Unknown extends Doubt {
  constructor(
    readonly code: Code,
    { message, location }: Doubt,
  ) {
    super(message, location);
  }
}

const YES: Presence = { answer: 'yes', known: [] };
const JSDOC_TYPE = /@(?:param|returns?|type|implements|extends|augments|satisfies)\b/;
const ABSTRACT = /\babstract\b/;
const HIDDEN_CONSTRUCTOR = /\b(?:private|protected)\s*(?:constructor\b|\/)/;

/**
 * Answers from a value where there is one and it can tell, and otherwise from source; the two have to agree. Where neither
 * can, the answer is unknown, which only a task of `learn` may meet.
 */
export class Facts {
  readonly #records = new Map<Code, Partial<FactRecord>>();
  readonly #typedFiles = new Map<string, boolean>();

  constructor(private readonly reflection: Reflection) {}

  /** Runs tasks that ask for facts, and imports the one module behind each that is unknown. A failure is a result. */
  async learn<Item extends { readonly location: SourceLocation }, Result>(
    items: readonly Item[],
    task: (item: Item) => Result,
  ): Promise<(Result | BuildError)[]> {
    const attempt = (item: Item): Result | BuildError | Unknown => {
      try {
        return guarded(item.location, () => task(item));
      } catch (error) {
        if (error instanceof Unknown || error instanceof BuildError) return error;
        throw error;
      }
    };
    const results = inBatches(items, attempt);
    for (const [at, item] of items.entries()) {
      for (let result = results[at]; result instanceof Unknown; result = results[at]) {
        const failure = await this.reflection.loader.run(result.code, result).catch((error: unknown) => error);
        if (!Array.isArray(failure) && !(failure instanceof BuildError)) throw failure;
        results[at] = failure instanceof BuildError ? failure : attempt(item);
      }
    }
    return results as (Result | BuildError)[];
  }

  /** Gives what the source says. If only running would tell, the answer is unknown until `code` has its value. */
  fromSource<Answer>(code: Code, ask: () => Answer | Doubt): Answer | undefined {
    let answer: Answer | Doubt;
    try {
      answer = ask();
    } catch (error) {
      if (!(error instanceof Doubt)) throw error;
      answer = error;
    }
    if (!(answer instanceof Doubt)) return answer;
    // Another host's module cannot be imported here.
    if (code.live || isHostModule(code.site!.module)) return undefined;
    if (this.reflection.loader.withholds(code.site!, answer)) return undefined;
    throw answer instanceof Unknown ? answer : new Unknown(code, answer);
  }

  /** Plain JavaScript states none, so what the checker infers of it is not relied on. */
  statesTypes(of: Code | ExportSite): boolean {
    const { project } = this.reflection;
    const site = of instanceof Code ? of.site : of;
    const file = site?.module ?? (of as Code).origin?.file;
    if (file === undefined || file === GLOBAL_MODULE || isHostModule(file)) return false;
    if (isTypeScript(file) || site?.packageSpecifier !== undefined) return true;
    return memo(this.#typedFiles, file, () => {
      const tsconfig = isInstalled(file) ? undefined : project.tsconfigs.nearestTo(file);
      const mayBeCompiled =
        tsconfig !== undefined && /"(?:outDir|extends|references)"/.test(project.files.text(tsconfig)!);
      return (
        typeScriptTwins(file).some((twin) => project.files.realFile(twin) !== undefined) ||
        (project.mayHave(file, JSDOC_TYPE) && project.syntaxOf(file).hasJsDocTypes) ||
        (mayBeCompiled && project.resolver.sourceOf(file) !== file)
      );
    });
  }

  /** From source or declarations, with `design:paramtypes` where those give no type. It holds the compiler's types. */
  signatureOf(code: Code, member: Member): Signature | undefined {
    const { analysis, codes } = this.reflection;
    const declared = analysis.signatureOf(code, member);
    const value = code.live?.value;
    if (typeof value !== 'function') return declared;
    // A class that a decorator or an untyped mixin made has no source of its own, but its parent may.
    const [parent] = !declared && member.kind !== 'function' && value.length === 0 ? this.#basesOf(code) : [];
    return withRecordedClasses(declared ?? (parent?.site && this.signatureOf(parent, member)), value, member, codes);
  }

  /** For code whose signature cannot be read. The host's own classes are trusted to do without. */
  takesArguments(code: Code): boolean {
    const value = code.live?.value;
    return (
      typeof value === 'function' &&
      value.length > 0 &&
      (!code.site || this.reflection.tracer.fileOf(code) !== undefined)
    );
  }

  /** The class of an object that was given as a value. */
  classOfInstance(code: Code): Code | undefined {
    const value = code.site ? undefined : code.live?.value;
    const type = typeof value === 'object' && value !== null ? this.reflection.codes.of(value.constructor) : undefined;
    return type?.kind === 'class' ? type : undefined;
  }

  /** Whether a class that has run is, or extends, another. */
  extends(code: Code, base: Code): boolean {
    return code === base || this.#basesOf(code).some((each) => this.reflection.codes.unify(each) === base);
  }

  /** Whether a function makes its service by being called, as against with `new`. */
  isFactory(code: Code): boolean {
    if (code.kind !== 'function') return code.kind === 'arrow';
    return this.#fact(code, 'isFactory', () => this.reflection.analysis.isOnlyCalled(code));
  }

  /** Only TypeScript says so, and the class can be built all the same. */
  isAbstract(code: Code): boolean {
    const { project } = this.reflection;
    const file = code.site?.module ?? '';
    if (!isTypeScript(file) || !project.mayHave(file, ABSTRACT)) return false;
    return this.#fact(code, 'isAbstract', () => this.reflection.analysis.instanceOf(code)?.isAbstractClass === true);
  }

  /** Whether a class is, extends or implements a class, or the interface that a key names. */
  isA(code: Code, wanted: Code | TypeKey): boolean {
    if (typeof wanted !== 'string' && this.extends(code, wanted)) return true;
    // Only `implements` could say more, and plain JavaScript has none.
    const isTyped = (each: Code): boolean => (this.reflection.tracer.traceNow(each), this.statesTypes(each));
    if (code.live && ![code, ...this.#basesOf(code)].some(isTyped)) return false;
    const { analysis } = this.reflection;
    const type = analysis.typeMeantBy(wanted);
    const matches = (): boolean => type !== undefined && analysis.instanceOf(code)?.match(type.present()) !== undefined;
    if (matches()) return true;
    if (typeof wanted !== 'string') this.fromSource(code, () => analysis.hiddenBaseOf(code));
    return false;
  }

  /** `called` are the methods that will have run by then, which may add to the instance. */
  hasMethod(code: Code, name: string, called: readonly string[] = []): Presence {
    const prototypes = lineageOf(code.live?.value).map((each) => Object(each.prototype) as object);
    if (prototypes[0] && name in prototypes[0]) return YES;
    return this.#fact(code, `has ${[name, ...called].join()}`, () => {
      // A field is not on the prototype, and a constructor may add what no source shows.
      const { analysis } = this.reflection;
      const instance = analysis.instanceOf(code);
      const answer = instance?.hasMember(name, called) ?? 'unknown';
      if (answer === 'yes') return YES;
      if (answer === 'no') this.fromSource(code, () => analysis.changeOf(code));
      return { answer, known: [...prototypes.flatMap(Object.getOwnPropertyNames), ...(instance?.memberNames ?? [])] };
    });
  }

  hasStatic(code: Code, name: string, location: SourceLocation): Presence {
    const live = code.live && (Object(code.live.value) as Record<string, unknown>);
    if (live) return typeof live[name] === 'function' ? YES : { answer: 'no', known: Object.getOwnPropertyNames(live) };
    return this.#fact(code, `has static ${name}`, () => {
      const { analysis } = this.reflection;
      const known = analysis.typeOf(code)?.memberNames;
      if (known?.includes(name)) return YES;
      // Declarations may leave a member out, and JavaScript may compute it.
      const isComplete = known && isTypeScript(code.site!.module) && code.kind === 'class';
      const unseen = new Doubt(`its source does not show the method ${name}()`, location);
      this.fromSource(code, () => (isComplete ? analysis.changeOf(code) : unseen));
      return { answer: isComplete ? 'no' : 'unknown', known: known ?? [] };
    });
  }

  readonly declaresStatic = (code: Code, name: string): boolean =>
    this.reflection.analysis.typeOf(code)?.memberNames.includes(name) === true;

  /** Whether a function or a method is `async`, or states that it returns a promise. */
  returnsPromise(code: Code, member: Member, location: SourceLocation): boolean {
    const live = functionOf(code, member);
    if (isAsyncFunction(live)) return true;
    if (live !== undefined && !this.statesTypes(code)) return false;
    const name = 'name' in member ? member.name : code.name;
    return this.#fact(code, `promise from ${member.kind} ${name}`, () => {
      const signature = this.reflection.analysis.signatureOf(code, member);
      const isTyped = signature !== undefined && this.statesTypes(code);
      if (signature?.isAsync || (isTyped && signature.returns?.()?.type?.promised)) return true;
      const isMissing = !signature && member.kind === 'method' && this.hasMethod(code, name).answer === 'no';
      const isShown = signature?.isAsync === false || (isTyped && !signature.firstResult?.().isAny);
      const isUncallable = member.kind === 'function' && (code.kind === 'class' || code.kind === 'object');
      if (!isShown && !isMissing && !isUncallable)
        this.fromSource(code, () => new Doubt(`its source does not show whether ${name}() is async`, location));
      return false;
    });
  }

  /** As `returnsPromise`, but for a warning: it neither imports a module nor starts the compiler for one that has run. */
  isPlainlyAsync(code: Code, member: Member): boolean {
    if (code.live) return isAsyncFunction(functionOf(code, member));
    const signature = this.reflection.analysis.signatureOf(code, member);
    return signature?.isAsync ?? signature?.returns?.()?.type?.onlyPromised !== undefined;
  }

  /** Without `isAutowired`, only TypeScript says who may call a constructor, and which parameters it requires. */
  construction(code: Code, given: number, isAutowired: boolean): Construction | undefined {
    const value = code.live?.value as NewableFunction | undefined;
    const file = code.site?.module ?? '';
    const mayObject = (): boolean =>
      !value ||
      given < value.length ||
      lineageOf(value).length > 1 ||
      this.reflection.project.mayHave(file, HIDDEN_CONSTRUCTOR);
    if (!isAutowired && !(isTypeScript(file) && mayObject())) return undefined;
    return this.#fact(code, 'construction', () => {
      const signature = this.signatureOf(code, { kind: 'constructor' });
      const parameters = (signature?.parameters ?? []).map((each) => ({
        name: each.name,
        isRequired: isRequired(each),
        location: each.location,
      }));
      return signature && { visibility: signature.visibility, location: signature.location, parameters };
    });
  }

  /** A base class that cannot be traced is never taken to need no arguments. The host's own classes are trusted. */
  unseenConstructor(code: Code): FactRecord['unseenConstructor'] {
    return this.#fact(code, 'unseenConstructor', () => {
      const lost = this.reflection.analysis.lostBaseOf(code);
      const module = lost?.importedName?.split('#')[0] ?? '';
      if (!lost || isBuiltin(module) || isHostModule(module)) return undefined;
      this.fromSource(code, () => lost.doubt);
      const base = this.#basesOf(code)[lost.depth - 1];
      return base && this.#needsArguments(base) ? { written: lost.written, location: lost.doubt.location } : undefined;
    });
  }

  /** What a static method with no arguments gives, if the class has it. `owner` and `location` are for a fault. */
  staticResult(
    code: Code,
    name: string,
    owner: string,
    location: SourceLocation,
  ): { readonly value: unknown } | undefined {
    const live = code.live && (Object(code.live.value) as Record<string, (() => unknown) | undefined>);
    return this.#fact(code, `result of ${name}`, () => {
      if (!live) {
        const { analysis } = this.reflection;
        return this.fromSource(code, () => analysis.staticResultOf(code, name) ?? analysis.changeOf(code, name));
      }
      try {
        return typeof live[name] === 'function' ? { value: live[name]() } : undefined;
      } catch (error) {
        throw failedIn('INVALID_DEFINITION', `The method ${name}() of ${owner}`, error, location);
      }
    });
  }

  #needsArguments(type: Code): boolean {
    const signature = this.signatureOf(type, { kind: 'constructor' });
    if (!type.origin) return false;
    if (!signature) return (type.live!.value as NewableFunction).length > 0;
    return (
      this.construction(type, 0, true)!.parameters.some(({ isRequired }) => isRequired) ||
      !!this.unseenConstructor(type)
    );
  }

  #basesOf(code: Code): Code[] {
    return lineageOf(code.live?.value)
      .slice(1)
      .map((base) => this.reflection.codes.of(base));
  }

  #fact<Key extends keyof FactRecord>(code: Code, key: Key, find: () => FactRecord[Key]): FactRecord[Key] {
    const record = memo(this.#records, code, () => ({}));
    // What a value tells is not in any file.
    const isKept = this.reflection.project.kept && !code.live;
    if (!(key in record)) record[key] = isKept ? this.reflection.analysis.keep(code.site, key, find) : find();
    return record[key] as FactRecord[Key];
  }
}

function functionOf({ live }: Code, member: Member): unknown {
  if (!live || !('name' in member)) return live?.value;
  return inheritedValue(
    member.kind === 'method' ? (Object(live.value) as { prototype?: unknown }).prototype : live.value,
    member.name,
  );
}

function isAsyncFunction(value: unknown): boolean {
  return Object.prototype.toString.call(value) === '[object AsyncFunction]';
}
