import { unwrapped } from './errors.js';
import { progressOf, type RequestProgress } from './request-progress.js';

type Step = (...args: unknown[]) => unknown;

/** What Express's router keeps for each middleware and handler. */
export interface Layer {
  handle: Step;
  /** Set on a layer that only leads to the layers of a route. */
  readonly route?: object;
}

/** An application, a router or a route. */
interface LayerOwner {
  readonly stack?: readonly Layer[];
  readonly lazyrouter?: unknown;
  readonly _router?: LayerOwner;
  readonly router?: LayerOwner;
}

/** The methods through which a router calls every handler. Their arguments end in `req, res, next`. */
const CALLING_METHODS = {
  handleRequest: { takesError: false, isExpress4: false },
  handleError: { takesError: true, isExpress4: false },
  handle_request: { takesError: false, isExpress4: true },
  handle_error: { takesError: true, isExpress4: true },
};

/** The prototype of the layers of each copy of Express, and whether that copy has been seen on the tracing channel. */
const copies = new WeakMap<object, { isTraced: boolean }>();

/** Watches the copy of Express that made an application, a router or a route. Returns false if `owner` is none of them. */
export function watchLayersOf(owner: unknown): boolean {
  const { stack, lazyrouter, _router } = (owner ?? {}) as LayerOwner;
  // Reading `router` throws in Express 4.
  const layers = stack ?? (lazyrouter ? _router : (owner as LayerOwner | undefined)?.router)?.stack;
  const layer: unknown = Array.isArray(layers) ? layers[0] : undefined;
  return typeof layer === 'object' && layer !== null && watchCopy(Object.getPrototypeOf(layer));
}

/**
 * Wraps the calling methods of one copy of Express, which has no public way to make a scope current for a handler, or
 * to change the error that one is given. A request that has no scope goes through them unchanged.
 */
export function watchCopy(prototype: unknown, isTraced = false): boolean {
  if (typeof prototype !== 'object' || prototype === null) return false;
  const known = copies.get(prototype);
  if (known) {
    known.isTraced ||= isTraced;
    return true;
  }
  const methods = prototype as Record<string, Step>;
  const found = Object.entries(CALLING_METHODS).filter(([name]) => typeof methods[name] === 'function');
  if (found.length === 0) return false;
  const copy = { isTraced };
  copies.set(prototype, copy);
  for (const [name, { takesError, isExpress4 }] of found) {
    const method = methods[name]!;
    methods[name] = function (this: Layer, ...args) {
      const progress = this.route ? undefined : progressOf(args[args.length - 3] as object);
      if (!progress) return method.apply(this, args);
      if (takesError) args[0] = unwrapped(args[0]);
      // The router's own work is a step too: it waits for `param` callbacks, and defers leaving a nested router.
      const next = args.pop() as Step;
      args.push((signal: unknown) => void progress.step(() => void next(signal)));
      const { handle } = this;
      watchLayersOf(handle);
      const isCalled = takesError ? handle.length === 4 : handle.length < 4;
      if (copy.isTraced || !isCalled) return progress.held.run(() => method.apply(this, args));
      return withHandleAsStep(this, progress, isExpress4, () => method.apply(this, args));
    };
  }
  return true;
}

/**
 * Express before 5.3 does not tell what a handler returned. So the layer has a proxy of its handler until that is
 * called. Tools that read layers, or keep facts by layer, find them as they were.
 */
function withHandleAsStep(layer: Layer, progress: RequestProgress, isExpress4: boolean, call: () => unknown): unknown {
  const own = Object.getOwnPropertyDescriptor(layer, 'handle');
  const restore = (): void => {
    if (layer.handle !== proxy) return;
    if (own) Object.defineProperty(layer, 'handle', own);
    else Reflect.deleteProperty(layer, 'handle');
  };
  const proxy = new Proxy(layer.handle, {
    apply(handle, self, args: unknown[]): unknown {
      restore();
      const work = (): unknown => handle.apply(self, args);
      return isExpress4 ? progress.ignoredStep(work) : progress.step(work);
    },
  });
  // Not assigned, since `express-async-errors` has a setter that wraps what it is given.
  Reflect.defineProperty(layer, 'handle', { value: proxy, configurable: true, writable: true });
  try {
    return call();
  } finally {
    restore();
  }
}
