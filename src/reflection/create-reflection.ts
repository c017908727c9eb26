import path from 'node:path';
import { fail } from '../support/fault.js';
import type { SourceLocation } from '../support/source-location.js';
import { ClassTypes } from './class-types.js';
import { importConfig } from './config-importer.js';
import { ExportLoader } from './export-loader.js';
import { exportedClasses } from './exported-classes.js';
import { filesMissed, filesUsed } from './files-used.js';
import { ImportGraph } from './import-graph.js';
import { isProjectCode } from '../support/file-kinds.js';
import { ImportPlanner } from './import-planner.js';
import { Importer } from './importer.js';
import { publicSiteOf } from './package-entries.js';
import { Project } from './project.js';
import type { Reflection, ReflectionOptions } from './reflection.js';
import { Signatures } from './signatures.js';
import { Sites } from './sites.js';
import { Symbols } from './symbols.js';
import { Tracer } from './tracer.js';
import { TypeArguments } from './type-arguments.js';
import { typeNamed } from './type-named.js';
import { TypeReader } from './type-reader.js';
import { ValueDeclarations } from './value-declarations.js';

export function createReflection(options: ReflectionOptions): Reflection {
  const project = new Project(options.projectDir);
  const sites = new Sites();
  const importer = new Importer(project, options.importModule);
  const loader = new ExportLoader(
    project,
    importer,
    sites,
    (reference, from) => named(reference, from)?.hasValue === false,
  );
  const tracer = new Tracer(project, importer, sites);
  const symbols = new Symbols(project);
  const types = new TypeReader(symbols, project.dir);
  const declarations = new ValueDeclarations(project, symbols, sites, tracer);
  const classTypes = new ClassTypes(declarations, types);
  const typeArguments = new TypeArguments(types, classTypes);
  const signatures = new Signatures(declarations, types, classTypes);
  const planner = new ImportPlanner(
    project,
    sites,
    (module) => importer.exportsIfImported(module) ?? tracer.exportsSeen.get(module),
  );

  function existing(file: string, from: SourceLocation): string {
    const found = project.resolver.resolve(path.resolve(project.dir, file), project.namingFile(''), 'import');
    return found?.module ?? fail('MODULE_NOT_FOUND', `Cannot find the module "${file}".`, from);
  }

  function named(reference: string, from: SourceLocation): ReturnType<typeof typeNamed> {
    return typeNamed(symbols, types, reference, project.namingFile(from.file));
  }

  return {
    importFile: async (file, from) => importer.import(existing(file, from), from),
    importConfig: async (file, from) => importConfig(project, importer, existing(file, from), from),
    canResolve: (reference, from) => loader.siteNamed(reference, from) !== undefined,
    siteNamed: (reference, from) => loader.siteNamed(reference, from),
    load: (reference, from) => loader.load(reference, from),
    prepare: (file) => importer.prepare(project.disk.realFile(file) ?? file),
    classesIn: (file) => exportedClasses(project, project.disk.realFile(file) ?? file),
    trace: (given) => tracer.trace(given),
    siteOf: (value) => sites.of(value),
    publicSiteOf: (site, from) => publicSiteOf(project, importer, site, from),
    typeNamed: named,
    typesOf: (value) => classTypes.typesOf(value),
    supertypesOf: (key) => classTypes.supertypesOf(key),
    shapeOf: (key) => types.shapeOf(key),
    fit: (offered, wanted) => typeArguments.fit(offered, wanted),
    signatureOf: (value, member) => signatures.of(value, member),
    importPlan: (site, outFile, style) => planner.plan(site, outFile, style),
    isEsm: (file) => project.disk.statedFormat(path.resolve(project.dir, file)) === 'esm',
    filesUsed: (alsoFrom) => {
      const traced = Array.from(sites.origins.values(), (origin) => origin.file);
      return filesUsed(project, [...importer.modules, ...tracer.exportsSeen.keys(), ...traced, ...alsoFrom]);
    },
    filesRun: () => [...new ImportGraph(project).reachableFrom(importer.modules)].filter(isProjectCode),
    filesMissed: () => filesMissed(project),
    fileOf: (value) => {
      if (!sites.of(value)) tracer.traceNow(value);
      const file = sites.origins.get(value)?.file ?? sites.of(value)?.module;
      return file !== undefined && path.isAbsolute(file) ? file : undefined;
    },
  };
}
