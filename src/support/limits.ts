/** Bounds on input, set well above real use. docs/limits.md states them. */
export const LIMITS = {
  /** Bytes in one config file. */
  fileSize: 32 * 1024 * 1024,
  /** Lines in one config file. */
  lines: 4_000_000,
  /** Items of lists and entries of maps in one file; in XML, attributes. */
  fileItems: 1_500_000,
  /** Lists and maps, or XML elements, in one file. */
  fileCollections: 800_000,
  /** Values in one file's parameters, arguments, properties and bindings. A list or a map counts as two. */
  fileValues: 1_000_000,
  /** Items of one list, entries of one map, or children of one element. */
  collectionItems: 200_000,
  /** Characters in one text as it is written; in XML, from the end of one tag to the end of the next. */
  textLength: 2_000_000,
  /** Tokens in one YAML file: scalars, marks, comments, runs of spaces and line breaks. */
  yamlTokens: 10_000_000,
  /** Tokens of YAML that are held at once, which is those of a few neighbouring entries. Eight characters count as one. */
  yamlTokensHeld: 1_000_000,
  /** Anchors and aliases in one YAML file. */
  yamlAnchors: 500_000,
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
  /** Layers in one stack. */
  stackLayers: 1_000,
  /** Arguments of one constructor, factory or call. The engine refuses code with about 65,000. */
  arguments: 10_000,
  /** Objects that autowiring makes up, member by member, for one parameter. */
  filledObjects: 200,
  /** Processors in one `%env()%`. */
  envProcessors: 100,
  /** Services in a chain that has to be built by recursion. */
  dependencyDepth: 5_000,
} as const;
