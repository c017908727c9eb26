import type { Context } from 'hono';
import { asError, HEADERS_OF_AN_ANSWER, isKilnError, statusOf, unwrapped } from './errors.js';
import type { HeldScope } from './held-scope.js';

/** The error to throw. Hono's own error handler takes a status only from `getResponse()`. */
export function forHono(thrown: unknown): Error {
  const cause = asError(unwrapped(thrown));
  const status = statusOf(cause);
  if (status === undefined) return cause;
  // Hono handles only instances of Error.
  const error = cause instanceof Error ? cause : Object.assign(new Error(), cause as object);
  if ('getResponse' in error) return error;
  const getResponse = (): Response => new Response(status < 500 ? error.message : null, { status });
  Reflect.defineProperty(error, 'getResponse', { value: getResponse, configurable: true, writable: true });
  return error;
}

/** Hono calls its error handler before a middleware can see the error. This finds a status that the handler missed. */
export function hiddenHttpError(context: Context): unknown {
  const { error } = context;
  return isKilnError(error) && context.res.status === 500 && unwrapped(error) !== error ? error : undefined;
}

/** Drops the response, and throws to the error handler, whose answer Hono adds the remaining headers to. */
export function failInstead(context: Context, held: HeldScope, error: unknown): never {
  const headers = new Headers(context.res.headers);
  for (const name of HEADERS_OF_AN_ANSWER) headers.delete(name);
  const { body } = context.res;
  if (body && !body.locked) {
    held.hold();
    const release = (): void => held.release();
    held.run(() => body.cancel()).then(release, release);
  }
  // Unset first, or Hono would bring back the old headers.
  context.res = undefined;
  context.res = new Response(null, { headers });
  context.status(500);
  throw forHono(error);
}
