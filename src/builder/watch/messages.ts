import type { Fault } from '../../support/fault.js';
import type { Resource } from '../../support/resource.js';
import type { EntryOptions } from '../entry-options.js';

// What passes between a watcher and its build process. The project's modules can send messages too, as those written
// for a process manager do, so ours have the key `kiln`.

export interface BuildMessage<Request extends EntryOptions = EntryOptions> {
  readonly kiln: 'build';
  readonly request: Request;
  /** The paths that have changed since the last build began, and the files of its dump that were written since. */
  readonly changed: readonly string[];
  readonly written: readonly string[];
  /** All the text that takes the place of a file's own, by real path. */
  readonly unsaved: readonly (readonly [file: string, text: string])[];
}

/** What every kind of build gives. Any more is missing if its process failed. */
export interface BuildResult {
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
  /** A step of the build, or something that it found out after its result. */
  | { readonly kiln: 'news'; readonly news: unknown }
  | { readonly kiln: 'result'; readonly result: BuildResult }
  /** Without `inputs`, they are as before. */
  | { readonly kiln: 'inputs'; readonly inputs?: BuildInputs }
  /** The process was used by an earlier build in a way that this one cannot get past. */
  | { readonly kiln: 'spent' };
