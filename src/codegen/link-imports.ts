import { isBuiltin } from 'node:module';
import { exportPathOf, importedName, type Code, type CodeUse, type ExportSite } from '../model/code.js';
import type { Plan } from '../compiler/plan.js';
import { inBatches } from '../analysis/batches.js';
import { isImportable } from '../analysis/find-site.js';
import { isBundled } from '../analysis/tsconfig.js';
import { ImportPlanner, type ImportPlan, type ImportStyle } from './import-planner.js';
import type { Reflection } from '../execution/reflection.js';
import { fail, Faults, type Fault } from '../support/fault.js';
import { isInstalled } from '../support/file-kinds.js';
import { memo } from '../support/memo.js';
import type { SourceLocation } from '../support/source-location.js';
import { DeployedPackages, type FragileImport } from './deployed-packages.js';
import type { DumpOptions } from './dump-options.js';
import type { Linkage } from './imports.js';

const EXTENSIONS = ['js', 'ts', 'none'];

/**
 * Runs `emit` with the imports that lead from the dump `file` to the user's code. It may run more than once. An import
 * that a deployment could break is made only for code that the dump runs, and comes with a warning.
 */
export async function withImports<Emitted>(
  plan: Plan,
  file: string,
  reflection: Reflection,
  options: DumpOptions,
  warn: ((warning: Fault) => void) | undefined,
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
  const { project, loader, order, tracer } = reflection;
  const planner = new ImportPlanner(reflection);
  const plans = new Map<ImportStyle, Map<ExportSite, ImportPlan>>();
  const offered = new Map<ExportSite, ExportSite>();
  const untraced = new Map<Code, CodeUse & { isNeeded: boolean }>();
  const publicSiteOf = (site: ExportSite): ExportSite => memo(offered, site, () => loader.publicSiteOf(site, file));
  const planFor = (site: ExportSite, style: ImportStyle): ImportPlan =>
    memo(
      memo(plans, style, () => new Map()),
      site,
      () => planner.plan(publicSiteOf(site), file, style, importExtension),
    );
  const packages = new DeployedPackages(project, project.files.realPath(file));
  /** The code that the dump runs by a fragile import, and the code that it did without since it was not known to. */
  const [fragile, spared] = [new Map<Code, [FragileImport, SourceLocation]>(), new Set<Code>()];
  const fragileImportOf = (site: ExportSite, style: ImportStyle): FragileImport | undefined =>
    packages.fragile(publicSiteOf(site), planFor(site, style).specifier);
  const doesWithout = (code: Code): boolean => !fragile.has(code) && spared.add(code).has(code);
  const isCompiledToCommonJs = (): boolean =>
    project.files.statedFormat(file) !== 'esm' &&
    project.tsconfigs.nearestTo(file) !== undefined &&
    !isBundled(project.tsconfigs.ownerOf(file));
  const linkageFor = (style: ImportStyle): Linkage => ({
    style,
    isCommonJs: style === 'ts' && isCompiledToCommonJs(),
    typeSpecifier(site) {
      const { module, packageSpecifier } = publicSiteOf(site);
      if (!isInstalled(module)) return planFor(site, style === 'ts' ? style : 'types').specifier;
      const isThere =
        packageSpecifier !== undefined &&
        (isBuiltin(packageSpecifier) || isImportable(project, packageSpecifier, file));
      return isThere ? packageSpecifier : undefined;
    },
    idInPlaceOf({ code, site = code.site }) {
      const found = site && fragileImportOf(site, style);
      return found && doesWithout(code) ? importedName(found.name, exportPathOf(found.site)) : undefined;
    },
    locate(use, isNeeded) {
      const { code, site = code.site, location } = use;
      if (!site) {
        if (!untraced.get(code)?.isNeeded) untraced.set(code, { ...use, isNeeded });
        return undefined;
      }
      const found = fragileImportOf(site, style);
      if (found && isNeeded && !fragile.has(code)) fragile.set(code, [found, location]);
      // A type is worth no path into node_modules either.
      return found?.isByPath && isInstalled(site.module) && doesWithout(code) ? undefined : planFor(site, style);
    },
  });
  const prepare = (): void => {
    const sites = plan.services.flatMap(({ class: type, making }) => {
      const maker = making.kind === 'call' && making.callee.target.kind === 'code' ? making.callee.target.code : type;
      return maker?.site ?? maker?.code.site ?? [];
    });
    order.prepare(new Set(inBatches(sites, (site) => publicSiteOf(site).module)));
  };

  prepare();
  let emitted = emit(linkageFor);
  // Tracing is slow, so it is left until the code shows which values need it.
  if (untraced.size > 0) {
    await tracer.trace([...untraced.values()]);
    prepare();
    untraced.clear();
    emitted = emit(linkageFor);
  }
  if ([...spared].some((code) => fragile.has(code))) emitted = emit(linkageFor);

  const faults = new Faults();
  for (const code of untraced.values()) if (code.isNeeded) faults.add(notExported(code));
  faults.throwIfAny();
  const warnings = new Map<string, Fault | undefined>();
  for (const [found, location] of fragile.values())
    if (!warnings.get(found.name)) warnings.set(found.name, packages.warningOf(found, location));
  for (const warning of warnings.values()) if (warning) warn?.(warning);
  return emitted;
}

function notExported({ code, location, role, hint: ownHint }: CodeUse): Fault {
  const value = code.live?.value;
  if (code.kind !== 'object' || role) {
    const what =
      code.kind === 'object'
        ? 'object'
        : `${code.kind === 'class' ? 'class' : 'function'} ${code.name || '(anonymous)'}`;
    const hint = ownHint ?? 'Export it from a module that production can import.';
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
