import type { Files } from '../support/files.js';
import { memo } from '../support/memo.js';
import { Resolver } from './resolver.js';
import { Tsconfigs } from './tsconfig.js';
import type { TypeProgram } from './type-program.js';

const byFiles = new WeakMap<Files, KeptFacts>();

/**
 * What one build hands on to the next while only the text of source files changes. A fact is plain data that follows from
 * one file and all that it imports. Any other change to the disk calls for a new `KeptFacts`.
 */
export class KeptFacts {
  readonly tsconfigs: Tsconfigs;
  readonly resolver: Resolver;
  readonly packageKeys = new Map<string, string>();
  /** All that `Project.mayHave` has been asked to look for. */
  readonly signs = new Set<RegExp | string>();
  /** The project's files that installed ones import, once that has been asked. */
  importedByPackages: ReadonlySet<string> | undefined;
  /** That of the latest build. */
  program: TypeProgram | undefined;
  /** The edited files that the compiler has not been told of. At first it may be wrong about any. */
  #untold: Set<string> | 'all' = 'all';
  /** By the project's root, from which keys are spelt; then by file; then by question. */
  readonly #facts = new Map<string, Map<string, Map<string, unknown>>>();

  constructor(readonly files: Files) {
    this.tsconfigs = new Tsconfigs(files);
    this.resolver = new Resolver(files, this.tsconfigs);
    byFiles.set(files, this);
  }

  static of(files: Files): KeptFacts | undefined {
    return byFiles.get(files);
  }

  about(file: string, projectDir: string): Map<string, unknown> {
    return memo(
      memo(this.#facts, projectDir, () => new Map()),
      file,
      () => new Map(),
    );
  }

  /** `affected` are the edited files, and all that import them. */
  forget(edited: readonly string[], affected: Iterable<string>): void {
    for (const file of edited) {
      this.files.forget(file);
      if (this.#untold !== 'all') this.#untold.add(file);
    }
    for (const file of affected) for (const facts of this.#facts.values()) facts.delete(file);
  }

  takeUntold(): string[] | 'all' {
    const untold = this.#untold;
    this.#untold = new Set();
    return untold === 'all' ? untold : [...untold];
  }
}
