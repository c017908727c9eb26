import { inBatches } from '../analysis/batches.js';
import { guarded } from '../analysis/doubt.js';
import type { ScannedExport } from '../analysis/read-exports.js';
import type { ClassMarks } from '../execution/class-marks.js';
import type { Code, CodeUse } from '../model/code.js';
import type { ServiceSpec } from '../model/service-spec.js';
import { Faults } from '../support/fault.js';
import { isDeclarationFile } from '../support/file-kinds.js';
import type { LoadTarget } from './load-target.js';
import type { Scan } from './modules-to-scan.js';

/**
 * A definition for each exported class that a `resource` covers and that is not abstract, and for each exported function
 * whose name its `factories` match. Other files are not run.
 */
export async function scanServices(
  scan: Scan,
  modules: readonly string[],
  target: LoadTarget,
): Promise<Map<Code, ServiceSpec>> {
  const reflection = target.reflection();
  const { loader, marks } = reflection;
  const from = scan.spec.location;
  const faults = new Faults();
  const isFactory = matcherOf(scan.factories ?? []);
  const question = `scan for ${JSON.stringify(scan.factories)}`;
  const exports = inBatches(modules, (module) => {
    const site = loader.siteNamed({ reference: `${module}#default`, location: from });
    if (!site || isDeclarationFile(site.module)) return [];
    const { analysis } = reflection;
    const find = (): ScannedExport[] => analysis.keep(site, question, () => analysis.scan(site, isFactory));
    const found = faults.attempt(() => guarded({ file: site.module, line: 1, column: 1 }, find));
    return (found ?? []).map((each) => ({ ...each, named: { reference: `${module}#${each.name}`, location: from } }));
  }).flat();
  loader.prepare(exports.map(({ named }) => named));

  const loaded: (CodeUse & { isClass: boolean })[] = [];
  for (const { named, isClass, location } of exports) {
    try {
      const loading = loader.load(named);
      const { code } = loading instanceof Promise ? await loading : loading;
      if (code.kind !== 'object') loaded.push({ code, isClass, location });
    } catch (error) {
      faults.absorb(error);
    }
  }
  await marks.read(loaded.filter(({ isClass }) => isClass));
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

  const found = new Map<Code, ServiceSpec>();
  for (const { code: value, location, isClass } of loaded) {
    const code = { kind: 'given', value, location } as const;
    if (!isClass) found.set(value, { ...scan.spec, origin: 'scan', factory: { kind: 'function', code, location } });
    else if (isWanted(marks.of(value), target.environment))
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

function isWanted({ own }: ClassMarks, environment: string | undefined): boolean {
  if (own.some((mark) => mark.kind === 'exclude')) return false;
  const environments = own.flatMap((mark) => (mark.kind === 'when' ? mark.environments : []));
  return environments.length === 0 || (environment !== undefined && environments.includes(environment));
}
