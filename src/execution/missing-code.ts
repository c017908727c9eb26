import path from 'node:path';
import { phpClassHint, type Reference } from '../model/code-reference.js';
import { didYouMean } from '../runtime/suggest.js';
import { fail } from '../support/fault.js';
import { isPathSpecifier } from '../support/file-kinds.js';
import type { SourceLocation } from '../support/source-location.js';

const NAMES_LISTED = 10;

/** `found` is how many of the reference's names exist, and `choices` are those that could have come next. */
export function failMissingExport(
  { specifier, name, members }: Reference,
  found: number,
  choices: readonly string[],
  from: SourceLocation,
): never {
  const names = [name, ...members];
  if (found > 0) {
    const message = `"${names.slice(0, found).join('.')}" in "${specifier}" has no member "${names[found]}".`;
    fail('EXPORT_NOT_FOUND', message, from, choicesHint(names[found]!, choices));
  }
  if (name !== 'default')
    fail('EXPORT_NOT_FOUND', `"${specifier}" has no export "${name}".`, from, choicesHint(name, choices));
  const hint = choices.length > 0 ? `Name an export after a "#", as in "${specifier}#${choices[0]}".` : undefined;
  return fail('EXPORT_NOT_FOUND', `"${specifier}" has no default export.`, from, hint);
}

export function failOnlyType({ specifier, name }: Reference, from: SourceLocation): never {
  const message = `"${name}" in "${specifier}" is only a type, which does not exist at run time.`;
  return fail('EXPORT_NOT_FOUND', message, from, 'Name a class that implements it.');
}

/** `namesIn` lists a folder, given by a path from the file that names the module. */
export function failMissingModule(
  specifier: string,
  from: SourceLocation,
  namesIn: (folder: string) => string[],
  exists: (specifier: string) => boolean,
): never {
  const phpHint = phpClassHint(specifier);
  if (phpHint) {
    const message = `"${specifier}" is a PHP class name, which says nothing of where a JavaScript class is.`;
    fail('MODULE_NOT_FOUND', message, from, phpHint);
  }
  return fail(
    'MODULE_NOT_FOUND',
    `Cannot find the module "${specifier}".`,
    from,
    moduleHint(specifier, namesIn, exists),
  );
}

function moduleHint(
  specifier: string,
  namesIn: (folder: string) => string[],
  exists: (specifier: string) => boolean,
): string {
  const slashed = specifier.replaceAll('\\', '/');
  if (slashed !== specifier && exists(slashed)) return `Use forward slashes: write "${slashed}".`;
  if (!isPathSpecifier(specifier)) {
    if (exists(`./${specifier}`)) return `A path starts with "./": write "./${specifier}".`;
    if (/^[A-Z]\w*$/.test(specifier)) return `A class is named with its module, as in "./file.ts#${specifier}".`;
    return 'Install the package, and check that it exports this path.';
  }
  const folder = specifier.slice(0, specifier.length - path.basename(specifier).length);
  const neighbours = namesIn(folder).map((name) => folder + name);
  const spellings = neighbours.map((name) => (/js$/.test(specifier) ? name.replace(/ts$/, 'js') : name));
  return didYouMean(specifier, spellings) ?? 'A relative path starts at the folder of the file that names it.';
}

function choicesHint(name: string, names: readonly string[]): string | undefined {
  if (names.length === 0) return undefined;
  const listed = names.slice(0, NAMES_LISTED).join(', ') + (names.length > NAMES_LISTED ? ', …' : '.');
  return didYouMean(name, names) ?? `It has: ${listed}`;
}
