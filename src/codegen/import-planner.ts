import path from 'node:path';
import { importExtensionOf, type ImportExtension } from './import-extension.js';
import { installedNameOf } from '../analysis/package-entries.js';
import type { Project } from '../analysis/project.js';
import { packageNameOf } from '../analysis/resolver.js';
import { isBundled } from '../analysis/tsconfig.js';
import { GLOBAL_MODULE, type ExportSite } from '../model/code.js';
import { fail } from '../support/fault.js';
import {
  isCode,
  isDeclarationFile,
  isHostModule,
  isInstalled,
  isProjectCode,
  isTypeScript,
} from '../support/file-kinds.js';
import { memo } from '../support/memo.js';
import { compiledName, relativeSpecifier } from '../support/relative-specifier.js';
import { defaultIsWhole, type Exports } from '../execution/module-exports.js';
import type { Reflection } from '../execution/reflection.js';

export interface ImportPlan {
  /** Empty for a global, which needs no import. */
  readonly specifier: string;
  /** The export to import, or `*` for the whole of `require()`'s result. */
  readonly name: string;
  /** The properties to follow from there. */
  readonly members: readonly string[];
  /** Whether an `import` of it needs `with { type: 'json' }`. */
  readonly json?: boolean;
  /** Specifiers to import first, in order: the module reaches an import cycle that loads only when entered there. */
  readonly after?: readonly string[];
}

/** `ts` and `types` (a declaration file) are read by tsc; `esm` and `cjs` are run as they are. */
export type ImportStyle = 'ts' | 'types' | 'esm' | 'cjs';

interface Output {
  readonly file: string;
  readonly style: ImportStyle;
  /** Whether the generated code runs as an ES module. */
  readonly isEsm: boolean;
  /** Whether its specifiers are read as URLs. */
  readonly asUrl: boolean;
  /** Whether tsc checks it as an ES module that Node will run, as against one for a bundler. */
  readonly isTypedAsNode?: boolean;
  /** How it ends the path of a TypeScript file. */
  readonly extension: ImportExtension;
}

/** Works out how a generated file imports an export. */
export class ImportPlanner {
  private readonly project: Project;
  readonly #outputs = new Map<string, Output>();

  constructor(private readonly reflection: Reflection) {
    this.project = reflection.project;
  }

  plan(site: ExportSite, outFile: string, style: ImportStyle, extension?: ImportExtension): ImportPlan {
    const { module, name, members } = site;
    if (module === GLOBAL_MODULE) return { specifier: '', name, members };
    if (isHostModule(module))
      return { specifier: module, name: style === 'cjs' && name === 'default' ? '*' : name, members };

    const target = memo(this.#outputs, `${style} ${extension} ${outFile}`, () =>
      this.#outputOf(outFile, style, extension),
    );
    const reached = this.#throughPackage(site, target);
    const specifier = reached === undefined ? this.#relative(module, target) : site.packageSpecifier!;
    const entries = reached === undefined && style !== 'types' ? this.reflection.order.entriesFor(module) : [];
    const after = entries.length > 0 && { after: entries.map((entry) => this.#relative(entry, target)) };
    return { specifier, ...this.#access(site, reached ?? module, target), ...after };
  }

  #outputOf(outFile: string, style: ImportStyle, given: ImportExtension | undefined): Output {
    const { files, dir, tsconfigs } = this.project;
    const file = files.realPath(path.resolve(dir, outFile));
    const isEsm = style === 'esm' || (style !== 'cjs' && files.statedFormat(file) === 'esm');
    if (style === 'esm' || style === 'cjs') return { file, style, isEsm, asUrl: isEsm, extension: given ?? 'ts' };
    // tsc and bundlers read a specifier as a path, but it is Node that has to run the file.
    const isTypedAsNode = isEsm && (tsconfigs.nearestTo(file) === undefined || !isBundled(tsconfigs.ownerOf(file)));
    const extension = style === 'types' ? 'js' : (given ?? importExtensionOf(this.project, file, this.project.modules));
    return { file, style, isEsm, isTypedAsNode, asUrl: style === 'ts' && isTypedAsNode, extension };
  }

  /** The module that the package specifier gives the generated file, if that is the right one. */
  #throughPackage(site: ExportSite, target: Output): string | undefined {
    const { resolver, files } = this.project;
    if (site.packageSpecifier === undefined || resolver.needsNodePath(site.packageSpecifier, target.file))
      return undefined;
    const [asImport, asRequire] = (['import', 'require'] as const).map((verb) => {
      const resolved = resolver.resolve(site.packageSpecifier!, target.file, verb);
      return resolved?.packageSpecifier === undefined ? undefined : resolved.module;
    });
    const [own, other] = target.isEsm ? [asImport, asRequire] : [asRequire, asImport];
    if (own === site.module) return target.style === 'esm' && this.#lacksExtension(site) ? undefined : own;
    const isAsNamed = target.style === 'ts' || target.style === 'types';
    // A workspace package that is not built yet was read from its source.
    if (other !== site.module)
      return isTypeScript(site.module) && this.#isLinked(site, target) ? site.module : undefined;
    // It is the other build of a dual package. TypeScript may yet be compiled to either format.
    if (isAsNamed) return own ?? other;
    if (own === undefined || this.#isWrapped(site, asImport!, asRequire!)) return own;
    // A YAML or XML file has no format of its own, so the build that counts is the one that the services import.
    const namedIn = site.from;
    const isNamedInData = namedIn !== undefined && !isCode(namedIn) && files.statedFormat(namedIn) !== 'esm';
    return isNamedInData && !this.#isImportedByServices(site.module, own) ? own : undefined;
  }

  #isLinked({ module, packageSpecifier }: ExportSite, { file }: Output): boolean {
    const { files } = this.project;
    const manifest = files.inNodeModules(`${packageNameOf(packageSpecifier!)}/package.json`, path.dirname(file));
    return manifest !== undefined && manifest === files.packageOf(module)?.file;
  }

  #isImportedByServices(build: string, otherBuild: string): boolean {
    const reached = this.project.imports.reachableFrom([...this.project.modules].filter(isProjectCode));
    return reached.has(build) && !reached.has(otherBuild);
  }

  /** Whether a package's ES module only hands on what its CommonJS build exports, as those of pg and ws do. */
  #isWrapped({ name }: ExportSite, wrapper: string, wrapped: string): boolean {
    const { project } = this;
    if (name === 'default' || !project.mayHave(wrapper, name)) return false;
    const isWrapped = (specifier: string): boolean =>
      project.resolver.resolve(specifier, wrapper, 'import')?.module === wrapped;
    if (!project.imports.specifiersIn(wrapper).some(isWrapped)) return false;
    const { imports, exported } = project.syntaxOf(wrapper);
    return imports.some(isWrapped) && exported.has(name);
  }

  /** `require` completes `pkg/lib/x` where the package has no `exports`, but `import` does not. */
  #lacksExtension({ module, packageSpecifier = '' }: ExportSite): boolean {
    const subpath = packageSpecifier.replace(/^(?:@[^/]+\/)?[^/]+/, '');
    const isSpelledOut = module.replaceAll('\\', '/').endsWith(subpath);
    return !isSpelledOut && this.project.files.packageOf(module)?.exports === undefined;
  }

  #relative(module: string, { file, asUrl, extension, style }: Output): string {
    const isRunAsItIs = style === 'esm' || style === 'cjs';
    const keepsEnding = extension === 'ts' && (isRunAsItIs || !(isInstalled(module) || isDeclarationFile(module)));
    const place = this.#outsideStore(module, file);
    const compiled = keepsEnding ? place : compiledName(place);
    const name = extension === 'none' && isTypeScript(module) ? compiled.replace(/\.js$/, '') : compiled;
    return (
      relativeSpecifier(name, file, asUrl) ??
      fail(
        'UNREACHABLE_MODULE',
        `No relative path leads from "${file}" to "${module}", which is on another drive.`,
        undefined,
        'Write the container to the drive that holds the code.',
      )
    );
  }

  /** Under pnpm a package really is in a store, whose place a deployment changes. The application's link to it stays. */
  #outsideStore(module: string, dump: string): string {
    const { files } = this.project;
    const manifest = isInstalled(module) ? files.packageOf(module) : undefined;
    if (!manifest) return module;
    for (let folder = path.dirname(dump); folder !== path.dirname(folder); folder = path.dirname(folder)) {
      const link = path.join(folder, 'node_modules', installedNameOf(manifest));
      if (files.realFile(path.join(link, 'package.json')) === manifest.file)
        return path.join(link, path.relative(path.dirname(manifest.file), module));
    }
    return module;
  }

  #access(
    { name, members }: ExportSite,
    module: string,
    { style, isEsm, isTypedAsNode }: Output,
  ): Omit<ImportPlan, 'specifier'> {
    const asIs = { name, members };
    const isJson = module.endsWith('.json');
    const needsNoInterop = !isEsm && name !== 'default';
    if (!isJson && (needsNoInterop || this.project.isWrittenAsEsm(module))) return asIs;

    const isWhole = name === 'default' && (isJson || !this.#isTranspiled(module));
    if (isTypedAsNode && isWhole && !isJson && this.#declaresDefault(module))
      return { name, members: ['default', ...members] };
    if (style === 'cjs') return isWhole ? { name: '*', members } : asIs;
    // To an ES module, `default` is the whole of `module.exports`: in Node, in tsc, and in esbuild.
    const throughDefault = isWhole ? asIs : { name: 'default', members: [name, ...members] };
    if (isJson) return { ...throughDefault, ...(isEsm && { json: true }) };
    if (!isEsm) return asIs;
    return name !== 'default' && (style === 'types' || this.project.lexedExports(module).has(name))
      ? asIs
      : throughDefault;
  }

  /** Whether a CommonJS module was compiled from an ES module, and so has a `default` of its own. */
  #isTranspiled(module: string): boolean {
    const exports = this.#exportsOf(module);
    return exports ? !defaultIsWhole(exports) : this.project.lexedExports(module).has('__esModule');
  }

  /** As ioredis does: `module.exports` and its `default` are one class, but the declarations know only the second. */
  #declaresDefault(module: string): boolean {
    const whole = this.#exportsOf(module)?.default as Exports | undefined;
    if (!whole || whole.default !== whole) return false;
    const types = this.project.resolver.sourceOf(module);
    return types !== module && !this.project.syntaxOf(types).exportsWhole;
  }

  #exportsOf(module: string): Exports | undefined {
    const { importer, tracer } = this.reflection;
    return importer.exportsIfImported(module) ?? tracer.exportsSeen.get(module);
  }
}
