import type { Code, CodeUse } from '../model/code.js';
import { splitPlaceholders } from '../model/placeholder-text.js';
import { codeRef, type CodeRef } from '../model/value.js';
import { BuildError } from '../support/fault.js';
import type { Compilation } from './compilation.js';

/** Loads what definitions name, ahead of the synchronous passes. A failure is kept until somebody needs the code. */
export class CodeTable {
  readonly #loaded = new Map<CodeRef, CodeUse | BuildError>();

  constructor(protected readonly compilation: Compilation) {}

  async load(refs: readonly CodeRef[]): Promise<void> {
    const { loader } = this.compilation.reflection;
    const plain = new Map<CodeRef, CodeRef>();
    for (const ref of refs) {
      try {
        if (!this.peek(ref)) plain.set(ref, this.withoutParameters(ref));
      } catch (error) {
        this.#keepFailure(ref, error);
      }
    }
    loader.prepare([...plain.values()].filter((ref) => ref.kind === 'named'));
    for (const [written, ref] of plain) {
      try {
        const loading = ref.kind === 'given' ? this.get(ref) : loader.load(ref);
        this.#loaded.set(written, {
          ...(loading instanceof Promise ? await loading : loading),
          location: written.location,
        });
      } catch (error) {
        this.#keepFailure(written, error);
      }
    }
  }

  #keepFailure(ref: CodeRef, error: unknown): void {
    if (!(error instanceof BuildError)) throw error;
    this.#loaded.set(ref, error);
  }

  /** A whole-parameter reference is relative to the file that sets the parameter, and may be the class itself. */
  withoutParameters(ref: CodeRef): CodeRef {
    const { parameters, reflection } = this.compilation;
    if (ref.kind === 'given' || !ref.reference.includes('%') || reflection.loader.siteNamed(ref)) return ref;
    const { reference, location } = ref;
    const user = `The reference "${reference}"`;
    const [first, second] = splitPlaceholders(reference);
    const whole = first?.kind === 'parameter' && !second ? parameters.get(first.name, location, user) : undefined;
    if (whole?.kind === 'constant') return whole.code;
    return codeRef(parameters.text(reference, location, user), whole?.location ?? location);
  }

  get(ref: CodeRef): CodeUse {
    if (ref.kind === 'given') return { code: this.compilation.registry.codes.of(ref.value), location: ref.location };
    const use = this.#loaded.get(ref)!;
    if (use instanceof BuildError) throw use;
    return use;
  }

  /** As `get`, if it loaded. */
  peek(ref: CodeRef | undefined): CodeUse | undefined {
    const use = ref?.kind === 'named' ? this.#loaded.get(ref) : ref && this.get(ref);
    return use instanceof BuildError ? undefined : use;
  }

  of(ref: CodeRef | undefined): Code | undefined {
    return ref?.kind === 'given' ? this.compilation.registry.codes.of(ref.value) : this.peek(ref)?.code;
  }
}
