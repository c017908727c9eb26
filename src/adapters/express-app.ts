import type { Application, NextFunction, Request, Response } from 'express';
import { isKilnError, masked, unwrapped } from './errors.js';
import { watchCopy, watchLayersOf } from './express-layers.js';
import { host, warnOnce } from './host.js';
import { whenClosed } from './node-response.js';
import { hasKeptEnd } from './response-gate.js';

type App = Application & { readonly parent?: App };

const LAYER_MODULE = /[\\/](express[\\/]lib[\\/]router|router[\\/]lib)[\\/]layer\.js$/;

const preparedPrototypes = new WeakSet<object>();
const guardedApps = new WeakSet<App>();

/** Prepares the application of a request, at the first request of each. */
export function prepareApp(request: Request): void {
  // Each app has its own prototype for requests, and reading any property of an Express request is slow.
  const requests = Object.getPrototypeOf(request) as object;
  if (preparedPrototypes.has(requests)) return;
  preparedPrototypes.add(requests);
  watchLoadedCopies();
  let app = request.app as App | undefined;
  if (!watchLayersOf(app)) {
    warnOnce('requestScope() does not know this version of Express, so a scope may end before its handler does.');
  }
  while (app?.parent) app = app.parent;
  if (!app?.use || guardedApps.has(app)) return;
  guardedApps.add(app);
  app.use(kilnErrors);
}

/** Nothing leads from a layer to an application that is mounted there, or to a router that its handler calls. */
function watchLoadedCopies(): void {
  const modules = host?.getBuiltinModule?.('node:module')?.createRequire('/').cache ?? {};
  for (const file of Object.keys(modules)) {
    if (LAYER_MODULE.test(file)) watchCopy((modules[file]?.exports as { prototype?: unknown } | undefined)?.prototype);
  }
}

/** The last error handler before Express's own, which sends the error's stack unless it is in production. */
function kilnErrors(thrown: unknown, request: Request, response: Response, next: NextFunction): void {
  // For an error that follows the answer, Express cuts the connection, and the answer has yet to be sent.
  if (hasKeptEnd(response)) return whenClosed(response, () => next(masked(thrown)));
  const error = unwrapped(thrown);
  const environment: unknown = request.app.get('env');
  if (environment === 'production' || !isKilnError(error)) return next(error);
  // Express logs what it sends, and nothing in tests.
  if (environment !== 'test') console.error(error);
  next(masked(error));
}
