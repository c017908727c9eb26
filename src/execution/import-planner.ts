import path from 'node:path';
import { importExtensionOf, type ImportExtension } from '../analysis/import-extension.js';
import { lexedExports } from '../analysis/lexed-exports.js';
import type { LoadOrder } from '../analysis/load-order.js';
import type { Project } from '../analysis/project.js';
import { packageNameOf } from '../analysis/resolver.js';
import { isBundled } from '../analysis/tsconfig.js';
import { GLOBAL_MODULE, type ExportSite } from '../model/code-identity.js';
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
import { defaultIsWhole, type Exports } from './module-exports.js';
import type { ImportPlan, ImportStyle } from './reflection.js';
import type { Sites } from './sites.js';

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
  readonly #lexed = new Map<string, Set<string>>();
  readonly #outputs = new Map<string, Output>();

  constructor(
    private readonly project: Project,
    private readonly sites: Sites,
    private readonly order: LoadOrder,
    private readonly exportsOf: (module: string) => Exports | undefined,
  ) {}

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
    const entries = reached === undefined && style !== 'types' ? this.order.entriesFor(module) : [];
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
    const extension = style === 'types' ? 'js' : (given ?? importExtensionOf(this.project, file, this.sites.modules));
    return { file, style, isEsm, isTypedAsNode, asUrl: style === 'ts' && isTypedAsNode, extension };
  }

  /** The module that the package specifier gives the generated file, if that is the right one. */
  #throughPackage(site: ExportSite, target: Output): string | undefined {
    if (site.packageSpecifier === undefined) return undefined;
    const { resolver, files } = this.project;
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
    const namedIn = this.sites.namedIn.get(site);
    const isNamedInData = namedIn !== undefined && !isCode(namedIn) && files.statedFormat(namedIn) !== 'esm';
    return isNamedInData && !this.#isImportedByServices(site.module, own) ? own : undefined;
  }

  #isLinked({ module, packageSpecifier }: ExportSite, { file }: Output): boolean {
    const { files } = this.project;
    const manifest = files.inNodeModules(`${packageNameOf(packageSpecifier!)}/package.json`, path.dirname(file));
    return manifest !== undefined && manifest === files.packageOf(module)?.file;
  }

  #isImportedByServices(build: string, otherBuild: string): boolean {
    const reached = this.project.imports.reachableFrom([...this.sites.modules].filter(isProjectCode));
    return reached.has(build) && !reached.has(otherBuild);
  }

  /** Whether a package's ES module only hands on what its CommonJS build exports, as those of pg and ws do. */
  #isWrapped({ name }: ExportSite, wrapper: string, wrapped: string): boolean {
    const { resolver, imports, files } = this.project;
    const isImported = (specifier: string): boolean =>
      resolver.resolve(specifier, wrapper, 'import')?.module === wrapped;
    const exported =
      files.text(wrapper)?.match(/\bexport\s*(?:\{[^}]*\}|(?:const|let|var)\s*(?:\{[^}]*\}|[\w$]+))/g) ?? [];
    return (
      name !== 'default' &&
      imports.specifiersIn(wrapper).some(isImported) &&
      exported.some((statement) => statement.split(/[^\w$]+/).includes(name))
    );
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
    const compiled = keepsEnding ? module : compiledName(module);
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
    return name !== 'default' && (style === 'types' || this.#isLexed(module, name)) ? asIs : throughDefault;
  }

  /** Whether a CommonJS module was compiled from an ES module, and so has a `default` of its own. */
  #isTranspiled(module: string): boolean {
    const exports = this.exportsOf(module);
    return exports ? !defaultIsWhole(exports) : this.#isLexed(module, '__esModule');
  }

  /** As ioredis does: `module.exports` and its `default` are one class, but the declarations know only the second. */
  #declaresDefault(module: string): boolean {
    const { files, resolver } = this.project;
    const whole = this.exportsOf(module)?.default as Exports | undefined;
    if (!whole || whole.default !== whole) return false;
    const types = resolver.sourceOf(module);
    return types !== module && !/\bexport\s*=/.test(files.text(types) ?? '');
  }

  #isLexed(module: string, name: string): boolean {
    const { files, resolver } = this.project;
    const textOf = (file: string): string | undefined => (isTypeScript(file) ? undefined : files.text(file));
    return memo(this.#lexed, module, () => lexedExports(module, resolver, textOf)).has(name);
  }
}
