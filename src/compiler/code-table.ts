import { BuildError } from '../support/fault.js';
import { splitPlaceholders } from '../model/placeholder-text.js';
import type { SourceLocation } from '../support/source-location.js';
import { codeRef, type CodeRef } from '../model/value.js';
import type { ServiceSpec } from '../model/service-spec.js';
import type { ClassMarks } from '../execution/class-marks.js';
import type { LoadedExport } from '../execution/reflection.js';
import type { Compilation } from './compilation.js';
import type { Code } from './plan.js';

/** Imports what definitions name, ahead of the synchronous passes. A failure is kept until somebody needs the code. */
export class CodeTable {
  readonly #loaded = new Map<CodeRef, Code | BuildError>();
  #hasMarks = false;

  constructor(private readonly compilation: Compilation) {}

  async load(refs: readonly CodeRef[]): Promise<void> {
    for (const ref of refs)
      if (ref.kind === 'named') this.compilation.reflection.siteNamed(ref.reference, ref.location);
    for (const ref of refs) {
      if (ref.kind === 'given' || this.peek(ref)) continue;
      try {
        const plain = this.#withoutParameters(ref);
        const loading =
          plain.kind === 'given' ? plain : this.compilation.reflection.load(plain.reference, plain.location);
        const { value, site } = (loading instanceof Promise ? await loading : loading) as Partial<LoadedExport>;
        this.#loaded.set(ref, { value, site, location: ref.location });
      } catch (error) {
        if (!(error instanceof BuildError)) throw error;
        this.#loaded.set(ref, error);
      }
    }
  }

  /** A whole-parameter reference is relative to the file that sets the parameter, and may be the class itself. */
  #withoutParameters(ref: CodeRef & { kind: 'named' }): CodeRef {
    const { parameters, reflection } = this.compilation;
    const { reference, location } = ref;
    if (!reference.includes('%') || reflection.canResolve(reference, location)) return ref;
    const user = `The reference "${reference}"`;
    const [first, second] = splitPlaceholders(reference);
    const whole = first?.kind === 'parameter' && !second ? parameters.get(first.name, location, user) : undefined;
    if (whole?.kind === 'constant') return whole.code;
    return codeRef(parameters.text(reference, location, user), whole?.location ?? location);
  }

  get(ref: CodeRef): Code {
    const code = ref.kind === 'given' ? this.#identified(ref) : this.#loaded.get(ref)!;
    if (code instanceof BuildError) throw code;
    return code;
  }

  /** The code, if it loaded. */
  peek(ref: CodeRef | undefined): Code | undefined {
    const code = ref?.kind === 'named' ? this.#loaded.get(ref) : ref && this.#identified(ref);
    return code instanceof BuildError ? undefined : code;
  }

  #identified(given: Code): Code {
    const value = this.compilation.identify(given.value);
    return value === given.value ? given : { value, location: given.location };
  }

  /** Reads Kiln's decorators on the classes of these definitions, for `marksOf`. */
  async readMarks(specs: Iterable<ServiceSpec>): Promise<void> {
    // With no reflect-metadata, no decorator has run.
    if (this.compilation.input.importServices && !('getOwnMetadata' in Reflect)) return;
    const classes = Array.from(specs, (spec) => this.peek(spec.class)).filter((code) => code !== undefined);
    await this.compilation.reflection.readMarks(new Map(classes.map(({ value, location }) => [value, location])));
    this.#hasMarks = true;
  }

  marksOf(spec: ServiceSpec): ClassMarks | undefined {
    return this.#hasMarks ? this.compilation.reflection.marksOf(this.peek(spec.class)?.value) : undefined;
  }

  /** Finds the source of those given as values. It is slow, so passes ask only for what they will read. */
  async trace(codes: Iterable<Code | undefined>): Promise<void> {
    const given = new Map<unknown, SourceLocation>();
    for (const code of codes) {
      if (typeof code?.value === 'function' && !this.compilation.reflection.siteOf(code.value))
        given.set(code.value, code.location);
    }
    if (given.size > 0) await this.compilation.reflection.trace(given);
  }
}
