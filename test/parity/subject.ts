/** A project, and how to build it. */
export interface Subject {
  readonly name: string;
  readonly files: Record<string, string | Buffer>;
  /** Symbolic links, each to an absolute path or to a path in the project. */
  readonly links?: Record<string, string>;
  /** A folder that `tsc` compiles first. */
  readonly compiled?: string;
  /** The folder to build in, if that is not the project's own. */
  readonly cwd?: string;
  /** The files to load. With none, the `kiln` command finds the project's config file. */
  readonly entries: string[];
  /** Built by the `kiln` command, which has rules of its own for a script, in place of a `ContainerBuilder`. */
  readonly byCommand?: boolean;
  /** The entries are cases in folders of their own. Those that are refused are set aside, and the rest built again. */
  readonly isBatch?: boolean;
  readonly environment?: string;
  /** Each only stores its blocks in the parameter `<alias>.configs`. */
  readonly extensions?: { alias: string; namespace?: string }[];
  /** The dump, `container.gen.ts` by default. */
  readonly out?: string;
  /** The build is refused, or may be. Any other has to give a dump, lest two builds agree only on a slip in a test. */
  readonly mayBeRefused?: boolean;
  /** A module throws when it runs, so only reading can build the project. */
  readonly cannotBeImported?: boolean;
}

/** What a build gave. The project's folder is left out of every path. */
export interface Outcome {
  readonly dump?: string;
  /** Each as `CODE file:line:column message`. */
  readonly faults: string[];
  readonly warnings: string[];
  /** The modules of the project that were loaded. */
  readonly ran: string[];
  /** Why the build gave neither a dump nor faults. */
  readonly crash?: string;
}
