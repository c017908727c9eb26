import { KilnError } from '../runtime/kiln-error.js';
import { formatFaults } from './fault-report.js';
import { plainLocation, type SourceLocation } from './source-location.js';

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

export function plainFault(fault: Fault): Fault {
  return fault.location ? { ...fault, location: plainLocation(fault.location) } : fault;
}

export function fail(code: string, message: string, location?: SourceLocation, hint?: string): never {
  throw new BuildError([{ code, message, location, hint }]);
}

export function messageOf(error: unknown): string {
  return String((error as Error | undefined)?.message ?? error);
}

/** Collects independent faults, so that one build reports them all. */
export class Faults {
  readonly all: Fault[] = [];

  add(fault: Fault): void {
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
