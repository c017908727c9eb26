import type { Request } from 'express';
import { progressOf } from './request-progress.js';

type Step = (...args: unknown[]) => unknown;

/** What Express's router keeps for each middleware and handler. */
interface Layer {
  handle: Step;
  /** Set on a layer that only leads to the layers of a route. */
  readonly route?: object;
}

interface Routed {
  readonly _router?: Router;
  readonly router?: Router;
}

interface Router {
  readonly stack: readonly Layer[];
}

/** As Express 5 and Express 4 name them. The arguments of each end in `req, res, next`. */
const CALLING_METHODS = ['handleRequest', 'handleError', 'handle_request', 'handle_error'];

const watchedPrototypes = new WeakSet<object>();
const standIns = new WeakMap<Layer, Layer>();

/**
 * Express does not tell a middleware when a later handler has settled. All handlers are called through two methods of
 * one prototype, whichever router they are in and whenever they were added, so those are wrapped. A request that has
 * no scope goes through them unchanged.
 */
export function watchLayers(request: Request): void {
  // Each app has its own prototype for requests, and reading any property of an Express request is slow.
  const requests = Object.getPrototypeOf(request) as object;
  if (watchedPrototypes.has(requests)) return;
  const app = request.app as Routed | undefined;
  const layer = (app?._router ?? app?.router)?.stack[0];
  if (!layer) return;
  watchedPrototypes.add(requests);
  const prototype = Object.getPrototypeOf(layer) as Record<string, Step | undefined>;
  if (watchedPrototypes.has(prototype)) return;
  watchedPrototypes.add(prototype);
  for (const name of CALLING_METHODS) {
    const method = prototype[name];
    if (method) prototype[name] = watched(method);
  }
}

function watched(method: Step): Step {
  return function (this: Layer, ...args) {
    const progress = this.route ? undefined : progressOf(args[args.length - 3] as object);
    if (!progress) return method.apply(this, args);
    // The router's own work is a step too: it waits for `param` callbacks, and defers leaving a nested router.
    const next = args.pop() as Step;
    args.push((signal: unknown) => void progress.step(() => void next(signal)));
    return method.apply(standInFor(this), args);
  };
}

/** Tools read `layer.handle` to list routes, so the layer itself stays as it is. */
function standInFor(layer: Layer): Layer {
  let standIn = standIns.get(layer);
  if (!standIn) {
    const handle: Step = (...args) =>
      progressOf(args[args.length - 3] as object)!.step(() => layer.handle.apply(undefined, args));
    // The number of parameters is what makes an error handler.
    Object.defineProperty(handle, 'length', { value: layer.handle.length });
    standIn = Object.create(layer, { handle: { value: handle } }) as Layer;
    standIns.set(layer, standIn);
  }
  return standIn;
}
