import type { Configurator } from '../formats/script/configurator.js';

/** A file format of your own. */
export interface Loader {
  /** Its name in an import's `type`. */
  readonly type: string;
  /** The endings of its files: `['.toml']`. */
  readonly extensions: readonly string[];
  /** Either returns plain data with the keys of a YAML file, or declares through `config`. May be async. */
  load(source: { readonly file: string; readonly text: string }, config: Configurator): unknown;
}
