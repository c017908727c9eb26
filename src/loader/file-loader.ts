import path from 'node:path';
import type { Block, Declarations, ExtensionBlock, ImportDeclaration, WhenBlock } from '../model/declarations.js';
import { displayPath } from '../support/fault-report.js';
import { BuildError, fail, Faults } from '../support/fault.js';
import { LIMITS } from '../support/limits.js';
import type { SourceLocation } from '../support/source-location.js';
import { formatChain } from '../runtime/chain.js';
import { didYouMean } from '../runtime/suggest.js';
import { sourceName } from '../support/relative-specifier.js';
import type { LoadTarget } from './load-target.js';
import { locate } from './locate.js';
import { importExtension } from './registrations.js';
import { ServiceApplier } from './service-applier.js';
import { takeTopLevelKeys } from './top-level-keys.js';

/** No `ignore_errors` hides these. */
const NEVER_IGNORED = new Set(['IMPORT_CYCLE', 'LIMIT_EXCEEDED']);

/** One call of `load()`: follows imports, and applies each file's declarations in order. */
export class FileLoader {
  /** The files being loaded, outermost first. */
  readonly #trail: string[] = [];
  readonly #seen = new Set<string>();
  readonly #services: ServiceApplier;
  #hasLostExtension = false;
  /** They wait for the end of the `load()`, since a later file of a folder may register their extension. */
  readonly #blocks: { readonly block: ExtensionBlock; ignoresFaults?: boolean }[] = [];
  #reads = 0;

  constructor(private readonly target: LoadTarget) {
    this.#services = new ServiceApplier(target);
  }

  import(declaration: ImportDeclaration, directory: string): Promise<void> {
    return this.#thenServices(() => this.#import(declaration, directory));
  }

  apply(declarations: Declarations): Promise<void> {
    return this.#thenServices(() => this.#apply(declarations));
  }

  /** All the files are read before any service is defined, so that the compiler can take in all their code at once. */
  async #thenServices(read: () => Promise<void>): Promise<void> {
    const faults = new Faults();
    await read().catch((error) => faults.absorb(error));
    for (const { block, ignoresFaults } of this.#blocks) {
      // The extension that failed to register is most likely the one that a block is for.
      const isExplained = ignoresFaults ?? this.#hasLostExtension;
      (isExplained ? new Faults() : faults).attempt(() => this.target.addExtensionBlock(block));
    }
    await this.#services.define().catch((error) => faults.absorb(error));
    faults.throwIfAny();
  }

  async #import(declaration: ImportDeclaration, directory: string): Promise<void> {
    await this.#each(this.#filesOf(declaration, directory), async (file) => {
      const [start, firstBlock] = [this.#services.mark(), this.#blocks.length];
      try {
        await this.#loadFile(file, declaration);
      } catch (error) {
        if (declaration.ignoreErrors !== true || !(error instanceof BuildError) || isFatal(error)) throw error;
      }
      if (declaration.ignoreErrors !== true) return;
      this.#services.ignoreFaultsSince(start);
      for (const each of this.#blocks.slice(firstBlock)) each.ignoresFaults = true;
    });
  }

  /** Carries on past a fault, so that one build reports those of all the files. */
  async #each<T>(items: Iterable<T>, work: (item: T) => Promise<void>): Promise<void> {
    const faults = new Faults();
    for (const item of items) {
      try {
        await work(item);
      } catch (error) {
        faults.absorb(error);
        if (isFatal(error as BuildError)) break;
      }
    }
    faults.throwIfAny();
  }

  #filesOf({ resource, location, ignoreErrors, type }: ImportDeclaration, directory: string): string[] {
    const { target } = this;
    const found = locate(resource, directory, location, target);
    if (found.kind === 'file') return [found.path];
    if (found.kind === 'missing') {
      const source = sourceName(found.path);
      if (target.files.kindOf(source) === 'file') return [source];
      if (ignoreErrors) return [];
      const hint = didYouMean(path.basename(found.path), target.files.namesIn(path.dirname(found.path)));
      const message = `Cannot load "${resource}": there is nothing at ${displayPath(found.path, target.projectDir)}.`;
      fail(
        'FILE_NOT_FOUND',
        message,
        location,
        hint ?? 'An import is relative to the file that names it, and load() to the project folder.',
      );
    }
    const pattern = found.kind === 'glob' ? found.pattern : '**/*';
    target.track({ kind: 'glob', base: found.path, pattern });
    const files = target.files.match(found.path, pattern);
    return found.kind === 'folder' && type === undefined ? files.filter((file) => target.formats.knows(file)) : files;
  }

  async #loadFile(file: string, { location, type }: ImportDeclaration): Promise<void> {
    const real = this.target.files.realPath(file);
    this.#checkImport(real, location);
    this.target.track({ kind: 'file', path: file });
    this.#trail.push(real);
    try {
      await this.#apply(
        await this.target.formats.read(file, location, type === 'glob' || type === 'directory' ? undefined : type),
      );
    } finally {
      this.#trail.pop();
    }
  }

  #checkImport(file: string, location: SourceLocation): void {
    if (this.#trail.includes(file)) {
      const cycle = [...this.#trail.slice(this.#trail.indexOf(file)), file].map((step) =>
        displayPath(step, this.target.projectDir),
      );
      fail(
        'IMPORT_CYCLE',
        `Files import one another in a cycle: ${formatChain(cycle)}.`,
        location,
        'Move what they share into a file of its own.',
      );
    }
    if (this.#trail.length > LIMITS.importDepth) {
      fail(
        'LIMIT_EXCEEDED',
        `Imports are nested more than ${LIMITS.importDepth} files deep.`,
        location,
        'Import the files side by side.',
      );
    }
    if (++this.#reads > LIMITS.repeatedImports + 10 * this.#seen.add(file).size) {
      const message = `The same files are imported again more than ${LIMITS.repeatedImports.toLocaleString('en')} times.`;
      fail('LIMIT_EXCEEDED', message, location, 'Import each shared file once, from the top.');
    }
  }

  async #apply(declarations: Declarations): Promise<void> {
    for (const warning of declarations.warnings) this.target.warn(warning);
    takeTopLevelKeys(declarations, (alias) => this.target.hasExtension(alias));
    const whens = declarations.whens.filter((block) => this.#applies(block));
    const directory = declarations.file ? path.dirname(declarations.file) : this.target.projectDir;
    await this.#each([declarations, ...whens], (block) => this.#applyBlock(block, directory));
  }

  #applies({ environment, location }: WhenBlock): boolean {
    if (environment === this.target.environment) return true;
    if (/\w\s*[,|]\s*\w|^[!*]/.test(environment)) {
      const message = `A "when" block is for one environment, so "${environment}" would never apply.`;
      fail('INVALID_FILE', message, location, 'Write a block for each; they can import one file.');
    }
    return false;
  }

  async #applyBlock(block: Block, directory: string): Promise<void> {
    const { target } = this;
    const faults = new Faults();
    const start = this.#services.mark();
    for (const call of block.builderCalls ?? []) faults.attempt(() => target.callBuilder(call));
    await this.#each(block.registrations, async (registration) =>
      target.addExtension(await importExtension(registration, target.reflection()), registration.location),
    ).catch((error) => {
      this.#hasLostExtension = true;
      faults.absorb(error);
    });
    await this.#each(block.imports, (declaration) => this.#import(declaration, directory)).catch((error) =>
      faults.absorb(error),
    );
    target.registry.scopes.push(...block.scopes);
    for (const parameter of block.parameters) target.registry.parameters.set(parameter.name, parameter);
    for (const extension of block.extensions) this.#blocks.push({ block: extension });
    this.#services.add(block, directory, start, faults);
    faults.throwIfAny();
  }
}

function isFatal(error: BuildError): boolean {
  return error.found.some((fault) => NEVER_IGNORED.has(fault.code));
}
