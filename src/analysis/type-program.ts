import path from 'node:path';
import type { ModuleResolutionEntry } from 'typescript/proto';
import type { SourceFile } from 'typescript/ast';
import type { Program } from 'typescript/sync';
import { isCode, isDeclarationFile, isInstalled, isKilnFile, isPathSpecifier } from '../support/file-kinds.js';
import { atOnce, inBatches } from './batches.js';
import { ambientFilesOf } from './ambient-files.js';
import { hasStrictNulls, readingOptions } from './compiler-options.js';
import { isCurrent, programFor, type ProgramRequest } from './compiler.js';
import type { Project } from './project.js';
import { Reading } from './reading.js';
import type { Tsconfig } from './tsconfig.js';
import { refuseUnseenImports } from './unseen-packages.js';

const NAME = 'types';

/**
 * The one program of a build, since types compare only within a program. Its roots are the files that the build asks
 * about. Adding one ends the reading before, so ask for all that a pass needs at once, and hold no type across an await.
 */
export class TypeProgram {
  /** The key of each installed declaration, which stays when a later program has more of its package. */
  readonly packageKeys: Map<string, string>;
  readonly #roots = new Set<string>();
  readonly #resolutions = new Map<string, ModuleResolutionEntry>();
  readonly #surveyed = new Set<string>();
  /** Where the file that exists only in memory seems to be. */
  readonly #probeFile: string;
  #probe: string | undefined;
  #isBehind = true;
  #reading: Reading | undefined;

  constructor(readonly project: Project) {
    this.packageKeys = project.kept?.packageKeys ?? new Map<string, string>();
    this.#probeFile = path.join(project.dir, '__kiln_probe__.ts');
    project.program = this;
  }

  /** The files of the program, as of the last question. */
  get files(): Iterable<string> {
    return [...(this.#reading?.files ?? [])].filter((file) => file !== this.#probeFile);
  }

  /** Whether a type that was asked about could not be resolved. */
  get hasLostType(): boolean {
    return this.#reading?.hasLostType === true;
  }

  include(file: string): void {
    this.#roots.add(file);
    this.#isBehind ||= !this.#reading!.files.has(file);
  }

  /** Gives the name of its file. */
  setProbe(text: string): string {
    this.#isBehind ||= text !== this.#probe;
    this.#probe = text;
    return this.#probeFile;
  }

  /** A file's tree, if the program has it as it stands. */
  treeIfRead(file: string): SourceFile | undefined {
    const reading = this.#reading;
    return reading?.files.has(file) && isCurrent(NAME, reading.program) ? reading.treeOf(file) : undefined;
  }

  get reading(): Reading {
    return !this.#isBehind && isCurrent(NAME, this.#reading!.program) ? this.#reading! : atOnce(() => this.#read());
  }

  #read(): Reading {
    const config = this.config;
    const { kept } = this.project;
    // A rebuild in the same process has to see the disk as it is now.
    let changed =
      kept?.takeUntold() ?? (this.#reading && isCurrent(NAME, this.#reading.program) ? [] : ('all' as const));
    if (kept) kept.program = this;
    // Known beforehand, a workspace's other projects do not cost a second program.
    const mayHaveOthers = (): boolean =>
      (config.file !== undefined && this.project.mayHave(config.file, '"references"')) ||
      [...this.#roots].some((file) => this.#isOfOtherProject(file, config));
    if (!this.#reading && mayHaveOthers())
      this.#followOtherProjects(this.project.imports.reachableFrom(this.#roots), config);
    do {
      const program = this.#build(config, changed);
      this.#reading = new Reading(program, this.project, hasStrictNulls(config), this);
      changed = [];
    } while (this.#followOtherProjects(this.#reading.files, config));
    refuseUnseenImports(this.project, [...this.#reading.files].filter(isOwnSource));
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

  #build(config: Tsconfig, changed: ProgramRequest['changed']): Program {
    const { project } = this;
    const owners = [...this.#roots].filter(isOwnSource).map((file) => project.tsconfigs.ownerOf(file));
    const ambient = [...new Set([config, ...owners])].flatMap((owner) => ambientFilesOf(project, owner));
    const probes = this.#probe === undefined ? [] : [[this.#probeFile, this.#probe] as const];
    const files = new Map([...project.files.unsaved, ...probes]);
    const roots = [...new Set([...ambient, ...this.#roots, ...probes.map(([file]) => file)])].sort();
    const resolutions = [...this.#resolutions.values()];
    return programFor(NAME, { roots, options: readingOptions(config), resolutions, files, changed });
  }

  /**
   * In a workspace, each package's imports resolve by its own tsconfig, and lead to source rather than to what was
   * compiled from it, so that one class has one declaration. Gives whether that changes any import.
   */
  #followOtherProjects(files: ReadonlySet<string>, config: Tsconfig): boolean {
    const { resolver, tsconfigs, imports } = this.project;
    const own = [...files].filter((file) => isCode(file) && isOwnSource(file) && file !== this.#probeFile);
    if (!own.some((file) => this.#isOfOtherProject(file, config))) return false;

    const before = this.#resolutions.size;
    const isForeign = (file: string): boolean => tsconfigs.ownerOf(file) !== config;
    const unsurveyed = own.filter((file) => !this.#surveyed.has(file));
    for (const file of unsurveyed) this.#surveyed.add(file);
    const uses = unsurveyed.flatMap((file) => imports.specifiersIn(file).map((moduleName) => ({ file, moduleName })));
    inBatches(uses, ({ file, moduleName }) => {
      if (isPathSpecifier(moduleName) && !moduleName.startsWith('..') && !isForeign(file)) return;
      const verb = this.project.verbOf(file);
      const source = resolver.declaringFile(moduleName, file, verb) ?? resolver.resolve(moduleName, file, verb)?.module;
      if (source === undefined || !path.isAbsolute(source) || !isOwnSource(source)) return;
      const resolvedFileName = resolver.sourceOf(source);
      if (resolvedFileName === resolver.declaringFile(moduleName, file, verb, config)) return;
      const containingDirectory = path.dirname(file);
      const entry = { moduleName, containingDirectory, result: { resolvedFileName } };
      this.#resolutions.set(`${containingDirectory}\0${moduleName}`, entry);
    });
    return this.#resolutions.size > before;
  }

  #isOfOtherProject(file: string, config: Tsconfig): boolean {
    const { resolver, tsconfigs } = this.project;
    const isCompiled = isDeclarationFile(file) && isOwnSource(file) && resolver.sourceOf(file) !== file;
    return isCompiled || (isOwnSource(file) && tsconfigs.ownerOf(file) !== config);
  }
}

function isOwnSource(file: string): boolean {
  return !isInstalled(file) && !isKilnFile(file);
}
