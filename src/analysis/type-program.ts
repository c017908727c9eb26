import path from 'node:path';
import type { ModuleResolutionEntry } from 'typescript/proto';
import type { SourceFile } from 'typescript/ast';
import type { Program } from 'typescript/sync';
import { isDeclarationFile, isInstalled, isKilnFile, isPathSpecifier } from '../support/file-kinds.js';
import { atOnce } from './batches.js';
import { ambientFilesOf } from './ambient-files.js';
import { hasStrictNulls, readingOptions } from './compiler-options.js';
import { isCurrent, programFor } from './compiler.js';
import type { Project } from './project.js';
import { Reading } from './reading.js';
import type { Tsconfig } from './tsconfig.js';

const NAME = 'types';

/**
 * The one program of a build, since types compare only within a program. Its roots are the files that the build asks
 * about. Adding one ends the reading before, so ask for all that a pass needs at once, and hold no type across an await.
 */
export class TypeProgram {
  /** The installed files in which a declaration was looked at. */
  readonly touched = new Set<string>();
  readonly #roots = new Set<string>();
  readonly #resolutions = new Map<string, ModuleResolutionEntry>();
  readonly #surveyed = new Set<string>();
  #probe: string | undefined;
  #isBehind = true;
  #reading: Reading | undefined;

  constructor(private readonly project: Project) {
    project.program = this;
  }

  /** Where the file that exists only in memory seems to be. */
  get probeFile(): string {
    return path.join(this.project.dir, '__kiln_probe__.ts');
  }

  /** The files of the program, as of the last question. */
  get files(): Iterable<string> {
    return [...(this.#reading?.files ?? [])].filter((file) => file !== this.probeFile);
  }

  /** Whether a type that was asked about could not be resolved. */
  get hasLostType(): boolean {
    return this.#reading?.hasLostType === true;
  }

  include(file: string): void {
    this.#roots.add(file);
    this.#isBehind ||= !this.#reading!.files.has(file);
  }

  setProbe(text: string): void {
    this.#isBehind ||= text !== this.#probe;
    this.#probe = text;
  }

  /** A file's tree, if the program has it as it stands. */
  treeIfRead(file: string): SourceFile | undefined {
    const reading = this.#reading;
    return reading?.files.has(file) && isCurrent(NAME, reading.program)
      ? reading.program.getSourceFile(file)
      : undefined;
  }

  get reading(): Reading {
    return !this.#isBehind && isCurrent(NAME, this.#reading!.program) ? this.#reading! : atOnce(() => this.#read());
  }

  #read(): Reading {
    const config = this.config;
    // A rebuild in the same process has to see the disk as it is now.
    let rereads = !this.#reading || !isCurrent(NAME, this.#reading.program);
    do {
      const program = this.#build(config, rereads);
      this.#reading = new Reading(program, this.project, hasStrictNulls(config), this.touched);
      rereads = false;
    } while (this.#followOtherProjects(this.#reading.files, config));
    this.#isBehind = false;
    return this.#reading;
  }

  /** The tsconfig whose options the program has: that of the project's own services. */
  get config(): Tsconfig {
    const { dir, tsconfigs } = this.project;
    const own = [...this.#roots].filter(isOwnSource).sort();
    const nearest = tsconfigs.nearestTo(path.join(dir, '_'));
    const inside = own.filter((file) => file.startsWith(dir + path.sep));
    const first = inside.find((file) => tsconfigs.nearestTo(file) === nearest) ?? inside[0];
    return tsconfigs.ownerOf(first ?? (nearest === undefined ? own[0] : undefined) ?? path.join(dir, '_'));
  }

  #build(config: Tsconfig, rereads: boolean): Program {
    const { project } = this;
    const owners = [...this.#roots].filter(isOwnSource).map((file) => project.tsconfigs.ownerOf(file));
    const ambient = [...new Set([config, ...owners])].flatMap((owner) => ambientFilesOf(project, owner));
    const probes = this.#probe === undefined ? [] : [[this.probeFile, this.#probe] as const];
    const files = new Map([...project.files.unsaved, ...probes]);
    const roots = [...new Set([...ambient, ...this.#roots, ...probes.map(([file]) => file)])].sort();
    const resolutions = [...this.#resolutions.values()];
    return programFor(NAME, { roots, options: readingOptions(config), resolutions, files, rereads });
  }

  /**
   * In a workspace, each package's imports resolve by its own tsconfig, and lead to source rather than to what was
   * compiled from it, so that one class has one declaration. Gives whether that changes any import.
   */
  #followOtherProjects(files: ReadonlySet<string>, config: Tsconfig): boolean {
    const { resolver, tsconfigs, imports } = this.project;
    const own = [...files].filter((file) => isOwnSource(file) && file !== this.probeFile);
    const isForeign = (file: string): boolean => tsconfigs.ownerOf(file) !== config;
    if (!own.some((file) => isForeign(file) || (isDeclarationFile(file) && resolver.sourceOf(file) !== file)))
      return false;

    const before = this.#resolutions.size;
    for (const file of own.filter((each) => !this.#surveyed.has(each))) {
      this.#surveyed.add(file);
      const verb = this.project.verbOf(file);
      for (const moduleName of imports.specifiersIn(file)) {
        if (isPathSpecifier(moduleName) && !moduleName.startsWith('..') && !isForeign(file)) continue;
        const declared = resolver.declaringFile(moduleName, file, verb);
        const source = declared === undefined ? resolver.resolve(moduleName, file, verb)?.module : declared;
        if (source === undefined || !path.isAbsolute(source) || !isOwnSource(source)) continue;
        const resolvedFileName = resolver.sourceOf(source);
        if (resolvedFileName === resolver.declaringFile(moduleName, file, verb, config)) continue;
        const containingDirectory = path.dirname(file);
        const entry = { moduleName, containingDirectory, result: { resolvedFileName } };
        this.#resolutions.set(`${containingDirectory}\0${moduleName}`, entry);
      }
    }
    return this.#resolutions.size > before;
  }
}

function isOwnSource(file: string): boolean {
  return !isInstalled(file) && !isKilnFile(file);
}
