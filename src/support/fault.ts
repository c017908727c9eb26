import { KilnError } from '../runtime/index.js';
import { recogniseAcrossCopies } from './across-copies.js';
import { firstUserFrame } from './call-site.js';
import type { ConfigAddition, OfferedLine } from './config-addition.js';
import { formatFaults } from './fault-report.js';
import { plainLocation, portableLocation, type SourceLocation } from './source-location.js';

/** One mistake, or one warning. */
export interface Fault {
  /** Stable; docs/errors.md lists the codes. */
  readonly code: string;
  readonly message: string;
  readonly location?: SourceLocation;
  /** The services that lead to the fault, outermost first. */
  readonly chain?: readonly string[];
  /** The way out. */
  readonly hint?: string;
  readonly cause?: unknown;
  /** @internal The config that puts an end to it, where that is certain. All of it has to be written, or none. */
  readonly fix?: readonly ConfigAddition[];
  /** @internal For an editor: the quick fixes, where only the user can choose; and a second place to mark. */
  readonly offers?: readonly OfferedLine[];
  /** @internal */
  readonly alsoAt?: SourceLocation;
}

/** All the faults that one step of a build found. Its `code` is that of the first. */
export class BuildError extends KilnError {
  override readonly name: string = 'BuildError';
  readonly faults: readonly Fault[];
  readonly #found: readonly Fault[];

  /** Paths in the message are relative to `baseDir`. */
  constructor(faults: readonly Fault[], baseDir: string = process.cwd()) {
    const cause = faults.find((fault) => fault.cause !== undefined)?.cause;
    super(faults[0]?.code ?? 'BUILD_FAILED', formatFaults(faults, baseDir), cause === undefined ? {} : { cause });
    this.#found = faults;
    this.faults = faults.map(plainFault);
    // Node prints enumerable properties after the message, which already says it all.
    Object.defineProperty(this, 'faults', { enumerable: false });
  }

  /** @internal The faults with their locations still tied to the source text. */
  get found(): readonly Fault[] {
    return this.#found;
  }
}

recogniseAcrossCopies(BuildError, 'BuildError');

export function plainFault(fault: Fault): Fault {
  const plain = { ...fault, ...(fault.location && { location: plainLocation(fault.location) }) };
  delete plain.offers;
  delete plain.alsoAt;
  return plain;
}

/** A fault to send to another process. */
export function portableFault(fault: Fault): Fault {
  const { code, message, location, chain, hint, fix } = fault;
  return { code, message, location: portableLocation(location), chain, hint, fix };
}

export function fail(code: string, message: string, location?: SourceLocation, hint?: string): never {
  throw new BuildError([{ code, message, location, hint }]);
}

export function messageOf(error: unknown): string {
  return String((error as Error | undefined)?.message ?? error);
}

/** Wraps what the user's code threw, at the place where it threw. `subject` starts the sentence. */
export function failedIn(code: string, subject: string, error: unknown, fallback?: SourceLocation): BuildError {
  if (error instanceof BuildError) return error;
  const location = firstUserFrame(error) ?? fallback;
  return new BuildError([{ code, message: `${subject} failed: ${messageOf(error)}`, location, cause: error }]);
}

/** Collects independent faults, so that one build reports them all. */
export class Faults {
  readonly all: Fault[] = [];
  #seen: Set<string> | undefined;

  /** A fault that many services share, such as a broken parameter, is kept once. */
  add(fault: Fault): void {
    const { file, line, column } = fault.location ?? {};
    const key = [file, line, column, fault.message].join('\0');
    if (this.#seen?.has(key)) return;
    (this.#seen ??= new Set()).add(key);
    this.all.push(fault);
  }

  /** Keeps the faults of a `BuildError`; anything else is thrown on. */
  absorb(error: unknown): void {
    if (!(error instanceof BuildError)) throw error;
    for (const fault of error.found) this.add(fault);
  }

  /** Runs `work`; if it fails with faults, keeps them and returns `undefined`. */
  attempt<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      this.absorb(error);
      return undefined;
    }
  }

  throwIfAny(): void {
    if (this.all.length > 0) throw new BuildError(this.all);
  }
}
