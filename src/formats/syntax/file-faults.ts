import { BuildError, fail, type Fault } from '../../support/fault.js';
import { LIMITS } from '../../support/limits.js';
import type { SourceFile, SourceLocation } from '../../support/source-location.js';
import { didYouMean } from '../../runtime/suggest.js';

/** A file with more faults than this is not a services file, and reading on would only take time. */
export const MOST_FAULTS = 1000;

/** The faults of one file. Each names the service, parameter or block that was being read. */
export class FileFaults {
  readonly #found: Fault[] = [];
  #kind = '';
  #name: string | undefined;

  constructor(private readonly warnings: Fault[]) {}

  add(code: string, message: string, location: SourceLocation | undefined, hint?: string): undefined {
    const subject = this.#name === undefined ? '' : `${this.#kind} ${quoteText(this.#name)}: `;
    if (this.#found.length < MOST_FAULTS) this.#found.push({ code, message: subject + message, location, hint });
    return undefined;
  }

  warn(code: string, message: string, location: SourceLocation, hint: string): void {
    if (this.warnings.length < MOST_FAULTS) this.warnings.push({ code, message, location, hint });
  }

  /** Runs `work`; if it fails with faults, keeps them and returns `undefined`. */
  attempt<T>(work: () => T): T | undefined {
    if (this.#found.length >= MOST_FAULTS) return undefined;
    try {
      return work();
    } catch (error) {
      if (!(error instanceof BuildError)) throw error;
      for (const { code, message, location, hint } of error.found) this.add(code, message, location, hint);
      return undefined;
    }
  }

  /** As `attempt`, with each fault said to be about `name`. */
  about(kind: string, name: string | undefined, work: () => void): void {
    const [outerKind, outerName] = [this.#kind, this.#name];
    this.#kind = kind;
    this.#name = name;
    this.attempt(work);
    this.#kind = outerKind;
    this.#name = outerName;
  }

  /** What `read` gives for each item that has no fault. */
  each<Item, Result>(items: readonly Item[], read: (item: Item) => Result): Result[] {
    const results = items.map((item) => this.attempt(() => read(item)));
    return results.includes(undefined) ? results.filter((result) => result !== undefined) : (results as Result[]);
  }

  throwIfAny(): void {
    if (this.#found.length === 0) return;
    const line = (fault: Fault): number => fault.location?.line ?? 0;
    throw new BuildError(this.#found.sort((a, b) => line(a) - line(b)));
  }
}

export function invalid(message: string, location: SourceLocation, hint?: string): never {
  return fail('INVALID_VALUE', message, location, hint);
}

export function tooDeep(location: SourceLocation): never {
  const message = `The file is nested more than ${LIMITS.nesting} levels deep.`;
  return fail('LIMIT_EXCEEDED', message, location, 'Move the inner part to a parameter or a service of its own.');
}

/** A file that was pasted from a page with the fence of its code block gets one fault, not one for each echo. */
export function refuseCodeFence(source: SourceFile): void {
  const fence = /^(\s*)```/.exec(source.text);
  if (!fence) return;
  const hint = 'Remove this line, and the one that closes it.';
  fail('INVALID_SYNTAX', 'The file starts with a Markdown code fence.', source.wordAt(fence[1]!.length), hint);
}

/** A user's text, fit to stand in a message. */
export function quoteText(text: string): string {
  return JSON.stringify(text.length > 200 ? `${text.slice(0, 200)}…` : text);
}

/** The nearest of the words that are allowed, or else all of them. */
export function suggest(word: string, allowed: readonly string[]): string | undefined {
  if (allowed.length === 0) return undefined;
  return didYouMean(word, allowed) ?? `Allowed here: ${allowed.join(', ')}.`;
}
