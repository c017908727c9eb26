/** Something on disk that shaped a build. Paths are absolute. */
export type Resource =
  | { readonly kind: 'file'; readonly path: string }
  /** The names and contents of all the files below it. */
  | { readonly kind: 'folder'; readonly path: string }
  /** The names in a folder, and where those that are symbolic links point. */
  | { readonly kind: 'listing'; readonly path: string }
  /** Which files match, not what they hold. `pattern` and `exclude` are tinyglobby patterns, relative to `base`. */
  | {
      readonly kind: 'glob';
      readonly base: string;
      readonly pattern: string;
      readonly exclude?: readonly string[];
      /** Counts only the TypeScript files that declare something for other files, as `declare global` does. */
      readonly only?: 'ambient';
    }
  /** Whether anything is there. */
  | { readonly kind: 'existence'; readonly path: string }
  /** Where a path leads, through any symbolic links. */
  | { readonly kind: 'link'; readonly path: string }
  /** A file that was looked for and not found. */
  | { readonly kind: 'absence'; readonly path: string };
