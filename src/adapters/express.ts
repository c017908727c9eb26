import type { NextFunction, Request, RequestHandler, Response } from 'express';
import type { Scope } from '../runtime/index.js';
import { watchLayers } from './express-layers.js';
import { HeldScope } from './held-scope.js';
import {
  checkArguments,
  DEFAULT_ABORT_TIMEOUT,
  type NodeAdapterOptions,
  type Provided,
  type ScopeSource,
} from './options.js';
import { RequestProgress } from './request-progress.js';
import { ScopeOpener } from './scope-opener.js';

export { keepScope } from './held-scope.js';

/** To type `req.scope` by id, add `scope: Scope` to this interface, with the `Scope` of your dump. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface Register {}

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- This is how Express's types are extended.
  namespace Express {
    // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- Merges the `Register` of both of Kiln's packages.
    interface KilnRegister extends Register {}
    interface Request {
      scope: KilnRegister extends { scope: infer Registered } ? Registered : Scope;
    }
  }
}

/** Middleware that gives each request a scope, as `req.scope`, and disposes of it when the request is over. */
export function requestScope<Source extends ScopeSource, Result extends Provided<Source>>(
  container: Source,
  options: NodeAdapterOptions<Source, Request, Result> = {},
): RequestHandler {
  checkArguments(container, options, ['provide', 'onError', 'abortTimeout']);
  const { abortTimeout = DEFAULT_ABORT_TIMEOUT } = options;
  const opener = new ScopeOpener<Request>(container, options);

  function enter(held: HeldScope, request: Request, response: Response, next: NextFunction): void {
    request.scope = held.scope as Request['scope'];
    new RequestProgress(held, response, abortTimeout).step(next);
  }

  return function kilnRequestScope(request, response, next) {
    const opened = opener.open(request);
    if (!opened) return next();
    watchLayers(request);
    if (opened instanceof HeldScope) return enter(opened, request, response, next);
    // Express 4 ignores a promise that is returned. Without an error, `next` would go on to the handler.
    opened.then(
      (held) => enter(held, request, response, next),
      (error: unknown) => next(error || new Error('"provide" was rejected with no reason.')),
    );
  };
}
