import path from 'node:path';
import type { Code, Plan } from '../compiler/plan.js';
import { fail, Faults, type Fault } from '../support/fault.js';
import type { SourceLocation } from '../support/source-location.js';
import type { ExportSite, ImportStyle, Reflection } from '../reflection/reflection.js';
import { emitDeclarations, emitModule } from './emit.js';
import type { Linkage } from './imports.js';

/** The files of a dump, by path. */
export async function render(plan: Plan, file: string, reflection: Reflection): Promise<Map<string, string>> {
  const style = styleOf(file, reflection);
  const publicSites = new Map<ExportSite, ExportSite>();
  const first = emitAll(plan, file, style, reflection, publicSites);
  for (const [site, location] of first.inPackages) {
    const offered = await reflection.publicSiteOf(site, location);
    if (offered) publicSites.set(site, offered);
  }
  if (first.untraced.size === 0 && publicSites.size === 0) return first.files;

  // Tracing is slow, so it is left until the code shows which values need it.
  await reflection.trace(new Map([...first.untraced].map(([value, { location }]) => [value, location])));
  const { files, untraced } = emitAll(plan, file, style, reflection, publicSites);
  const faults = new Faults();
  for (const code of untraced.values()) if (code.isNeeded) faults.add(notExported(code));
  faults.throwIfAny();
  return files;
}

export function assertDumpName(file: string): void {
  if (/(?<!\.d)\.[cm]?[jt]s$/.test(file)) return;
  fail(
    'INVALID_OUTPUT',
    `Cannot dump to "${path.basename(file)}".`,
    undefined,
    'Use a name that ends in .ts, .mjs, .cjs or .js.',
  );
}

function styleOf(file: string, reflection: Reflection): ImportStyle {
  if (file.endsWith('ts')) return 'ts';
  return file.endsWith('.mjs') || (file.endsWith('.js') && reflection.isEsm(file)) ? 'esm' : 'cjs';
}

interface Emitted {
  readonly files: Map<string, string>;
  readonly untraced: Map<unknown, Code & { isNeeded: boolean }>;
  /** The exports that a path into `node_modules` led to. */
  readonly inPackages: Map<ExportSite, SourceLocation>;
}

function emitAll(
  plan: Plan,
  file: string,
  style: ImportStyle,
  reflection: Reflection,
  publicSites: ReadonlyMap<ExportSite, ExportSite>,
): Emitted {
  const untraced: Emitted['untraced'] = new Map();
  const inPackages: Emitted['inPackages'] = new Map();
  const linkage = (wanted: ImportStyle): Linkage => ({
    style: wanted,
    typeSpecifier: (site) => reflection.importPlan(site, file, 'types').specifier,
    locate(code, isNeeded) {
      const { value, site = reflection.siteOf(value) } = code;
      if (site && site.packageSpecifier === undefined && site.module.includes('node_modules'))
        inPackages.set(site, code.location);
      if (site) return reflection.importPlan(publicSites.get(site) ?? site, file, wanted);
      if (!untraced.get(value)?.isNeeded) untraced.set(value, { ...code, isNeeded });
      return undefined;
    },
  });
  const files = new Map([[file, emitModule(plan, linkage(style))]]);
  if (style !== 'ts') files.set(file.replace(/\.([cm]?)js$/, '.d.$1ts'), emitDeclarations(plan, linkage('types')));
  return { files, untraced, inPackages };
}

function notExported({ value, location, role }: Code): Fault {
  if (typeof value === 'function') {
    const what = `${/^class\b/.test(Function.prototype.toString.call(value)) ? 'class' : 'function'} ${value.name || '(anonymous)'}`;
    const hint = 'Export it from a module that production can import.';
    return {
      code: 'NOT_EXPORTED',
      message: `The ${what}${role ? `, ${role},` : ''} cannot be dumped, because no module exports it.`,
      location,
      hint,
    };
  }
  const what =
    typeof value === 'symbol' ? 'A symbol' : `An instance of ${(value as object).constructor?.name ?? 'a class'}`;
  const hint =
    "Export it and name it, as in constant('./file.ts#name'); or make it a service, or a synthetic one that you provide.";
  return { code: 'NOT_EXPORTED', message: `${what} cannot be dumped.`, location, hint };
}
