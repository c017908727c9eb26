/** Every copy of the runtime marks its errors with this. */
const KILN_ERROR = Symbol.for('kiln.KilnError');

/** Headers that belong to one answer, and must not go out with an error that takes its place. */
export const HEADERS_OF_AN_ANSWER = [
  'cache-control',
  'content-disposition',
  'content-encoding',
  'content-language',
  'content-length',
  'content-location',
  'content-range',
  'content-type',
  'etag',
  'expires',
  'last-modified',
  'location',
  'set-cookie',
  'transfer-encoding',
];

export function isKilnError(error: unknown): error is Error & { code: string } {
  return typeof error === 'object' && error !== null && KILN_ERROR in error;
}

/** The status that an error asks for, as `http-errors`, Fastify's errors and Hono's `HTTPException` spell it. */
export function statusOf(error: unknown): number | undefined {
  if (typeof error !== 'object' || error === null) return undefined;
  const { status, statusCode } = error as { status?: unknown; statusCode?: unknown };
  // Only Hono redirects by throwing.
  const least = 'getResponse' in error ? 200 : 400;
  return [status, statusCode].find((code): code is number => typeof code === 'number' && code >= least && code < 600);
}

/** What a service threw, if that has an HTTP status and Kiln wrapped it. Any other error is given back. */
export function unwrapped(error: unknown): unknown {
  let cause = error;
  while (isKilnError(cause)) cause = cause.cause;
  const status = statusOf(cause);
  if (status === undefined || cause === error) return error;
  // Where Kiln's message differs from the service's, it hides the value of a variable, which must not reach the client.
  const { message = '' } = cause as Partial<Error>;
  if ((error as Error).message.includes(message)) return cause;
  return Object.assign(new Error(`The request failed with status ${status}.`, { cause: error }), { status });
}

/** For a default error handler, which sends the client a message or a stack. Kiln's would name services. */
export function masked(error: unknown): unknown {
  if (!isKilnError(error)) return error;
  return Object.assign(new Error('Internal Server Error', { cause: error }), { code: error.code });
}

/** A framework takes a falsy reason for no error, and some take any other value for an answer. */
export function asError(reason: unknown): Error {
  if (typeof reason === 'object' && reason !== null) return reason as Error;
  return new Error(reason ? `${reason as string}` : 'The scope of the request failed with no reason.', {
    cause: reason,
  });
}
