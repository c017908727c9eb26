import type { Fault } from '../../support/fault.js';
import type { Resource } from '../../support/resource.js';
import type { Dump, DumpRequest } from '../render-dump.js';

// What passes between a watcher and its build process. The project's modules can send messages too, as those written
// for a process manager do, so ours have the key `kiln`.

export interface BuildMessage {
  readonly kiln: 'build';
  readonly request: DumpRequest;
  /** The paths that have changed since the last build began, and the files of its dump that were written since. */
  readonly changed: readonly string[];
  readonly written: readonly string[];
}

/** A dump, or the faults that prevented it. */
export interface BuildResult {
  readonly dump?: Dump;
  readonly faults: readonly Fault[];
}

/** What a build depended on. It follows the result, so that listing it does not delay the dump. */
export interface BuildInputs {
  readonly resources: readonly Resource[];
  readonly filesRun: readonly string[];
  /** False if the process holds state that would spoil another build. */
  readonly canBuildAgain: boolean;
}

export type Reply =
  | { readonly kiln: 'step'; readonly step: string }
  | { readonly kiln: 'result'; readonly result: BuildResult }
  /** Without `inputs`, they are as before. */
  | { readonly kiln: 'inputs'; readonly inputs?: BuildInputs }
  /** The process was used by an earlier build in a way that this one cannot get past. */
  | { readonly kiln: 'spent' };
