import path from 'node:path';
import { fail } from '../support/fault.js';
import { isBuiltinModule, isCode, isInstalled } from '../support/file-kinds.js';
import { ImportGraph } from './import-graph.js';
import { lexedExports } from './lexed-exports.js';
import { memo } from '../support/memo.js';
import { defaultIsWhole, type Exports } from './module-exports.js';
import type { Project } from './project.js';
import type { ExportSite, ImportPlan, ImportStyle } from './reflection.js';
import { compiledName, relativeSpecifier } from '../support/relative-specifier.js';
import { GLOBAL_MODULE, type Sites } from './sites.js';

interface Target {
  readonly file: string;
  readonly style: ImportStyle;
  /** Whether the generated code runs as an ES module. */
  readonly isEsm: boolean;
  /** Whether its specifiers are read as URLs. */
  readonly asUrl: boolean;
  /** Whether tsc checks it as an ES module that Node will run, as against one for a bundler. */
  readonly isTypedAsNode?: boolean;
  /** The TypeScript modules that it names as they are called once compiled. */
  readonly renames?: 'all' | 'installed';
}

/** Works out how a generated file imports an export. */
export class ImportPlanner {
  readonly #lexed = new Map<string, Set<string>>();
  readonly #targets = new Map<string, Target>();

  constructor(
    private readonly project: Project,
    private readonly sites: Sites,
    private readonly exportsOf: (module: string) => Exports | undefined,
  ) {}

  plan(site: ExportSite, outFile: string, style: ImportStyle): ImportPlan {
    const { module, name, members } = site;
    if (module === GLOBAL_MODULE) return { specifier: '', name, members };
    if (isBuiltinModule(module))
      return { specifier: module, name: style === 'cjs' && name === 'default' ? '*' : name, members };

    const target = memo(this.#targets, `${style} ${outFile}`, () => this.#targetOf(outFile, style));
    const reached = this.#throughPackage(site, target);
    const specifier = reached === undefined ? this.#relative(module, target) : site.packageSpecifier!;
    return { specifier, ...this.#access(site, reached ?? module, target) };
  }

  #targetOf(outFile: string, style: ImportStyle): Target {
    const { disk, dir, tsconfigs } = this.project;
    const file = disk.realPath(path.resolve(dir, outFile));
    const isEsm = style === 'esm' || (style !== 'cjs' && disk.statedFormat(file) === 'esm');
    if (style === 'esm' || style === 'cjs') return { file, style, isEsm, asUrl: isEsm };
    const options = tsconfigs.optionsFor(file);
    const keepsExtension = options.allowImportingTsExtensions || options.rewriteRelativeImportExtensions;
    // tsc and bundlers read a specifier as a path, but it is Node that has to run the file.
    const isTypedAsNode = isEsm && options.moduleResolution?.toLowerCase() !== 'bundler';
    return {
      file,
      style,
      isEsm,
      isTypedAsNode,
      asUrl: style === 'ts' && isTypedAsNode,
      renames: keepsExtension ? 'installed' : 'all',
    };
  }

  /** The module that the package specifier gives the generated file, if that is the right one. */
  #throughPackage(site: ExportSite, target: Target): string | undefined {
    if (site.packageSpecifier === undefined) return undefined;
    const { resolver, disk } = this.project;
    const [asImport, asRequire] = (['import', 'require'] as const).map((verb) => {
      const resolved = resolver.resolve(site.packageSpecifier!, target.file, verb);
      return resolved?.packageSpecifier === undefined ? undefined : resolved.module;
    });
    const [own, other] = target.isEsm ? [asImport, asRequire] : [asRequire, asImport];
    if (own === site.module) return target.style === 'esm' && this.#lacksExtension(site) ? undefined : own;
    if (other !== site.module) return undefined;
    // It is the other build of a dual package. TypeScript may yet be compiled to either format.
    if (target.style === 'ts' || target.style === 'types') return own ?? other;
    if (own !== undefined && this.#isWrapped(site, asImport!, asRequire!)) return own;
    // Nor had a YAML or XML file any format of its own, unless its package is an ES module.
    const namedIn = this.sites.namedIn.get(site);
    return namedIn !== undefined && !isCode(namedIn) && disk.statedFormat(namedIn) !== 'esm' ? own : undefined;
  }

  /** Whether a package's ES module only hands on what its CommonJS build exports, as those of pg and ws do. */
  #isWrapped({ name }: ExportSite, wrapper: string, wrapped: string): boolean {
    const { resolver, sources } = this.project;
    const isImported = (specifier: string): boolean =>
      resolver.resolve(specifier, wrapper, 'import')?.module === wrapped;
    return (
      name !== 'default' &&
      name in Object(require.cache[wrapped]?.exports) &&
      new ImportGraph(this.project).specifiersIn(wrapper).some(isImported) &&
      sources.scopeOf(wrapper)?.exports.has(name) === true
    );
  }

  /** `require` completes `pkg/lib/x` where the package has no `exports`, but `import` does not. */
  #lacksExtension({ module, packageSpecifier = '' }: ExportSite): boolean {
    const subpath = packageSpecifier.replace(/^(?:@[^/]+\/)?[^/]+/, '');
    const isSpelledOut = module.replaceAll('\\', '/').endsWith(subpath);
    return !isSpelledOut && this.project.disk.packageOf(module)?.exports === undefined;
  }

  #relative(module: string, { file, asUrl, renames }: Target): string {
    const name = renames === 'all' || (renames && isInstalled(module)) ? compiledName(module) : module;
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
    { style, isEsm, isTypedAsNode }: Target,
  ): Omit<ImportPlan, 'specifier'> {
    const asIs = { name, members };
    const isJson = module.endsWith('.json');
    const needsNoInterop = !isEsm && name !== 'default';
    if (!isJson && (needsNoInterop || this.project.isWrittenAsEsm(module))) return asIs;

    const exports = this.exportsOf(module);
    const isTranspiled = exports ? !defaultIsWhole(exports) : this.project.disk.text(module)?.includes('__esModule');
    const isWhole = name === 'default' && (isJson || !isTranspiled);
    if (isTypedAsNode && isWhole && !isJson && this.#declaresDefault(module, exports))
      return { name, members: ['default', ...members] };
    if (style === 'cjs') return isWhole ? { name: '*', members } : asIs;
    // To an ES module, `default` is the whole of `module.exports`: in Node, in tsc, and in esbuild.
    const throughDefault = isWhole ? asIs : { name: 'default', members: [name, ...members] };
    if (isJson) return { ...throughDefault, ...(isEsm && { json: true }) };
    if (!isEsm) return asIs;
    return name !== 'default' && (style === 'types' || this.#isLexed(module, name)) ? asIs : throughDefault;
  }

  /** As ioredis does: `module.exports` and its `default` are one class, but the declarations know only the second. */
  #declaresDefault(module: string, exports: Exports | undefined): boolean {
    const whole = exports?.default as Exports | undefined;
    if (!whole || whole.default !== whole) return false;
    const types = this.project.resolver.typesFileOf(module);
    return types !== module && !/\bexport\s*=/.test(this.project.disk.text(types) ?? '');
  }

  #isLexed(module: string, name: string): boolean {
    return memo(this.#lexed, module, () => lexedExports(this.project, module)).has(name);
  }
}
