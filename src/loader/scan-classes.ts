import path from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { ServiceDeclaration } from '../model/declarations.js';
import { displayPath } from '../support/fault-report.js';
import { fail, Faults } from '../support/fault.js';
import { isGeneratedFile } from '../support/generated-file.js';
import { matchFiles } from '../support/glob.js';
import { classMarks } from '../model/marks.js';
import type { ServiceSpec } from '../model/service-spec.js';
import type { SourceLocation } from '../support/source-location.js';
import { isCode } from '../support/file-kinds.js';
import type { Class } from '../runtime/service-id.js';
import type { FilePattern } from './file-pattern.js';
import type { LoadTarget } from './load-target.js';
import { locate } from './locate.js';

type Scan = Extract<ServiceDeclaration, { kind: 'resource' }>;
type Outcome = PromiseSettledResult<{ value: unknown; name: string; location: SourceLocation }>;

const FILES_PER_BATCH = 25;
const SKIPPED = ['**/*.{test,spec,gen,d}.*', '**/{__tests__,__mocks__,node_modules}/**'];

/** A definition for each exported, non-abstract class that a `resource` covers. Files with no class are not run. */
export async function scanClasses(scan: Scan, directory: string, target: LoadTarget): Promise<Map<Class, ServiceSpec>> {
  const faults = new Faults();
  const found = new Map<Class, ServiceSpec>();
  const files = sourceFiles(scan, directory, target);
  for (const outcome of await loadClasses(files, target, scan.spec.location, faults)) {
    if (outcome.status === 'rejected') faults.absorb(outcome.reason);
    else if (isWanted(outcome.value.value, outcome.value.name, target.environment)) {
      const { value, location } = outcome.value;
      found.set(value, { ...scan.spec, origin: 'scan', class: { kind: 'given', value, location } });
    }
  }
  faults.throwIfAny();
  return found;
}

/** Parses a batch of files while other threads compile the batches before it. Imports start in the files' order. */
async function loadClasses(
  files: readonly string[],
  target: LoadTarget,
  from: SourceLocation,
  faults: Faults,
): Promise<Outcome[]> {
  const reflection = target.reflection();
  const batches: Promise<Outcome[]>[] = [];
  let prepared: Promise<unknown> = Promise.resolve();
  for (let start = 0; start < files.length; start += FILES_PER_BATCH) {
    if (start > 0) await nextTurn();
    const preparing: unknown[] = [prepared];
    const loads = files.slice(start, start + FILES_PER_BATCH).flatMap((file) => {
      const classes = faults.attempt(() => reflection.classesIn(file)) ?? [];
      // A dump is the build's output, though it may lie among its inputs.
      if (classes.length > 0 || !isGeneratedFile(file)) target.track({ kind: 'file', path: file });
      if (classes.length > 0) preparing.push(reflection.prepare(file));
      return classes.map(({ name, location }) => async () => {
        const { value } = await reflection.load(`${file}#${name}`, from);
        return { value, name, location };
      });
    });
    prepared = Promise.all(preparing);
    batches.push(prepared.then(() => Promise.allSettled(loads.map((load) => load()))));
  }
  return (await Promise.all(batches)).flat();
}

function isWanted(type: unknown, exportName: string, environment: string | undefined): type is Class {
  const marks = classMarks(type, exportName);
  if (typeof type !== 'function' || marks.some((mark) => mark.kind === 'exclude')) return false;
  const environments = marks.flatMap((mark) => (mark.kind === 'when' ? mark.environments : []));
  return environments.length === 0 || (environment !== undefined && environments.includes(environment));
}

function sourceFiles({ resource, exclude, spec: { location } }: Scan, directory: string, target: LoadTarget): string[] {
  const root = locate(resource, directory, location, target);
  if (root.kind === 'missing') {
    const message = `Cannot scan "${resource}": there is nothing at ${displayPath(root.path, target.projectDir)}.`;
    fail('FILE_NOT_FOUND', message, location, 'A resource is relative to the file that names it.');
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

  const files = new Set(patterns.flatMap((pattern) => matchFiles(base, pattern, ignore)).sort());
  const isCompiledTwin = (file: string): boolean => /js$/.test(file) && files.has(file.replace(/js$/, 'ts'));
  return [...files].filter((file) => isCode(file) && !isCompiledTwin(file));
}

function patternFrom(base: string, found: FilePattern): string {
  const { escapePath } = require('tinyglobby') as typeof import('tinyglobby');
  const prefix = escapePath(path.relative(base, found.path).replaceAll(path.sep, '/'));
  return found.kind === 'glob' ? [prefix, found.pattern].filter(Boolean).join('/') : prefix;
}
