import type { SourceLocation } from '../support/source-location.js';

/** Thrown where only running the code would tell. Its message finishes the sentence "It is imported, since ...". */
export class NotConstant extends Error {
  constructor(
    message: string,
    readonly location: SourceLocation,
  ) {
    super(message);
  }
}

/** A class or function among constants, as `specifier#Export` from a place. */
export class NamedCode {
  constructor(
    readonly reference: string,
    readonly from: SourceLocation,
  ) {}
}

/** A call of one of Kiln's functions among constants. */
export class KilnCall {
  constructor(
    readonly name: string,
    readonly args: readonly unknown[],
  ) {}
}
