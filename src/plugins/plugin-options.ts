/** The options of `kiln()`, in every bundler. */
export interface PluginOptions {
  /** A services file or a config file. By default, `kiln.config.ts` (or `.js`, `.mjs`, `.cjs`, `.mts`, `.cts`). */
  readonly entry?: string;
  /** The dump: a `.ts` file; or `.mjs`, `.cjs` or `.js`, with declarations beside it. */
  readonly out: string;
  /** Where `entry` and `out` start from, and the working directory of the build. By default, the bundler's root. */
  readonly projectDir?: string | URL;
  /** Chooses the `when` blocks. By default, the mode of Vite or webpack; else `NODE_ENV`; else `development`. */
  readonly environment?: string;
  /** `%kernel.debug%`. By default true, except in `production` and `prod`. */
  readonly debug?: boolean;
  /** Whether to run the services' modules. By default a services file is read, and a config file decides for itself. */
  readonly importServices?: boolean;
  /** For tests: makes public every service that can be wired. */
  readonly exposePrivate?: boolean;
  /** How a TypeScript dump ends the paths that it imports. By default, as the project's own imports do. */
  readonly importExtension?: 'js' | 'ts' | 'none';
  /** Keeps only these public services, and what they need. */
  readonly only?: readonly string[];
  /** Imports a service's module only when `getAsync()` needs it. */
  readonly lazyImports?: boolean;
  /** Writes the runtime beside the dump, so that production needs no `kiln-di`. */
  readonly standalone?: boolean;
  /** Watches by looking at intervals, for disks that send no file events. */
  readonly poll?: boolean;
}

/** @internal */
export const PLUGIN_NAME = 'kiln';
