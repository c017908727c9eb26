/** Bounds on input, set well above real use. docs/limits.md states them. */
export const LIMITS = {
  /** Bytes in one config file. */
  fileSize: 32 * 1024 * 1024,
  /** Lists, maps or elements inside one another. */
  nesting: 100,
  /** Files importing one another in a line. */
  importDepth: 100,
  /** Times that one `load()` may read a file again, beyond ten for each distinct file. */
  repeatedImports: 10_000,
  /** Nodes that the aliases of one YAML file may add to it. */
  aliasExpansion: 1_000_000,
  /** Items, or characters of text, that one parameter or value may grow to. */
  parameterExpansion: 1_000_000,
  /** Characters in one expression. */
  expressionLength: 10_000,
  /** Processors in one `%env()%`. */
  envProcessors: 100,
  /** Services in a chain that has to be built by recursion. */
  dependencyDepth: 5_000,
} as const;
