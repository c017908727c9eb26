import type { FastifyRequest } from 'fastify';
import { masked, unwrapped } from './errors.js';
import { kilnFollowBody } from './fastify-reply.js';
import { warnOnce } from './host.js';
import { progressOf } from './request-progress.js';

type Step = (...args: unknown[]) => unknown;

/** The hooks that a request passes through on the way to its answer. */
const STEPS = [
  'onRequest',
  'preParsing',
  'preValidation',
  'preHandler',
  'preSerialization',
  'onSend',
  'onError',
] as const;
/** The hooks that may run while a step is at work. */
const ASIDES = ['onResponse', 'onTimeout', 'onRequestAbort'] as const;

/** Its prototype is the error handler to fall back on. The last is Fastify's own. */
interface ErrorHandler {
  readonly func?: Step;
}

/** What Fastify keeps for each route, and for each not-found handler. */
type RouteContext = Partial<Record<(typeof STEPS | typeof ASIDES)[number], Step[] | null>> & {
  handler: Step;
  errorHandler?: ErrorHandler;
};

const watchedContexts = new WeakSet<RouteContext>();
/** Routes share some of their functions, which are wrapped once. */
const wrappers = new WeakSet<object>([kilnFollowBody]);

/**
 * Returns a function that wraps the handlers and hooks of a request's route, the first time that the route is used.
 * The public `onRoute` hook would miss not-found handlers, error handlers, and every route that is added before the
 * plugin has loaded, which includes those right after an `app.register()` that is not awaited.
 */
export function routeWatcher(): (request: FastifyRequest) => void {
  let contextKey: symbol | undefined;
  return (request) => {
    contextKey ??= keyOf(request, 'fastify.context');
    const context = contextAt(request, contextKey);
    if (typeof context?.handler === 'function' && context.errorHandler?.func) return watchContext(context);
    warnOnce('requestScope() does not know this version of Fastify, so a scope may end before its handler does.');
  };
}

function keyOf(owner: object, description: string): symbol | undefined {
  return Object.getOwnPropertySymbols(owner).find((key) => key.description === description);
}

function contextAt(owner: object, key: symbol | undefined): RouteContext | undefined {
  return key && (owner as Record<symbol, RouteContext | undefined>)[key];
}

function watchContext(context: RouteContext | undefined): void {
  if (!context || watchedContexts.has(context)) return;
  watchedContexts.add(context);
  context.handler = wrap(context.handler, asHandler);
  // In place, since the first request is halfway through its `onRequest` hooks.
  for (const name of STEPS) context[name]?.forEach((hook, index, hooks) => (hooks[index] = wrap(hook, asStep)));
  for (const name of ASIDES) context[name]?.forEach((hook, index, hooks) => (hooks[index] = wrap(hook, asAside)));
  context.errorHandler &&= watchedErrorHandler(context.errorHandler);
  // Where `reply.callNotFound()` leads.
  watchContext(contextAt(context, keyOf(context, 'fastify.404ContextKey')));
}

/** Makes a copy of the chain, whose last link belongs to every application in the process. */
function watchedErrorHandler(link: ErrorHandler): ErrorHandler {
  if (!link.func) return link;
  const fallback = Object.getPrototypeOf(link) as ErrorHandler;
  const func = wrap(link.func, (handler) => {
    const step = asStep(handler, 1);
    return (error, ...rest) => step(fallback.func ? unwrapped(error) : masked(unwrapped(error)), ...rest);
  });
  return Object.assign(Object.create(watchedErrorHandler(fallback)) as ErrorHandler, link, { func });
}

/** The wrapper has the name of the function, which `printRoutes()` and tracers show. */
function wrap(step: Step, makeWrapper: (step: Step) => Step): Step {
  if (wrappers.has(step)) return step;
  const wrapper = makeWrapper(step);
  wrappers.add(wrapper);
  return Object.defineProperties(wrapper, { name: { value: step.name }, length: { value: step.length } });
}

function asStep(step: Step, requestAt = 0): Step {
  return (...args) => {
    const progress = progressOf(args[requestAt] as object);
    return progress ? progress.step(() => step(...args)) : step(...args);
  };
}

/** `@fastify/websocket` sets `ws` on a request whose handler begins by sending the handshake. */
function asHandler(handler: Step): Step {
  const step = asStep(handler);
  return (request, reply) => {
    const progress = (request as { ws?: unknown }).ws === true ? progressOf(request as object) : undefined;
    if (!progress?.held.needsOutcome) return step(request, reply);
    return progress.aside(() => progress.held.succeed().then(() => step(request, reply)));
  };
}

function asAside(hook: Step): Step {
  return (...args) => {
    const progress = progressOf(args[0] as object);
    if (!progress) return hook(...args);
    if (hook.length < args.length) return progress.aside(() => hook(...args));
    const done = args.pop() as Step;
    const end = progress.awaitCallback();
    try {
      return progress.aside(() => hook(...args, (error: unknown) => (end(), done(error))));
    } catch (error) {
      end();
      throw error;
    }
  };
}
