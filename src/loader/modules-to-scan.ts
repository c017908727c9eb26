import path from 'node:path';
import type { ServiceDeclaration } from '../model/declarations.js';
import { displayPath } from '../support/fault-report.js';
import { fail } from '../support/fault.js';
import { isCode, isPathSpecifier } from '../support/file-kinds.js';
import { GENERATED_HEADER } from '../support/generated-file.js';
import { isMatch } from '../support/glob.js';
import type { FilePattern } from './file-pattern.js';
import type { LoadTarget } from './load-target.js';
import { locate } from './locate.js';

export type Scan = Extract<ServiceDeclaration, { kind: 'resource' }>;

const SKIPPED = ['**/*.{test,spec,gen,d}.*', '**/{__tests__,__mocks__,node_modules}/**'];

/** The files that a `resource` covers; or its own text, if that is the name of a package. */
export function modulesToScan(scan: Scan, directory: string, target: LoadTarget): string[] {
  const { resource, exclude } = scan;
  const { location } = scan.spec;
  const root = locate(resource, directory, location, target);
  if (root.kind === 'missing') {
    const site = isPathSpecifier(resource)
      ? undefined
      : target.reflection().loader.siteNamed({ reference: resource, location });
    if (site?.packageSpecifier !== undefined) {
      const folder = path.dirname(target.files.packageOf(site.module)?.file ?? site.module);
      target.registry.scans.push((module) => module.startsWith(folder + path.sep));
      return [resource];
    }
    const message = `Cannot scan "${resource}": there is nothing at ${displayPath(root.path, target.projectDir)}.`;
    fail(
      'FILE_NOT_FOUND',
      message,
      location,
      'A resource is relative to the file that names it, or is the name of a package.',
    );
  }
  const excluded = exclude.map((written) => locate(written, directory, location, target));
  // The matcher takes patterns from one folder, so find one that is above them all.
  let base = root.kind === 'file' ? path.dirname(root.path) : root.path;
  const rootFolder = base;
  for (const { path: other } of excluded) {
    while (path.relative(base, other).startsWith('..') && base !== path.dirname(base)) base = path.dirname(base);
  }
  const skipped = SKIPPED.map((pattern) => patternFrom(base, { kind: 'glob', path: rootFolder, pattern }));
  const ignore = [
    ...skipped,
    ...excluded.flatMap((each) => [patternFrom(base, each), `${patternFrom(base, each)}/**`]),
  ];
  const stem = patternFrom(base, root);
  // A glob may match folders too, as in `src/{mail,billing}`.
  const patterns =
    root.kind === 'file' ? [stem] : root.kind === 'glob' ? [stem, `${stem}/**/*`] : [path.posix.join(stem, '**/*')];
  for (const pattern of patterns) target.track({ kind: 'glob', base, pattern, exclude: ignore });

  const files = new Set(patterns.flatMap((pattern) => target.files.match(base, pattern, ignore)).sort());
  const isCompiledTwin = (file: string): boolean => /js$/.test(file) && files.has(file.replace(/js$/, 'ts'));
  const covers = (module: string): boolean =>
    patterns.some((pattern) => isMatch(path.relative(target.files.realPath(base), module), pattern, ignore));
  target.registry.scans.push(covers);
  return [...files].filter((file) => isCode(file) && !isCompiledTwin(file) && mayHoldServices(file, scan, target));
}

/** Spares the compiler the files that cannot hold one. */
function mayHoldServices(file: string, { factories, spec }: Scan, target: LoadTarget): boolean {
  const text = target.files.text(file) ?? fail('FILE_UNREADABLE', `The file "${file}" cannot be read.`, spec.location);
  // A dump is the build's output, though it may lie among its inputs.
  if (text.startsWith(GENERATED_HEADER)) return false;
  target.track({ kind: 'file', path: file });
  return /\bclass\b/.test(text) || (Boolean(factories?.length) && /\bexports?\b/.test(text));
}

function patternFrom(base: string, found: FilePattern): string {
  const { escapePath } = require('tinyglobby') as typeof import('tinyglobby');
  const prefix = escapePath(path.relative(base, found.path).replaceAll(path.sep, '/'));
  return found.kind === 'glob' ? [prefix, found.pattern].filter(Boolean).join('/') : prefix;
}
