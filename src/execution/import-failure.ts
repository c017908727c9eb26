import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { firstUserFrame } from '../support/call-site.js';
import { BuildError, messageOf, type Fault } from '../support/fault.js';
import type { SourceLocation } from '../support/source-location.js';
import { isGeneratedFile } from '../support/generated-file.js';
import { isInstalled, isProjectCode, isTypeScript } from '../support/file-kinds.js';
import { explainCompilerError } from '../analysis/compiler-failure.js';
import type { Project } from '../analysis/project.js';
import { StalledImport } from './stalled-imports.js';

const STALLED_HINT =
  'A file that awaits the build cannot be imported by it. Exclude it from the scan, and keep services out of it and of the files that import it.';
const DUMP_HINT =
  'If this is the generated container, the build cannot depend on it. Use "import type", or take a Container as a constructor parameter, or exclude the importing file from the scan.';

const READING_HINT =
  'Reading the services, in place of importing them, avoids this when dumping: pass --no-import-services, or { importServices: false }.';
const MOST_SERVICES_NAMED = 8;

/** Reports what imports threw: once for each cause, at the place in the user's code that is to blame. */
export class ImportFailures {
  readonly #byCause = new Map<string, { readonly fault: Fault; readonly services: Set<string> }>();

  /** `canRead`: the build imports services that it could have read. */
  constructor(
    private readonly project: Project,
    private readonly canRead: boolean,
  ) {}

  /** `service` is what the file was imported for, unless it is config. */
  report(file: string, thrown: unknown, from: SourceLocation, service: string | undefined): BuildError {
    const { project, canRead } = this;
    const cause = explainCompilerError(thrown);
    if (cause instanceof BuildError) return cause;
    const reason = messageOf(cause).split('\nRequire stack:')[0]!;
    const files = project.files.realFile(file) ? project.imports.reachableFrom([file]) : new Set<string>();
    const place = placeOf(project, files, cause);
    // A package that throws as it loads is one cause, however many files import it.
    const thrownAt = firstUserFrame(cause, () => true);
    const origin = thrownAt && isInstalled(thrownAt.file) && !reason.startsWith('Cannot find') ? thrownAt : place;
    const key = [origin?.file ?? file, origin?.line, origin?.column, reason].join('\0');
    if (!this.#byCause.has(key)) {
      const name = path.isAbsolute(file) ? path.relative(project.dir, file).replaceAll('\\', '/') : file;
      const cure =
        cause instanceof StalledImport ? STALLED_HINT : isAboutDump(reason, place) ? DUMP_HINT : hintFor(reason);
      const services = new Set<string>();
      const fault = {
        code: 'IMPORT_FAILED',
        message: `Importing "${name}" failed: ${reason}`,
        location: place ?? from,
        cause,
        // Read when the build reports it, by which time all that it stops are known.
        get hint(): string | undefined {
          const lines = [cure, services.size > 0 && affected(services), services.size > 0 && canRead && READING_HINT];
          return lines.filter(Boolean).join('\n') || undefined;
        },
      };
      this.#byCause.set(key, { fault, services });
    }
    const { fault, services } = this.#byCause.get(key)!;
    if (service !== undefined) services.add(service);
    return new BuildError([fault]);
  }
}

function affected(services: ReadonlySet<string>): string {
  const named = [...services].slice(0, MOST_SERVICES_NAMED).join(', ');
  return `It affects ${named}${services.size > MOST_SERVICES_NAMED ? ` and ${services.size - MOST_SERVICES_NAMED} more` : ''}.`;
}

/** A dump that is not there yet, or one that still names code which is gone. */
function isAboutDump(reason: string, place: SourceLocation | undefined): boolean {
  const isMissing = /^Cannot find module '[^\n]*?(?:\.gen|container)(?:\.[cm]?[jt]s)?'/.test(reason);
  return isMissing || (place !== undefined && isGeneratedFile(place.file));
}

function placeOf(project: Project, files: ReadonlySet<string>, cause: unknown): SourceLocation | undefined {
  const isReal = (place: SourceLocation | undefined): boolean =>
    place !== undefined && files.has(place.file) && isProjectCode(place.file);
  const frame = [headerOf(cause), firstUserFrame(cause, (file) => files.has(file) && !isInstalled(file))].find(isReal);
  const { name, message } = Object(cause) as Partial<Error>;
  // Node gives no place for an import that it cannot find or load, nor for a syntax error in an ES module.
  const blamed = importBlamed(project, files, String(message), headerOf(cause) ?? firstUserFrame(cause));
  if (blamed && (!frame || /^(?:Cannot find|No such|Only URLs|Unknown file)/.test(String(message)))) return blamed;
  if (frame || name !== 'SyntaxError') return frame;
  const { syntaxErrorIn } = require('../analysis/syntax.js') as typeof import('../analysis/syntax.js');
  for (const file of [...files].filter(isProjectCode)) {
    const place = syntaxErrorIn(file, project.files.text(file) ?? '');
    if (place) return place;
  }
  return undefined;
}

/** The project's import of what a message names, or of the package or asset in which `thrownAt` lies. */
function importBlamed(
  project: Project,
  files: ReadonlySet<string>,
  message: string,
  thrownAt: SourceLocation | undefined,
): SourceLocation | undefined {
  const scheme = /Received protocol '(\w+:)'/.exec(message)?.[1];
  const missing =
    /^(?:Cannot find (?:module|package) '|No such built-in module: |Unknown file extension ".*" for )([^'\n]+)/.exec(
      message,
    )?.[1];
  const stem = (name: string): string => path.basename(name).replace(/[?#].*/, '');
  const importer = / imported from (.+)|\nRequire stack:\n- (.+)/.exec(message)?.slice(1).find(Boolean);
  for (const file of importer !== undefined && files.has(importer) ? [importer] : [...files].filter(isProjectCode)) {
    const place = project.imports.placeOfImport(file, (specifier) => {
      if (scheme !== undefined) return specifier.startsWith(scheme);
      if (missing !== undefined && stem(specifier) === stem(missing)) return true;
      const module = project.resolver.resolve(specifier, file, project.verbOf(file))?.module;
      const at = importer ?? thrownAt?.file;
      if (module === undefined || at === undefined || isProjectCode(module)) return false;
      return module === at || (isInstalled(module) && project.files.packageOf(module) === project.files.packageOf(at));
    });
    if (place) return place;
  }
  return undefined;
}

/** Node opens the stack of some errors with the place, the line and a caret. */
function headerOf(cause: unknown): SourceLocation | undefined {
  const match = /^(.+):(\d+)\n.*\n([ \t]*)\^/.exec(String((cause as Error | undefined)?.stack));
  if (!match) return undefined;
  const file = match[1]!.startsWith('file:') ? fileURLToPath(match[1]!) : match[1]!;
  return !isTypeScript(file) ? { file, line: Number(match[2]), column: match[3]!.length + 1 } : undefined;
}

function hintFor(reason: string): string | undefined {
  if (/^Cannot find (?:module|package) 'kiln-di'/.test(reason))
    return 'A linked package looks for modules from its own folder. Install kiln-di there too, or install the package from a tarball.';
  if (/await is only valid|top.level await/i.test(reason))
    return 'Top-level await needs an ES module: name the file .mts or .mjs, or set "type": "module" in package.json.';
  if (/^Cannot access '.+' before initialization|^Class extends value undefined/.test(reason))
    return 'If files import one another in a cycle, break it: use "import type", or move the base class to a file of its own.';
  if (reason.includes('does not provide an export named'))
    return 'If that name is a type, write "import type" or "export type".';
  return undefined;
}
