import type { Context } from 'hono';
import { asError, HEADERS_OF_AN_ANSWER, isKilnError, statusOf, unwrapped } from './errors.js';
import type { HeldScope } from './held-scope.js';

const ERROR_HANDLER_TIMEOUT = 10_000;

/** The error to throw. Hono's own error handler takes a status only from `getResponse()`. */
export function forHono(thrown: unknown): Error {
  const cause = asError(unwrapped(thrown));
  // Hono handles only instances of Error.
  const error =
    cause instanceof Error ? cause : Object.assign(new Error((cause as Error).message, { cause }), cause as object);
  const status = statusOf(error);
  if (status === undefined || 'getResponse' in error) return error;
  const getResponse = (): Response => new Response(status < 500 ? error.message : null, { status });
  Reflect.defineProperty(error, 'getResponse', { value: getResponse, configurable: true, writable: true });
  return error;
}

/** Hono calls its error handler before a middleware can see the error. This tells if that missed a status in Kiln's. */
export function hidesStatus(context: Context): boolean {
  const { error } = context;
  return isKilnError(error) && context.res.status === 500 && unwrapped(error) !== error;
}

/**
 * Prepares for the middleware to throw. The error handler is called only once that has ended, so the scope is held until
 * the handler's answer is set, when `onAnswer` is called.
 */
export function makeWayForError(context: Context, held: HeldScope, onAnswer: () => unknown): void {
  const cookies = context.res.headers.get('set-cookie');
  dropResponse(context, held);
  held.hold();
  // An error handler that throws leaves no sign that it has ended.
  const timeout = setTimeout(() => {
    Reflect.deleteProperty(context, 'res');
    held.release();
  }, ERROR_HANDLER_TIMEOUT);
  (timeout as Partial<NodeJS.Timeout>).unref?.();
  Object.defineProperty(context, 'res', {
    configurable: true,
    get: () => Reflect.get(Object.getPrototypeOf(context) as object, 'res', context) as Response,
    set(response: Response) {
      clearTimeout(timeout);
      Reflect.deleteProperty(context, 'res');
      context.res = response;
      // Early versions of Hono 4 keep a copy of the cookies, which `c.header()` cannot remove.
      if (cookies && context.res.headers.get('set-cookie') === cookies) context.res.headers.delete('set-cookie');
      onAnswer();
      held.release();
    },
  });
}

/** Hono adds the remaining headers to the next response. */
function dropResponse(context: Context, held: HeldScope): void {
  const { headers, body } = context.res;
  if (body && !body.locked) {
    held.hold();
    const release = (): void => held.release();
    held.run(() => body.cancel()).then(release, release);
  }
  // Unset first, or Hono would bring back the old headers.
  context.res = undefined;
  context.res = new Response(null, { status: 500, headers: new Headers(headers) });
  for (const name of HEADERS_OF_AN_ANSWER) if (headers.has(name)) context.header(name, undefined);
  context.status(500);
}
