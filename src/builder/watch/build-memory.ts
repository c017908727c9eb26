import type { SourceFile } from 'typescript/ast';
import { KeptFacts } from '../../analysis/kept-facts.js';
import { isDeclarationFile, isInstalled, isProjectCode, isTypeScript } from '../../support/file-kinds.js';
import { Files } from '../../support/files.js';
import { mayBeAmbient } from '../../support/may-be-ambient.js';
import { lasting } from '../lasting-files.js';

/** Decides how much of the earlier builds of a process still holds. When in doubt, nothing does. */
export class BuildMemory {
  #kept = freshFacts();
  /** The files of the program as the last build left it. Missing if the next build starts from nothing. */
  #programFiles: ReadonlySet<string> | undefined;
  #listed: string | undefined;
  /** The files that have been edited since the last build, but in no way that matters. */
  readonly #idle = new Set<string>();

  /** Whether the inputs that were last listed are still all. */
  get hasReadNothingNew(): boolean {
    return this.#listed === this.#extentOfReading();
  }

  noteInputsListed(): void {
    this.#listed = this.#extentOfReading();
  }

  #extentOfReading(): string {
    const { files, program } = this.#kept;
    return [
      files.used.size,
      files.missed.size,
      files.links.size,
      lasting.declared!.size,
      program?.hasLostType,
      program?.project.modules.size,
    ].join();
  }

  forgetAll(): void {
    this.#listed = undefined;
    this.#kept = freshFacts(this.#kept.files.unsaved);
    this.#programFiles = undefined;
  }

  setUnsaved(texts: ReadonlyMap<string, string>): void {
    const { unsaved } = this.#kept.files;
    unsaved.clear();
    for (const [file, text] of texts) unsaved.set(file, text);
  }

  /** Gives whether a build could come out differently. `written` are the files that the last build's own dump changed. */
  takeChanges(changed: readonly string[], written: readonly string[]): boolean {
    const { files } = this.#kept;
    // No fact comes from a config file, and arguments are kept only for the same definitions.
    const isEditedConfig = (file: string): boolean =>
      /(?<!lock)\.(?:ya?ml|xml)$/.test(file) &&
      !isInstalled(file) &&
      !files.used.has(file) &&
      !files.missed.has(file) &&
      files.kindOf(file) === 'file';
    const others = changed.filter((file) => !isEditedConfig(file));
    const mayDiffer = this.#takeEdits(others, written);
    if (others.length < changed.length) this.#listed = undefined;
    return mayDiffer || others.length < changed.length;
  }

  #takeEdits(changed: readonly string[], written: readonly string[]): boolean {
    const { program, files } = this.#kept;
    const inProgram = this.#programFiles;
    // A scan has looked at the first line of a dump, and no further.
    const isRead = (file: string): boolean => inProgram!.has(file) || files.missed.has(file);
    const edited = program && inProgram && [...new Set([...changed, ...written.filter(isRead)])];
    const texts = new Map(
      edited?.map((file) => [file, inProgram!.has(file) && isSource(file) ? files.read(file) : undefined]),
    );
    if (!edited || [...texts.values()].includes(undefined)) return (this.forgetAll(), true);

    const { affectedBy, importedByPackages, typesImportedBy } =
      require('../../analysis/affected-files.js') as typeof import('../../analysis/affected-files.js');
    const { isIdleEdit } = require('../../analysis/idle-edits.js') as typeof import('../../analysis/idle-edits.js');
    const { project } = program;
    const affected = affectedBy(edited, project, inProgram);
    const isKnown = (file: string): boolean => inProgram.has(file);
    const staysWithin = (file: string): boolean =>
      !mayBeAmbient(file, texts.get(file)) && typesImportedBy(project, file, texts.get(file)).every(isKnown);
    // What an ambient file imports reaches every file, and so may what a package imports.
    const ofPackages = (this.#kept.importedByPackages ??= new Set(importedByPackages(project, inProgram)));
    const reachesAll = (file: string): boolean =>
      ofPackages.has(file) || (isTypeScript(file) && mayBeAmbient(file, files.text(file)));
    if (!edited.every(staysWithin) || [...affected].some(reachesAll)) return (this.forgetAll(), true);

    // The compiler and Kiln each read a file, and an edit may have come between the two.
    const wasSeenAlike = (file: string, tree: SourceFile): boolean =>
      this.#idle.has(file) || files.text(file) === tree.text;
    const isIdle = changed.every((file) => {
      const tree = lasting.declared!.has(file) ? undefined : program.treeIfRead(file);
      return tree && wasSeenAlike(file, tree) && isIdleEdit(project, file, tree, texts.get(file)!);
    });
    this.#kept.forget(edited, affected);
    if (isIdle) for (const file of changed) this.#idle.add(file);
    return !isIdle;
  }

  /**
   * Ends a build, and gives whether what it was given held. A file that has joined or left the program may declare globals,
   * and which of two copies of a package is met first decides the keys of both.
   */
  endBuild(): boolean {
    const { program, packageKeys, files } = this.#kept;
    const [before, after] = [this.#programFiles, new Set(program?.files)];
    const hasTwoCopies = [...packageKeys.values()].some((key) => /[^/]@[^/#]+#/.test(key));
    const isSame = before?.size === after.size && [...after].every((file) => before.has(file));
    // The compiler knows such a file by one path, and its importers' facts by another.
    const hasLink = [...after].some((file) => isProjectCode(file) && files.realFile(file) !== file);
    this.#programFiles = hasTwoCopies || hasLink ? undefined : after;
    this.#idle.clear();
    return !before || (isSame && !hasTwoCopies);
  }
}

function freshFacts(unsaved?: ReadonlyMap<string, string>): KeptFacts {
  lasting.declared = new Set();
  return new KeptFacts((lasting.files = new Files(unsaved)));
}

function isSource(file: string): boolean {
  return isProjectCode(file) && isTypeScript(file) && !isDeclarationFile(file);
}
