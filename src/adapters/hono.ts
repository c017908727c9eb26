import type { Context, Env, MiddlewareHandler } from 'hono';
import type { Scope } from '../runtime/index.js';
import { HeldScope } from './held-scope.js';
import { HeldBody, watchFinishedBodies } from './hono-body.js';
import { whenClosed, type NodeResponse } from './node-response.js';
import { checkArguments, type AdapterOptions, type Provided, type ScopeOf, type ScopeSource } from './options.js';
import { ScopeOpener } from './scope-opener.js';

export { keepScope } from './held-scope.js';

/** To type `c.var.scope` by id in every app, add `scope: Scope` to this interface, with the `Scope` of your dump. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface Register {}

/** Hono's own default, with which `c.env` and `c.var` can be read freely. */
type AnyEnv = Context extends Context<infer E> ? E : never;

/** Hono intersects this with the scope that an app declares. If it took any string, that would hide the app's ids. */
type ScopeByClass =
  Scope extends Scope<infer Types> ? Scope<Omit<Types, 'services'> & { services: Record<never, never> }> : never;

declare module 'hono' {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- Merges the `Register` of both of Kiln's packages.
  interface KilnRegister extends Register {}
  interface ContextVariableMap {
    scope: KilnRegister extends { scope: infer Registered } ? Registered : ScopeByClass;
  }
}

/** Middleware that gives each request a scope, as `c.var.scope`, and disposes of it when the request is over. */
export function requestScope<Source extends ScopeSource, Result extends Provided<Source>, E extends Env = AnyEnv>(
  container: Source,
  options: AdapterOptions<Source, Context<E>, Result> = {},
): MiddlewareHandler<{ Variables: { scope: ScopeOf<Source> } }> {
  checkArguments(container, options, ['provide', 'onError']);
  const opener = new ScopeOpener<Context>(container, options);

  return async function kilnRequestScope(context: Context, next) {
    const opened = opener.open(context);
    if (!opened) return next();
    const held = opened instanceof HeldScope ? opened : await opened;
    // Only `@hono/node-server` has this.
    const outgoing = (context.env as { outgoing?: NodeResponse } | undefined)?.outgoing;
    const nodeResponse = typeof outgoing?.on === 'function' ? outgoing : undefined;
    try {
      context.set('scope', held.scope as never);
      if (nodeResponse) {
        held.hold();
        whenClosed(nodeResponse, () => held.release());
      } else keepWorkerAlive(context, held);
      const isFinished = watchFinishedBodies(context);
      await held.run(next);
      if (context.finalized && !isFinished(context.res)) holdForBody(context, held, nodeResponse);
    } finally {
      held.release();
    }
  };
}

/** A Worker is stopped once it has answered, or its client has left, unless it says what to wait for. */
function keepWorkerAlive(context: Context, held: HeldScope): void {
  try {
    context.executionCtx.waitUntil(held.disposed);
  } catch {
    // Other hosts have no execution context, and the only way to ask is a getter that throws.
  }
}

function holdForBody(context: Context, held: HeldScope, nodeResponse: NodeResponse | undefined): void {
  const response = context.res;
  // Bun works out the type of a file only if the headers are read before the body.
  void response.headers;
  const source = response.body;
  if (!source || source.locked) return;
  const body = new HeldBody(source as ReadableStream<Uint8Array>, held);
  // Unset first, or Hono would make yet another copy, to merge the headers.
  context.res = undefined;
  context.res = new Response(body.stream, response);

  // Hono answers HEAD by dropping the body of GET.
  if (context.req.method === 'HEAD') body.abandon();
  else if (nodeResponse) whenClosed(nodeResponse, () => body.abandon());
  // Deno always cancels the body itself, and prints a warning if the signal is used.
  else if (!('Deno' in globalThis)) whenAborted(context.req.raw.signal, () => body.abandon());
}

function whenAborted(signal: AbortSignal, listener: () => void): void {
  if (signal.aborted) listener();
  else signal.addEventListener('abort', listener, { once: true });
}
