import type { Context } from 'hono';

type Helper = (data: unknown, ...rest: unknown[]) => unknown;
type Helpers = Record<'json' | 'text' | 'html' | 'body' | 'newResponse', Helper>;

/**
 * Returns a function that tells whether a response was made from finished data. A `Response` does not say, and reading
 * its `body` turns it into a stream, which is slower to send and has no length. So the context's helpers are watched.
 */
export function watchFinishedBodies(context: Context): (response: Response) => boolean {
  let latest: unknown;
  const note = (made: unknown): unknown => (latest = made);
  const watched =
    (helper: Helper, mayStream: boolean): Helper =>
    (data, ...rest) => {
      const made = helper(data, ...rest);
      if (mayStream && isStreamed(data)) return made;
      // `html` gives a promise for a template or JSX.
      return made instanceof Promise ? made.then(note) : note(made);
    };
  // Not a loop over the names: this runs for every request, and a computed property is slow.
  const helpers = context as unknown as Helpers;
  helpers.json = watched(helpers.json, false);
  helpers.text = watched(helpers.text, true);
  helpers.html = watched(helpers.html, true);
  helpers.body = watched(helpers.body, true);
  helpers.newResponse = watched(helpers.newResponse, true);
  // Hono copies a response to change its headers, and keeps the body.
  return (response) => response === latest || response.body === (latest as Response | undefined)?.body;
}

function isStreamed(data: unknown): boolean {
  return typeof data === 'function' || (isObject(data) && ('getReader' in data || Symbol.asyncIterator in data));
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}
