/** The base of every error that Kiln throws. `code` is stable; docs/errors.md lists the codes. */
export class KilnError extends Error {
  override readonly name: string = 'KilnError';
  readonly code: string;

  constructor(code: string, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}
recogniseCopies(KilnError, 'KilnError');

/**
 * One process may load several copies of the runtime: as CommonJS, as an ES module, and beside a standalone dump. This
 * makes `instanceof` accept the errors of them all.
 * @internal
 */
export function recogniseCopies(type: { readonly prototype: object }, name: string): void {
  const mark = Symbol.for(`kiln.${name}`);
  Object.defineProperty(type.prototype, mark, { value: true });
  Object.defineProperty(type, Symbol.hasInstance, {
    value(this: typeof type, value: unknown): boolean {
      if (typeof value !== 'object' || value === null) return false;
      // A subclass inherits this method, and has no mark of its own.
      return this === type ? mark in value : Object.prototype.isPrototypeOf.call(this.prototype, value);
    },
  });
}
