import type { Code } from '../compiler/plan.js';
import { isClass } from '../model/code-identity.js';
import type { ExportSite, ImportPlan, ImportStyle, Reflection } from '../execution/reflection.js';
import { fail, Faults, type Fault } from '../support/fault.js';
import { memo } from '../support/memo.js';
import type { DumpOptions } from './dump-options.js';
import type { Linkage } from './imports.js';

const EXTENSIONS = ['js', 'ts', 'none'];

/** Runs `emit` with the imports that lead from the dump `file` to the user's code. It may run more than once. */
export async function withImports<Emitted>(
  file: string,
  reflection: Reflection,
  options: DumpOptions,
  emit: (linkageFor: (style: ImportStyle) => Linkage) => Emitted,
): Promise<Emitted> {
  const { importExtension } = options;
  if (importExtension !== undefined && !EXTENSIONS.includes(importExtension))
    fail(
      'INVALID_ARGUMENT',
      `"${importExtension}" is not an import extension.`,
      undefined,
      `Use one of: ${EXTENSIONS.join(', ')}.`,
    );
  const publicSites = new Map<ExportSite, ExportSite>();
  const untraced = new Map<unknown, Code & { isNeeded: boolean }>();
  const planFor = (site: ExportSite, style: ImportStyle): ImportPlan => {
    const offered = memo(publicSites, site, () => reflection.publicSiteOf(site, file) ?? site);
    return reflection.importPlan(offered, file, style, importExtension);
  };
  const linkageFor = (style: ImportStyle): Linkage => ({
    style,
    isCommonJs: style === 'ts' && reflection.isCompiledToCommonJs(file),
    typeSpecifier: (site) => planFor(site, style === 'ts' ? style : 'types').specifier,
    locate(code, isNeeded) {
      const { value, site = reflection.siteOf(value) } = code;
      if (site) return planFor(site, style);
      if (!untraced.get(value)?.isNeeded) untraced.set(value, { ...code, isNeeded });
      return undefined;
    },
  });

  const first = emit(linkageFor);
  if (untraced.size === 0) return first;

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
    const what = `${isClass(value) ? 'class' : 'function'} ${value.name || '(anonymous)'}`;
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
