import type { FastifyReply, FastifyRequest } from 'fastify';
import { progressOf } from './request-progress.js';

type Step = (...args: unknown[]) => unknown;

const HOOKS = [
  'onRequest',
  'preParsing',
  'preValidation',
  'preHandler',
  'preSerialization',
  'onSend',
  'onResponse',
  'onError',
  'onTimeout',
  'onRequestAbort',
] as const;

/** What Fastify keeps for each route, and for each not-found handler. */
type RouteContext = Partial<Record<(typeof HOOKS)[number], Step[] | null>> & {
  handler: Step;
  /** Its prototype is the error handler to fall back on. */
  errorHandler?: { func?: Step };
};

const watchedContexts = new WeakSet<RouteContext>();
const watchedSteps = new WeakSet<Step>();

/**
 * Returns a function that wraps the handlers and hooks of a request's route, the first time that the route is used.
 * The public `onRoute` hook would miss not-found handlers, error handlers, and every route that is added before the
 * plugin has loaded, which includes those right after an `app.register()` that is not awaited.
 */
export function routeWatcher(): (request: FastifyRequest) => void {
  let contextKey: symbol | undefined;
  return (request) => {
    contextKey ??= keyOf(request, 'fastify.context');
    watchContext(contextAt(request, contextKey));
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
  context.handler = watched(context.handler, 0);
  for (const name of HOOKS) {
    // In place, since the first request is halfway through its `onRequest` hooks.
    context[name]?.forEach((hook, index, hooks) => (hooks[index] = watched(hook, 0)));
  }
  for (let link = context.errorHandler; link?.func; link = Object.getPrototypeOf(link) as typeof link) {
    link.func = watched(link.func, 1);
  }
  // Where `reply.callNotFound()` leads.
  watchContext(contextAt(context, keyOf(context, 'fastify.404ContextKey')));
}

function watched(step: Step, requestAt: number): Step {
  if (watchedSteps.has(step)) return step;
  const wrapper: Step = (...args) => {
    const progress = progressOf(args[requestAt] as object);
    return progress ? progress.step(() => step(...args)) : step(...args);
  };
  watchedSteps.add(wrapper);
  return wrapper;
}

/**
 * Takes the place of `reply.then`, which `return reply` and `await reply` call. Fastify's never calls back if the
 * client leaves before the reply is sent, so the handler would hold its scope for ever.
 */
export function thenOfReply(this: FastifyReply, fulfilled: () => void, rejected?: (error: Error) => void): void {
  const progress = progressOf(this.request)!;
  progress.suspend();
  (Object.getPrototypeOf(this) as FastifyReply).then.call(
    this,
    () => {
      progress.resume();
      fulfilled();
    },
    (error) => {
      progress.resume();
      rejected?.(error);
    },
  );
}
