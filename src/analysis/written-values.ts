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

/** A name in compiled code, where no type shows whether it is a class. */
export class NamedValue extends NamedClass {}

/** A decorator of which only running it shows what it says. `names` are the ways to import it, as written first. */
export class PublishedDecorator {
  constructor(
    readonly names: readonly NamedClass[],
    readonly isCalled: boolean,
    readonly text: string,
  ) {}
}
