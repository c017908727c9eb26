import path from 'node:path';
import { fail } from '../definition/fault.js';
import { isBuiltinModule, isCode, isInstalled } from './file-kinds.js';
import { lexedExports } from './lexed-exports.js';
import { memo } from './memo.js';
import { defaultIsWhole, type Exports } from './module-exports.js';
import type { Project } from './project.js';
import type { ExportSite, ImportPlan, ImportStyle } from './reflection.js';
import { compiledName, relativeSpecifier } from './relative-specifier.js';
import { GLOBAL_MODULE, type Sites } from './sites.js';

interface Target {
  readonly file: string;
  readonly style: ImportStyle;
  /** Whether the generated code runs as an ES module. */
  readonly isEsm: boolean;
}

/** Works out how a generated file imports an export. */
export class ImportPlanner {
  readonly #lexed = new Map<string, Set<string>>();
  readonly #realPaths = new Map<string, string>();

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

    const { disk } = this.project;
    const file = memo(this.#realPaths, outFile, () => disk.realPath(path.resolve(this.project.dir, outFile)));
    const target = { file, style, isEsm: style === 'esm' || (style !== 'cjs' && disk.statedFormat(file) === 'esm') };
    const reached = this.#throughPackage(site, target);
    const specifier = reached === undefined ? this.#relative(module, target) : site.packageSpecifier!;
    return { specifier, ...this.#access(site, reached ?? module, target) };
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
    // Nor had a YAML or XML file any format of its own, unless its package is an ES module.
    const namedIn = this.sites.namedIn.get(site);
    return namedIn !== undefined && !isCode(namedIn) && disk.statedFormat(namedIn) !== 'esm' ? own : undefined;
  }

  /** `require` completes `pkg/lib/x` where the package has no `exports`, but `import` does not. */
  #lacksExtension({ module, packageSpecifier = '' }: ExportSite): boolean {
    const subpath = packageSpecifier.replace(/^(?:@[^/]+\/)?[^/]+/, '');
    const isSpelledOut = module.replaceAll('\\', '/').endsWith(subpath);
    return !isSpelledOut && this.project.disk.packageOf(module)?.exports === undefined;
  }

  #relative(module: string, { file, style, isEsm }: Target): string {
    let [name, asUrl] = [module, style === 'esm'];
    if (style === 'ts' || style === 'types') {
      const options = this.project.tsconfigs.optionsFor(file);
      const keepsExtension = options.allowImportingTsExtensions || options.rewriteRelativeImportExtensions;
      if (!keepsExtension || isInstalled(module)) name = compiledName(module);
      // tsc and bundlers read a specifier as a path, but it is Node that has to run the file.
      asUrl = style === 'ts' && isEsm && options.moduleResolution?.toLowerCase() !== 'bundler';
    }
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

  #access({ name, members }: ExportSite, module: string, { style, isEsm }: Target): Omit<ImportPlan, 'specifier'> {
    const asIs = { name, members };
    const isJson = module.endsWith('.json');
    if (!isJson && this.project.isWrittenAsEsm(module)) return asIs;

    const exports = this.exportsOf(module);
    const isTranspiled = exports ? !defaultIsWhole(exports) : this.project.disk.text(module)?.includes('__esModule');
    const isWhole = name === 'default' && (isJson || !isTranspiled);
    if (style === 'cjs') return isWhole ? { name: '*', members } : asIs;
    // To an ES module, `default` is the whole of `module.exports`: in Node, in tsc, and in esbuild.
    const throughDefault = isWhole ? asIs : { name: 'default', members: [name, ...members] };
    if (isJson) return { ...throughDefault, ...(isEsm && { json: true }) };
    if (!isEsm) return asIs;
    return name !== 'default' && (style === 'types' || this.#isLexed(module, name)) ? asIs : throughDefault;
  }

  #isLexed(module: string, name: string): boolean {
    return memo(this.#lexed, module, () => lexedExports(this.project, module)).has(name);
  }
}
