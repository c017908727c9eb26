import fs from 'node:fs';
import type { Survey } from './survey.js';

/** What builds or runs a project, and so decides how its dump is kept up to date. */
export interface Toolchain {
  readonly name: string;
  /** A project that depends on one of these packages, or has a file that matches, uses the toolchain. */
  readonly packages: readonly string[];
  readonly files?: RegExp;
  /** Kiln's plugin for it: `vite` in `kiln-di/vite`. With none, scripts do the dumping. */
  readonly plugin?: string;
  /** For a toolchain that cannot load `./x.js` where the file is `x.ts`. */
  readonly importExtension?: 'ts' | 'none';
  /** The command that runs a script of package.json, if it is not npm's. */
  readonly run?: string;
}

const VITEST: Toolchain = { name: 'Vitest', packages: ['vitest'], files: /^vitest\.config\./, plugin: 'vite' };

/** A framework comes before the bundlers that it brings, and a bundler before what only runs the project's tools. */
const TOOLCHAINS: readonly Toolchain[] = [
  { name: 'Next.js', packages: ['next'], files: /^next\.config\./, importExtension: 'none' },
  { name: 'Vite', packages: ['vite'], files: /^vite\.config\./, plugin: 'vite' },
  {
    name: 'Cloudflare Workers',
    packages: ['wrangler', '@cloudflare/workers-types'],
    files: /^wrangler\.(?:toml|jsonc?)$/,
  },
  { name: 'webpack', packages: ['webpack'], files: /^webpack\.config\./, plugin: 'webpack' },
  { name: 'Rollup', packages: ['rollup'], files: /^rollup\.config\./, plugin: 'rollup' },
  { name: 'esbuild', packages: ['esbuild'], plugin: 'esbuild' },
  { name: 'Deno', packages: [], files: /^deno\.(?:jsonc?|lock)$/, importExtension: 'ts' },
  { name: 'Bun', packages: ['@types/bun', 'bun-types'], files: /^bun(?:\.lockb?|fig\.toml)$/, run: 'bun run' },
  { name: 'tsx', packages: ['tsx'] },
  { name: 'ts-node', packages: ['ts-node', 'ts-node-dev'], importExtension: 'none' },
];

export interface Tools {
  readonly toolchain: Toolchain;
  /** A test runner that needs a plugin of its own. */
  readonly testRunner?: Toolchain;
  /** The file in the project's root that configures a tool. */
  readonly configOf: (tool: Toolchain) => string | undefined;
}

export function toolsOf({ dependencies, isTypeScript, isEsm }: Survey): Tools {
  const names = fs.readdirSync('.').sort();
  const configOf = ({ files }: Toolchain): string | undefined => names.find((name) => files?.test(name));
  const isUsed = (tool: Toolchain): boolean =>
    tool.packages.some((name) => dependencies.includes(name)) || configOf(tool) !== undefined;
  let toolchain = TOOLCHAINS.find(isUsed) ?? { name: isTypeScript ? 'tsc' : 'Node', packages: [] };
  // Node wants the ending of an ES module, whatever loads it.
  if (!isTypeScript || (isEsm && toolchain.name === 'ts-node'))
    toolchain = { ...toolchain, importExtension: undefined };
  // Vitest reads vite.config.* unless it has a config of its own.
  const needsOwnPlugin = isUsed(VITEST) && (toolchain.plugin !== 'vite' || configOf(VITEST) !== undefined);
  return { toolchain, testRunner: needsOwnPlugin ? VITEST : undefined, configOf };
}
