export interface BuilderOptions {
  /** Where `load()` and `dump()` start from. By default, the working directory. */
  readonly projectDir?: string | URL;
  /** Chooses the `when` blocks. With none, all are skipped. */
  readonly environment?: string;
  /** `%kernel.debug%`. */
  readonly debug?: boolean;
  /** False reads the services' source in place of running it. True by default. */
  readonly importServices?: boolean;
  /** For tests: makes public every service that can be wired. */
  readonly exposePrivate?: boolean;
  /** Imports the user's modules, for hosts that run modules themselves: `(file) => import(file)`. */
  readonly importModule?: (file: string) => unknown;
  /** @internal Text that takes the place of a file's own, by absolute path, as an editor holds it. */
  readonly unsaved?: ReadonlyMap<string, string>;
}
