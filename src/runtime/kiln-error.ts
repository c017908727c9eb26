/** The base of every error that Kiln throws. `code` is stable; docs/errors.md lists the codes. */
export class KilnError extends Error {
  override readonly name: string = 'KilnError';
  readonly code: string;

  constructor(code: string, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}
