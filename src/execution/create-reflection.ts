import path from 'node:path';
import { LOOSE_DECLARATIONS } from '../analysis/ambient-files.js';
import { NotConstant } from '../analysis/constant-values.js';
import { LoadOrder } from '../analysis/load-order.js';
import { Project } from '../analysis/project.js';
import { isBundled } from '../analysis/tsconfig.js';
import { isClass, isStandIn } from '../model/code-identity.js';
import { fail } from '../support/fault.js';
import { isDeclarationFile, isInstalled, isKilnFile, isProjectCode } from '../support/file-kinds.js';
import type { Resource } from '../support/resource.js';
import type { SourceLocation } from '../support/source-location.js';
import { MarkReader } from './class-marks.js';
import { CodeFacts } from './code-facts.js';
import { importConfig } from './config-importer.js';
import { ExportLoader } from './export-loader.js';
import { filesMissed, filesUsed } from './files-used.js';
import { ImportPlanner } from './import-planner.js';
import { Importer } from './importer.js';
import { publicSiteOf } from './package-entries.js';
import { settled } from './pending.js';
import type { Reflection, ReflectionOptions } from './reflection.js';
import { ranFromOlderText } from './run-texts.js';
import { RunningModules } from './running-modules.js';
import { ScriptLocator } from './script-locator.js';
import { Sites } from './sites.js';
import { StandIns } from './stand-ins.js';
import { Tracer } from './tracer.js';

export function createReflection(options: ReflectionOptions): Reflection {
  const { importServices = true, hasCaller = true } = options;
  const project = new Project(options.projectDir, options.files);
  const sites = new Sites();
  const scripts = new ScriptLocator();
  const facts = new CodeFacts(project, sites);
  const order = new LoadOrder(project, (files) => facts.analysis.loadingOf(files));
  const importer = new Importer(project, options.importModule, importServices);
  const running = new RunningModules(project, importer, scripts);
  const loader = new ExportLoader(project, importer, sites, facts, order);
  const tracer = new Tracer(project, importer, sites, scripts, running, (file, value) =>
    facts.analysis.exportNameOf({ file, name: value.name, isClass: isClass(value) }),
  );
  const planner = new ImportPlanner(
    project,
    sites,
    order,
    (module) => importer.exportsIfImported(module) ?? tracer.exportsSeen.get(module),
  );
  const standIns = new StandIns(project, facts, loader, runningNow);
  const marks = new MarkReader({
    facts,
    exportNameOf: (type) => sites.of(type)?.name,
    trace: (given) => tracer.trace(given),
    load: async (reference, from) => loader.load(reference, from),
    importFor: (value, reason) => standIns.importFor(value, reason),
  });
  facts.traceNow = (value) => tracer.traceNow(value);
  if (!importServices) loader.read = (site, parsed, from) => standIns.load(site, parsed, from);

  /** Listing the engine's scripts is slow, so it is done again only once the build has run more of them. */
  let listedAt = hasCaller ? -1 : 0;
  function runningNow(): RunningModules | undefined {
    if (listedAt !== importer.count) scripts.loadedFiles();
    listedAt = importer.count;
    return hasCaller || listedAt > 0 ? running : undefined;
  }

  function existing(file: string, from: SourceLocation): string {
    const named = project.files.realFile(path.resolve(project.dir, file));
    const found =
      named ?? project.resolver.resolve(path.resolve(project.dir, file), project.namingFile(''), 'import')?.module;
    return found ?? fail('MODULE_NOT_FOUND', `Cannot find the module "${file}".`, from);
  }

  function filesRun(): string[] {
    return [...project.imports.reachableFrom([...importer.modules, ...tracer.exportsSeen.keys()])].filter(
      isProjectCode,
    );
  }

  async function staticResultOf(type: unknown, method: string): Promise<{ value: unknown } | undefined> {
    if (!isStandIn(type)) {
      const owner = Object(type) as Record<string, (() => unknown) | undefined>;
      return typeof owner[method] === 'function' ? { value: owner[method]() } : undefined;
    }
    try {
      return facts.ask({ value: type }, (analysis, target) => analysis.staticResultOf(target, method));
    } catch (error) {
      if (!(error instanceof NotConstant)) throw error;
      return staticResultOf((await standIns.importFor(type, error))[0], method);
    }
  }

  return {
    importFile: async (file, from) => importer.import(existing(file, from), from),
    importConfig: async (file, from) => importConfig(project, importer, existing(file, from), from),
    canResolve: (reference, from) => loader.siteNamed(reference, from) !== undefined,
    siteNamed: (reference, from) => loader.siteNamed(reference, from),
    load: (reference, from) => loader.load(reference, from),
    scan(specifier, from, isFactory = () => false) {
      const site = loader.siteNamed(`${specifier}#default`, from);
      return site && !isDeclarationFile(site.module) ? facts.analysis.scan(facts.targetAt(site), isFactory) : [];
    },
    importFor: (value, reason) => standIns.importFor(value, reason),
    importSite: async (site, from) =>
      settled(loader.import(site, { ...site, specifier: site.packageSpecifier ?? site.module }, from)),
    identify: <T>(value: T, isTraced?: boolean) => standIns.identify(value, isTraced) as T,
    trace: (given) => tracer.trace(given),
    siteOf: (value) => sites.of(value),
    fileOf(value) {
      if (!sites.of(value)) tracer.traceNow(value);
      const file = sites.origins.get(value)?.file ?? sites.of(value)?.module;
      return file !== undefined && path.isAbsolute(file) ? file : undefined;
    },
    importNotes: () => standIns.notes,

    mayDeclareTypes: (code) => facts.mayDeclareTypes(code),
    mayHideConstructor: (type) =>
      /\b(?:private|protected)\s+constructor\b/.test(project.files.text(sites.of(type)?.module ?? '') ?? ''),
    preload: (codes) => facts.analysis.preload(codes.flatMap((code) => facts.targetsOf(code))),
    typeNamed(reference, from) {
      const site = loader.siteNamed(reference, from);
      return site && facts.analysis.typeNamed(facts.targetAt(site));
    },
    mayBeOnlyType(reference, from) {
      const site = loader.siteNamed(reference, from);
      return site !== undefined && facts.mayBeOnlyType(site);
    },
    namesType(reference, from, key) {
      const site = loader.findSite(reference, from);
      return site !== undefined && facts.analysis.namesType({ site, from: project.namingFile(from.file) }, key);
    },
    typeOfKey: (key) => facts.analysis.typeOfKey(key),
    instanceOf: (value) => facts.instanceOf(value),
    typeOf: (code) => facts.ask(code, (analysis, target) => analysis.typeOf(target)),
    signatureOf: (value, member, site) => facts.signatureOf({ value, site }, member),
    methodOf: (instance, name) => facts.analysis.methodOf(instance, name),
    spell: (code) => facts.ask(code, (analysis, target) => analysis.spell(target)),
    probe: (source) => facts.analysis.probe(source),
    readMarks: (classes) => marks.read(classes),
    marksOf: (type) => marks.of(type),
    staticResultOf,

    importPlan: (site, outFile, style, extension) => planner.plan(site, outFile, style, extension),
    publicSiteOf: (site, outFile) =>
      publicSiteOf(project, site, path.resolve(project.dir, outFile), () => facts.analysis),
    isEsm: (file) => project.files.statedFormat(path.resolve(project.dir, file)) === 'esm',
    isCompiledToCommonJs: (file) =>
      project.files.statedFormat(file) !== 'esm' &&
      project.tsconfigs.nearestTo(file) !== undefined &&
      !isBundled(project.tsconfigs.ownerOf(file)),
    filesUsed(alsoFrom) {
      const program = facts.analysisIfUsed?.program;
      const own = [...(program?.files ?? [])].filter((file) => !isInstalled(file) && !isKilnFile(file));
      const traced = Array.from(sites.origins.values(), (origin) => origin.file);
      const modules = [...importer.modules, ...tracer.exportsSeen.keys(), ...sites.modules, ...traced, ...alsoFrom];
      return filesUsed(project, [...modules, ...own, ...(program?.touched ?? [])], () => scripts.loadedFiles());
    },
    surroundings() {
      const resources: Resource[] = filesMissed(project).map((file) => ({ kind: 'absence', path: file }));
      for (const link of project.files.links) resources.push({ kind: 'link', path: link });
      // A declaration that is missing may come in a file of any name.
      if (facts.analysisIfUsed?.program.hasLostType)
        resources.push({ kind: 'glob', base: project.dir, ...LOOSE_DECLARATIONS });
      return resources;
    },
    filesRun,
    filesOutdated: () => (options.importModule ? [] : ranFromOlderText(project, filesRun(), scripts)),
  };
}
