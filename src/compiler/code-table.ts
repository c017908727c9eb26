import { BuildError } from '../support/fault.js';
import { splitPlaceholders } from '../model/placeholder-text.js';
import type { SourceLocation } from '../support/source-location.js';
import { codeRef, type CodeRef } from '../model/value.js';
import type { LoadedExport } from '../reflection/reflection.js';
import type { Compilation } from './compilation.js';
import type { Code } from './plan.js';

/** Imports what definitions name, ahead of the synchronous passes. A failure is kept until somebody needs the code. */
export class CodeTable {
  readonly #loaded = new Map<CodeRef, Code | BuildError>();

  constructor(private readonly compilation: Compilation) {}

  async load(refs: Iterable<CodeRef>): Promise<void> {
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
    const code = ref.kind === 'given' ? ref : this.#loaded.get(ref)!;
    if (code instanceof BuildError) throw code;
    return code;
  }

  /** The code, if it loaded. */
  peek(ref: CodeRef | undefined): Code | undefined {
    const code = ref?.kind === 'named' ? this.#loaded.get(ref) : ref;
    return code instanceof BuildError ? undefined : code;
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
