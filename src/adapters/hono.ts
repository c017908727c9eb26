import type { Context, Env, MiddlewareHandler } from 'hono';
import type { Scope } from '../runtime/index.js';
import { HeldBody } from './held-body.js';
import { HeldScope } from './held-scope.js';
import { watchFinishedBodies } from './hono-body.js';
import { forHono, hidesStatus, makeWayForError } from './hono-errors.js';
import { watchUpgrade } from './hono-websocket.js';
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

/** What `@hono/node-server` and Hono's handlers for Lambda give as `c.env`. */
interface Bindings {
  readonly outgoing?: NodeResponse;
  readonly event?: unknown;
}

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
  checkArguments(container, options, ['parent', 'provide', 'onError']);
  const opener = new ScopeOpener<Context>(container, options);

  return async function kilnRequestScope(context: Context, next) {
    let held;
    try {
      const opened = opener.open(context);
      if (!opened) return next();
      held = opened instanceof HeldScope ? opened : await opened;
    } catch (error) {
      throw forHono(error);
    }
    const bindings = (context.env ?? {}) as Bindings;
    const nodeResponse = typeof bindings.outgoing?.on === 'function' ? bindings.outgoing : undefined;
    // Lambda freezes the process once it has the whole answer, so the end of the answer waits for the disposal.
    const isOnLambda = !!bindings.event && ('lambdaContext' in bindings || 'context' in bindings);
    const disposed = isOnLambda ? held.disposed : undefined;
    let isAnswerWhole = true;
    try {
      context.set('scope', held.scope as never);
      if (nodeResponse) {
        held.hold();
        whenClosed(nodeResponse, () => held.release());
      } else keepWorkerAlive(context, held);
      const upgrade = nodeResponse ? undefined : watchUpgrade(context, held);
      const isFinished = watchFinishedBodies(context);
      await held.run(next);
      if (!context.finalized) return;

      let failure = hidesStatus(context) ? forHono(context.error) : undefined;
      if (held.needsOutcome && context.res.status < 400) {
        failure = await held.succeed().then(() => undefined, forHono);
        if (failure && upgrade) failure = upgrade.refuse(failure);
      }
      if (failure) {
        isAnswerWhole = false;
        makeWayForError(context, held, () => disposed && holdForBody(context, held, nodeResponse, disposed));
        throw failure;
      }
      if (upgrade && context.res.status < 400) upgrade.accept();
      if (!isFinished(context.res)) isAnswerWhole = !holdForBody(context, held, nodeResponse, disposed);
    } finally {
      held.release();
      if (disposed && isAnswerWhole) await disposed;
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

/** Returns whether there is a body to be read. */
function holdForBody(
  context: Context,
  held: HeldScope,
  nodeResponse: NodeResponse | undefined,
  endsAfter: Promise<void> | undefined,
): boolean {
  const response = context.res;
  // Bun works out the type of a file only if the headers are read before the body.
  const expectedLength = lengthIn(response.headers);
  const source = response.body;
  if (!source || source.locked) return false;
  const body = new HeldBody(source as ReadableStream<Uint8Array>, held, { expectedLength, endsAfter });
  // Unset first, or Hono would make yet another copy, to merge the headers.
  context.res = undefined;
  context.res = new Response(body.stream, response);

  // Hono answers HEAD by dropping the body of GET.
  const isDropped = context.req.method === 'HEAD';
  if (isDropped) body.abandon();
  else if (nodeResponse) whenClosed(nodeResponse, () => body.abandon());
  // Deno always cancels the body itself, and prints a warning if the signal is used.
  else if (!('Deno' in globalThis)) whenAborted(context.req.raw.signal, () => body.abandon());
  return !isDropped;
}

function lengthIn(headers: Headers): number | undefined {
  const length = headers.get('content-length') ?? '';
  // The length of an encoded body is not that of the stream, which a Worker decodes and encodes again.
  return /^\d+$/.test(length) && !headers.has('content-encoding') ? Number(length) : undefined;
}

function whenAborted(signal: AbortSignal, listener: () => void): void {
  if (signal.aborted) listener();
  else signal.addEventListener('abort', listener, { once: true });
}
