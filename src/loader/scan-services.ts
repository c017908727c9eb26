import path from 'node:path';
import type { ScannedExport } from '../analysis/read-exports.js';
import type { ClassMarks } from '../execution/class-marks.js';
import type { ServiceSpec } from '../model/service-spec.js';
import type { ServiceId } from '../runtime/service-id.js';
import { fail, Faults } from '../support/fault.js';
import { GENERATED_HEADER } from '../support/generated-file.js';
import type { LoadTarget } from './load-target.js';
import { modulesToScan, type Scan } from './modules-to-scan.js';

/**
 * A definition for each exported class that a `resource` covers and that is not abstract, and for each exported function
 * whose name its `factories` match. Other files are not run.
 */
export async function scanServices(
  scan: Scan,
  directory: string,
  target: LoadTarget,
): Promise<Map<ServiceId, ServiceSpec>> {
  const reflection = target.reflection();
  const from = scan.spec.location;
  const faults = new Faults();
  const isFactory = matcherOf(scan.factories ?? []);
  const modules = modulesToScan(scan, directory, target).filter((module) => mayHoldServices(module, scan, target));
  for (const module of modules) reflection.siteNamed(`${module}#default`, from);

  const loaded: (ScannedExport & { value: ServiceId })[] = [];
  const exports = modules.map((module) => faults.attempt(() => reflection.scan(module, from, isFactory)) ?? []);
  for (const [at, module] of modules.entries()) {
    for (const exported of exports[at]!) {
      try {
        const { value } = await reflection.load(`${module}#${exported.name}`, from);
        if (typeof value === 'function') loaded.push({ ...exported, value: value });
      } catch (error) {
        faults.absorb(error);
      }
    }
  }
  await reflection.readMarks(
    new Map(loaded.filter(({ isClass }) => isClass).map(({ value, location }) => [value, location])),
  );
  faults.throwIfAny();
  if (scan.factories?.length && loaded.every(({ isClass }) => isClass)) {
    const message = `No exported function in "${scan.resource}" has a name that matches ${scan.factories.join(' or ')}.`;
    target.warn({
      code: 'INVALID_DEFINITION',
      message,
      location: from,
      hint: 'In a pattern, * stands for any characters.',
    });
  }

  const found = new Map<ServiceId, ServiceSpec>();
  for (const { value, location, isClass } of loaded) {
    const code = { kind: 'given', value, location } as const;
    if (!isClass) found.set(value, { ...scan.spec, origin: 'scan', factory: { kind: 'function', code, location } });
    else if (isWanted(reflection.marksOf(value), target.environment))
      found.set(value, { ...scan.spec, origin: 'scan', class: code });
  }
  return found;
}

function matcherOf(patterns: readonly string[]): (name: string) => boolean {
  const toSource = (pattern: string): string =>
    pattern
      .replace(/[\\^$.+()[\]|]/g, '\\$&')
      .replace(/\{(.*?)\}/g, (_, choices: string) => `(?:${choices.replaceAll(',', '|')})`)
      .replace(/(?<!\()\?/g, '.')
      .replace(/\*+/g, '.*')
      .replace(/[{}]/g, '\\$&');
  const matchers = patterns.map((pattern) => new RegExp(`^${toSource(pattern)}$`, 'u'));
  return (name) => matchers.some((matcher) => matcher.test(name));
}

/** Spares the compiler the files that cannot hold one. */
function mayHoldServices(module: string, { factories, spec }: Scan, target: LoadTarget): boolean {
  if (!path.isAbsolute(module)) return true;
  const text =
    target.files.text(module) ?? fail('FILE_UNREADABLE', `The file "${module}" cannot be read.`, spec.location);
  // A dump is the build's output, though it may lie among its inputs.
  if (text.startsWith(GENERATED_HEADER)) return false;
  target.track({ kind: 'file', path: module });
  return /\bclass\b/.test(text) || (Boolean(factories?.length) && /\bexports?\b/.test(text));
}

function isWanted({ own }: ClassMarks, environment: string | undefined): boolean {
  if (own.some((mark) => mark.kind === 'exclude')) return false;
  const environments = own.flatMap((mark) => (mark.kind === 'when' ? mark.environments : []));
  return environments.length === 0 || (environment !== undefined && environments.includes(environment));
}
