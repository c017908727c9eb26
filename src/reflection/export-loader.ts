import fs from 'node:fs';
import path from 'node:path';
import { fail } from '../support/fault.js';
import type { SourceLocation } from '../support/source-location.js';
import { didYouMean } from '../runtime/suggest.js';
import { isPathSpecifier } from '../support/file-kinds.js';
import type { Importer } from './importer.js';
import { memo } from '../support/memo.js';
import { isObjectLike, type Exports } from './module-exports.js';
import type { Project } from './project.js';
import { parseReference, phpClassHint, type Reference } from './reference.js';
import type { ExportSite, LoadedExport } from './reflection.js';
import type { Resolved } from './resolver.js';
import type { Sites } from './sites.js';

const NAMES_LISTED = 10;

/** From `specifier#Export.member` to the value. */
export class ExportLoader {
  readonly #loaded = new Map<string, Map<string, LoadedExport>>();

  constructor(
    private readonly project: Project,
    private readonly importer: Importer,
    private readonly sites: Sites,
    private readonly isOnlyType: (reference: string, from: SourceLocation) => boolean,
  ) {}

  /** A module that holds only declarations counts, since its types can be named. */
  siteNamed(reference: string, from: SourceLocation): ExportSite | undefined {
    const { specifier, name, members } = parseReference(reference);
    const file = this.project.namingFile(from.file);
    const resolved = this.#resolve(specifier, from) ?? this.project.resolver.resolve(specifier, file, 'types');
    return resolved && { ...resolved, name, members };
  }

  #resolve(specifier: string, from: SourceLocation): Resolved | undefined {
    const file = this.project.namingFile(from.file);
    const verb = isPathSpecifier(specifier) ? 'import' : this.project.verbOf(file);
    const { resolver } = this.project;
    // Kiln can load either format, so a package that offers only the other one will do.
    return (
      resolver.resolve(specifier, file, verb) ??
      resolver.resolve(specifier, file, verb === 'import' ? 'require' : 'import')
    );
  }

  load(reference: string, from: SourceLocation): LoadedExport | Promise<LoadedExport> {
    return this.#loaded.get(from.file)?.get(reference) ?? this.#loadAnew(reference, from);
  }

  #loadAnew(reference: string, from: SourceLocation): LoadedExport | Promise<LoadedExport> {
    const parsed = parseReference(reference);
    const resolved = this.#resolve(parsed.specifier, from) ?? this.#moduleNotFound(parsed.specifier, from);
    const finish = (exports: Exports): LoadedExport => {
      const site: ExportSite = { ...resolved, name: parsed.name, members: parsed.members };
      const loaded = { value: this.#pick(exports, parsed, reference, from), site };
      this.sites.add(loaded.value, site, this.project.namingFile(from.file));
      memo(this.#loaded, from.file, () => new Map<string, LoadedExport>()).set(reference, loaded);
      return loaded;
    };
    const exports = this.importer.import(resolved.module, from);
    return exports instanceof Promise ? exports.then(finish) : finish(exports);
  }

  #pick(exports: Exports, { specifier, name, members }: Reference, reference: string, from: SourceLocation): unknown {
    if (!has(exports, name)) {
      if (this.isOnlyType(reference, from)) {
        const message = `"${name}" in "${specifier}" is only a type, which does not exist at run time.`;
        fail('EXPORT_NOT_FOUND', message, from, 'Name a class that implements it.');
      }
      const names = Object.keys(exports).filter((each) => each !== '__esModule');
      if (name !== 'default')
        fail('EXPORT_NOT_FOUND', `"${specifier}" has no export "${name}".`, from, choicesHint(name, names));
      const hint = names.length > 0 ? `Name an export after a "#", as in "${specifier}#${names[0]}".` : undefined;
      fail('EXPORT_NOT_FOUND', `"${specifier}" has no default export.`, from, hint);
    }
    let [value, trail] = [exports[name], name];
    for (const member of members) {
      if (!isObjectLike(value) || !has(value, member)) {
        const names = isObjectLike(value) ? Object.getOwnPropertyNames(value) : [];
        const own = names.filter((each) => typeof value !== 'function' || !/^(?:length|name|prototype)$/.test(each));
        const message = `"${trail}" in "${specifier}" has no member "${member}".`;
        fail('EXPORT_NOT_FOUND', message, from, choicesHint(member, own));
      }
      [value, trail] = [value[member], `${trail}.${member}`];
    }
    return value;
  }

  #moduleNotFound(specifier: string, from: SourceLocation): never {
    const phpHint = phpClassHint(specifier);
    if (phpHint) {
      const message = `"${specifier}" is a PHP class name, which says nothing of where a JavaScript class is.`;
      fail('MODULE_NOT_FOUND', message, from, phpHint);
    }
    return fail('MODULE_NOT_FOUND', `Cannot find the module "${specifier}".`, from, this.#moduleHint(specifier, from));
  }

  #moduleHint(specifier: string, from: SourceLocation): string {
    const slashed = specifier.replaceAll('\\', '/');
    if (slashed !== specifier && this.#resolve(slashed, from)) return `Use forward slashes: write "${slashed}".`;
    if (!isPathSpecifier(specifier)) {
      if (this.#resolve(`./${specifier}`, from)) return `A path starts with "./": write "./${specifier}".`;
      if (/^[A-Z]\w*$/.test(specifier)) return `A class is named with its module, as in "./file.ts#${specifier}".`;
      return 'Install the package, and check that it exports this path.';
    }
    const start = path.dirname(this.project.namingFile(from.file));
    const folder = specifier.slice(0, specifier.length - path.basename(specifier).length);
    const neighbours = namesIn(path.resolve(start, folder)).map((name) => folder + name);
    const spellings = neighbours.map((name) => (/js$/.test(specifier) ? name.replace(/ts$/, 'js') : name));
    return didYouMean(specifier, spellings) ?? 'A relative path starts at the folder of the file that names it.';
  }
}

/** Inherited static members count; what every object or function inherits does not. */
function has(holder: object, name: string): boolean {
  return Object.hasOwn(holder, name) || (name in holder && !(name in Function.prototype));
}

function choicesHint(name: string, names: readonly string[]): string | undefined {
  if (names.length === 0) return undefined;
  const listed = names.slice(0, NAMES_LISTED).join(', ') + (names.length > NAMES_LISTED ? ', …' : '.');
  return didYouMean(name, names) ?? `It has: ${listed}`;
}

function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder);
  } catch {
    return [];
  }
}
