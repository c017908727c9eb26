import type { Code } from '../compiler/plan.js';
import type { ExportSite, ImportStyle, Reflection } from '../reflection/reflection.js';
import { Faults, type Fault } from '../support/fault.js';
import type { SourceLocation } from '../support/source-location.js';
import type { DumpOptions } from './dump-options.js';
import type { Linkage } from './imports.js';

/** Runs `emit` with the imports that lead from the dump `file` to the user's code. It may run more than once. */
export async function withImports<Emitted>(
  file: string,
  reflection: Reflection,
  _options: DumpOptions,
  emit: (linkageFor: (style: ImportStyle) => Linkage) => Emitted,
): Promise<Emitted> {
  const publicSites = new Map<ExportSite, ExportSite>();
  const untraced = new Map<unknown, Code & { isNeeded: boolean }>();
  const inPackages = new Map<ExportSite, SourceLocation>();
  const linkageFor = (style: ImportStyle): Linkage => ({
    style,
    typeSpecifier: (site) => reflection.importPlan(site, file, 'types').specifier,
    locate(code, isNeeded) {
      const { value, site = reflection.siteOf(value) } = code;
      if (site && site.packageSpecifier === undefined && site.module.includes('node_modules'))
        inPackages.set(site, code.location);
      if (site) return reflection.importPlan(publicSites.get(site) ?? site, file, style);
      if (!untraced.get(value)?.isNeeded) untraced.set(value, { ...code, isNeeded });
      return undefined;
    },
  });

  const first = emit(linkageFor);
  for (const [site, location] of inPackages) {
    const offered = await reflection.publicSiteOf(site, location);
    if (offered) publicSites.set(site, offered);
  }
  if (untraced.size === 0 && publicSites.size === 0) return first;

  // Tracing is slow, so it is left until the code shows which values need it.
  await reflection.trace(new Map([...untraced].map(([value, { location }]) => [value, location])));
  untraced.clear();
  const emitted = emit(linkageFor);
  const faults = new Faults();
  for (const code of untraced.values()) if (code.isNeeded) faults.add(notExported(code));
  faults.throwIfAny();
  return emitted;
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
