import { BuildError, messageOf } from '../support/fault.js';
import type { SourceLocation } from '../support/source-location.js';
import { isPutAside } from './batches.js';
import { isCompilerDown } from './compiler-failure.js';

/** Thrown where only running the code would tell. Its message finishes the sentence "It is imported, since ...". */
export class Doubt extends Error {
  constructor(
    message: string,
    readonly location: SourceLocation,
  ) {
    super(message);
  }
}

/** Runs work on the code at `location`. Should that crash, the fault still names the place, and the build goes on. */
export function guarded<Result>(location: SourceLocation, work: () => Result): Result {
  try {
    return work();
  } catch (cause) {
    if (isPutAside(cause) || cause instanceof BuildError || cause instanceof Doubt || isCompilerDown(cause))
      throw cause;
    const hint =
      'That is a bug in Kiln. Until it is mended, give the arguments by hand, or exclude the file from the scan.';
    const message = `Kiln could not read this code: ${messageOf(cause).split('\n')[0]}`;
    throw new BuildError([{ code: 'READ_FAILED', message, location, hint, cause }]);
  }
}
