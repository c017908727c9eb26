import path from 'node:path';
import type { CompilerOptions } from 'typescript/sync';
import type { Tsconfig } from './tsconfig.js';
import { ts } from './typescript.js';

const { JsxEmit, ModuleKind, ModuleResolutionKind, ScriptTarget } = ts;
/** `classic` and `node10`, which TypeScript 7 still parses. */
const LAST_REMOVED_RESOLUTION = 2;

/** `module`, with the default of the project's TypeScript. */
function moduleKindOf({ options, version }: Tsconfig): NonNullable<CompilerOptions['module']> {
  const targetsEs5 = (options.target ?? 0) < ScriptTarget.ES2015;
  return options.module ?? (version < 6 && targetsEs5 ? ModuleKind.CommonJS : ModuleKind.ESNext);
}

export function emitsCommonJs(config: Tsconfig): boolean {
  return moduleKindOf(config) === ModuleKind.CommonJS;
}

/** Whether Node's rules decide each file's format, and an ES module has to write the endings of its imports. */
export function followsNode(config: Tsconfig): boolean {
  const kind = moduleKindOf(config);
  return kind >= ModuleKind.Node16 && kind <= ModuleKind.NodeNext;
}

/** Whether `import * as x` of a CommonJS module is a copy of its exports, rather than the exports themselves. */
export function hasInterop(config: Tsconfig): boolean {
  return config.options.esModuleInterop ?? (config.version >= 6 || !emitsCommonJs(config));
}

export function hasStrictNulls({ options, version }: Tsconfig): boolean {
  return options.strictNullChecks ?? options.strict ?? version >= 6;
}

/** The project's options in TypeScript 7's terms, for reading its code. */
export function readingOptions(config: Tsconfig): CompilerOptions {
  const { baseUrl, pathsBasePath, ...options } = config.options;
  delete options.esModuleInterop;
  delete options.plugins;
  const isNode = followsNode(config);
  const resolution: number | undefined = options.moduleResolution;
  const isRemovedResolution =
    resolution === undefined
      ? config.version < 6 && options.module !== ModuleKind.Preserve
      : resolution <= LAST_REMOVED_RESOLUTION;
  const isOldTarget = options.target !== undefined && options.target < ScriptTarget.ES2015;
  return {
    ...options,
    module: isNode || emitsCommonJs(config) ? moduleKindOf(config) : ModuleKind.Preserve,
    moduleResolution: isNode ? options.moduleResolution : ModuleResolutionKind.Bundler,
    ...(isRemovedResolution && !isNode && { resolvePackageJsonExports: false }),
    paths: absolutePaths(options.paths, baseUrl, pathsBasePath),
    strict: options.strict ?? config.version >= 6,
    // Without it `bind` gives `any`, which hides a factory's parameters.
    strictBindCallApply: true,
    target: isOldTarget ? ScriptTarget.ES2015 : options.target,
    types: options.types ?? ['*'],
    jsx: options.jsx ?? JsxEmit.Preserve,
    allowJs: true,
    checkJs: false,
    resolveJsonModule: true,
    // Packages that have no declarations still have classes.
    maxNodeModuleJsDepth: options.maxNodeModuleJsDepth ?? 2,
    composite: undefined,
    incremental: undefined,
    noEmit: true,
    removeComments: true,
  };
}

function absolutePaths(
  paths: CompilerOptions['paths'],
  baseUrl: string | undefined,
  pathsBasePath: string | undefined,
): CompilerOptions['paths'] {
  const from = (target: string): string => path.resolve(baseUrl ?? pathsBasePath!, target).replaceAll('\\', '/');
  const entries = Object.entries(paths ?? {}).map(([pattern, targets]) => [pattern, targets.map(from)] as const);
  const all = Object.fromEntries(entries);
  if (baseUrl !== undefined) all['*'] = [...(all['*'] ?? []), from('*')];
  return Object.keys(all).length > 0 ? all : undefined;
}

/** The project's options, changed only as far as Node needs to run the result in this format. */
export function emitOptions(config: Tsconfig, format: 'esm' | 'cjs'): CompilerOptions {
  const reading = readingOptions(config);
  const { target = config.version < 6 ? ScriptTarget.ES2015 : ScriptTarget.ES2022, jsx, jsxImportSource } = reading;
  const leavesJsx = jsx === JsxEmit.Preserve || jsx === JsxEmit.ReactNative;
  const runnableJsx = jsxImportSource === undefined ? JsxEmit.React : JsxEmit.ReactJSX;
  const stated = moduleKindOf(config);
  return {
    ...reading,
    // Node runs neither decorators nor `using` as they are written.
    target: Math.min(target, ScriptTarget.ES2022),
    lib: reading.lib ?? (target > ScriptTarget.ES2022 ? ['lib.esnext.d.ts'] : undefined),
    module: format === 'esm' ? ModuleKind.ESNext : stated === ModuleKind.CommonJS ? stated : ModuleKind.Node20,
    moduleResolution: ModuleResolutionKind.Bundler,
    ...(followsNode(config) && format === 'cjs' && { module: stated, moduleResolution: reading.moduleResolution }),
    verbatimModuleSyntax: format === 'esm' && reading.verbatimModuleSyntax,
    jsx: leavesJsx ? runnableJsx : jsx,
    maxNodeModuleJsDepth: 0,
    // `!const` reads an enum at run time.
    preserveConstEnums: true,
    rewriteRelativeImportExtensions: false,
    sourceMap: true,
    inlineSourceMap: false,
    inlineSources: false,
    sourceRoot: undefined,
    mapRoot: undefined,
    emitBOM: false,
    removeComments: config.options.removeComments,
    declaration: false,
    declarationMap: false,
  };
}
