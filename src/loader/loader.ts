import type { BaseConfigurator } from '../formats/script/configurator.js';

/** All of the public `Loader` but the full type of its `config`. */
export interface BaseLoader<Config = BaseConfigurator> {
  /** Its name in an import's `type`. */
  readonly type: string;
  /** The endings of its files: `['.toml']`. */
  readonly extensions: readonly string[];
  /** Either returns plain data with the keys of a YAML file, or declares through `config`. May be async. */
  load(source: { readonly file: string; readonly text: string }, config: Config): unknown;
}
