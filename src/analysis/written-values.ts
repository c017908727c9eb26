import type { SourceLocation } from '../support/source-location.js';

/** A class or function among constants, as `specifier#Export` from a place. */
export class NamedClass {
  constructor(
    readonly reference: string,
    readonly location: SourceLocation,
  ) {}
}

/** A call of one of Kiln's functions among constants. */
export class KilnCall {
  constructor(
    readonly name: string,
    readonly args: readonly unknown[],
  ) {}
}
