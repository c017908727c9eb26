import type { NextFunction, Request, RequestHandler, Response } from 'express';
import type { Scope } from '../runtime/index.js';
import { asError, unwrapped } from './errors.js';
import { prepareApp } from './express-app.js';
import { watchLayersOf } from './express-layers.js';
import { followTracingChannel } from './express-tracing.js';
import { HeldScope } from './held-scope.js';
import { delayShim, isFromShim } from './lambda.js';
import { succeedBeforeAnswer, succeedBeforeHandshake } from './node-outcome.js';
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
  checkArguments(container, options, ['parent', 'provide', 'onError', 'abortTimeout']);
  const { abortTimeout = DEFAULT_ABORT_TIMEOUT } = options;
  const opener = new ScopeOpener<Request>(container, options);
  followTracingChannel();

  function enter(held: HeldScope, request: Request, response: Response, next: NextFunction): void {
    request.scope = held.scope as Request['scope'];
    if (!held.outer && isFromShim(response)) delayShim(response, held);
    // The route shows a copy of Express that was out of sight, as in a bundle, in time for the next request.
    const progress = new RequestProgress(held, response, abortTimeout, () => watchLayersOf(request.route));
    if (held.needsOutcome) {
      // `request.next` belongs to the router that the request has reached.
      succeedBeforeAnswer(progress, response, (error) => progress.step(() => (request.next ?? next)(error)));
      if ((request as { upgrade?: boolean }).upgrade) succeedBeforeHandshake(progress, request.socket, console.error);
    }
    progress.step(next);
  }

  return function kilnRequestScope(request, response, next) {
    prepareApp(request);
    const fail = (error: unknown): void => next(unwrapped(asError(error)));
    let opened;
    try {
      opened = opener.open(request);
    } catch (error) {
      return fail(error);
    }
    if (!opened) return next();
    if (opened instanceof HeldScope) return enter(opened, request, response, next);
    // Express 4 ignores a promise that is returned.
    opened.then((held) => enter(held, request, response, next)).catch(fail);
  };
}
