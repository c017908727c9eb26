import { findSite } from '../analysis/find-site.js';
import type { Project } from '../analysis/project.js';
import {
  readTypeArgument,
  type WrittenName,
  type TypeArgumentProblem,
  type WrittenTypeArgument,
} from '../analysis/read-type-argument.js';
import { exportPathOf } from '../model/code.js';
import { fail } from '../support/fault.js';
import { isTypeScript } from '../support/file-kinds.js';
import type { SourceLocation } from '../support/source-location.js';
import { withView } from './compile-modules.js';
import { originalOf } from './original-source.js';

const USE_TEXT = "name the type in text, as in token<Mailer>('./mailer.js#Mailer')";

const PROBLEMS: Record<TypeArgumentProblem, readonly [code: string, problem: string, hint: string]> = {
  'no name': ['INVALID_ID', 'is not the name of a type', 'Export a type alias for it, and name that.'],
  'has arguments': [
    'INVALID_ID',
    'has type arguments, which an id cannot hold',
    'Export a type alias for it, and name that. To name the generic type itself, give "unknown", "never" or "any" for each.',
  ],
  'type parameter': [
    'INVALID_ID',
    'is a type parameter, which differs from call to call',
    'Call typeId() where the type is known, and pass its result to this function.',
  ],
  'not exported': ['NOT_EXPORTED', 'is not exported', 'Export it from the top level of a module.'],
  'not imported': [
    'INVALID_ID',
    'is not imported or declared by this file',
    'Import it. For a global type, export a type alias, and name that.',
  ],
};

/**
 * The code reference that a call of `typeId()` stands for, which means the same from any file. `location` is the call as
 * the host reports it, and `running` is the call before any source map.
 */
export function referenceAtCall(location: SourceLocation, running: SourceLocation = location): string {
  return withView((project) => {
    const argument = argumentAt(location, running, project);
    if (!('problem' in argument)) return referenceTo(argument, running.file, location, project);
    const [code, problem, hint] = PROBLEMS[argument.problem];
    return fail(code, `typeId() cannot name ${argument.text}, which ${problem}.`, location, hint);
  });
}

function argumentAt(location: SourceLocation, running: SourceLocation, { files }: Project): WrittenTypeArgument {
  const written = isTypeScript(running.file)
    ? { place: location, text: files.read(location.file) }
    : originalOf(running, files);
  if (written?.text === undefined || !isTypeScript(written.place.file)) {
    const message = 'typeId() reads its type argument from TypeScript source, and there is none for this call.';
    const hint = `Compile with "sourceMap" and "inlineSources", or ${USE_TEXT}.`;
    fail('INVALID_ID', message, location, hint);
  }
  // Node does not count a byte order mark.
  const argument = readTypeArgument(written.text.replace(/^\uFEFF/, ''), written.place);
  const hint = `Write typeId<Mailer>(). If it is written so, turn on source maps in what runs this file, or ${USE_TEXT}.`;
  return argument ?? fail('INVALID_ID', 'typeId() finds no type argument at this call.', location, hint);
}

/** Imports lead from the file that runs, so that compiled code names the declarations that are published with it. */
function referenceTo(named: WrittenName, from: string, location: SourceLocation, project: Project): string {
  const { specifier = from, names } = named;
  const site = findSite(project, `${specifier}#${names.join('.') || 'default'}`, from);
  if (!site) {
    const message = `Cannot find the module "${specifier}", from which the type of this typeId() is imported.`;
    fail('MODULE_NOT_FOUND', message, location, `Correct the import. In code that has been bundled, ${USE_TEXT}.`);
  }
  return `${site.packageSpecifier ?? site.module}#${exportPathOf(site)}`;
}
